/** The window's one link to the workbench: Electron's bridge where there is one, else a WebSocket. */
import { ref } from 'vue'
import type { Api, ApiEvent } from '@shared/api'
import type { DesktopBridge } from '@shared/bridge'
import { connectApi, type Channel } from '@shared/rpc'
import { startsOnce } from './start-once'

export const desktop = (window as { caudal?: DesktopBridge }).caudal

export const disconnected = ref(false)

function socketChannel(): Channel {
  const socket = new WebSocket(`ws://${location.host}/api${location.search}`)
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve))
  socket.addEventListener('close', () => (disconnected.value = true))
  return {
    send: (text) => void opened.then(() => socket.send(text)),
    listen: (receive) => socket.addEventListener('message', ({ data }: MessageEvent<string>) => receive(data)),
  }
}

const listeners = new Set<(event: ApiEvent) => void>()

const connected = connectApi(desktop ?? socketChannel(), (event) => {
  if (event.type === 'job') update(event.job)
  for (const listener of listeners) listener(event)
})
const { start, startSample, update, repeatOf } = startsOnce(connected)

export const api: Api = { ...connected, start, startSample }
export { repeatOf }

export function onApiEvent(listener: (event: ApiEvent) => void): void {
  listeners.add(listener)
}
