/** The window's one link to the workbench: Electron's bridge where there is one, else a WebSocket. */
import { ref } from 'vue'
import type { Api, ApiEvent } from '@shared/api'
import type { DesktopBridge } from '@shared/bridge'
import { heartbeat } from '@shared/heartbeat'
import { connectApi, type Channel } from '@shared/rpc'
import { startsOnce } from './start-once'

export const desktop = (window as { caudal?: DesktopBridge }).caudal

export const disconnected = ref(false)

/** True while the socket is open, or opening, but nothing comes through it. The link may yet recover. */
export const silent = ref(false)

function keepHeartbeat(socket: WebSocket): void {
  let unanswered = 0
  const timer = setInterval(() => {
    silent.value = unanswered++ >= heartbeat.maxUnanswered
    if (socket.readyState === WebSocket.OPEN) socket.send(heartbeat.ping)
  }, heartbeat.interval)
  socket.addEventListener('message', () => {
    unanswered = 0
    silent.value = false
  })
  socket.addEventListener('close', () => clearInterval(timer))
}

function socketChannel(): Channel {
  const socket = new WebSocket(`ws://${location.host}/api${location.search}`)
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve))
  socket.addEventListener('close', () => (disconnected.value = true))
  keepHeartbeat(socket)
  return {
    send: (text) => void opened.then(() => socket.send(text)),
    listen: (receive) =>
      socket.addEventListener('message', ({ data }: MessageEvent<string>) => data === heartbeat.pong || receive(data)),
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
