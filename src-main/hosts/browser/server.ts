/** The browser host: the renderer and the API on 127.0.0.1, for whoever holds this launch's token. */
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import sirv from 'sirv'
import { WebSocketServer, type WebSocket } from 'ws'
import { heartbeat } from '@shared/heartbeat'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { serveApi } from '@shared/rpc'
import type { Workbench } from '../../workbench/workbench'
import { securityHeaders } from '../content-policy'
import { Drops } from './drops'

export interface BrowserHost {
  url: string
  close(): void
}

/** Any port is accepted, because an SSH tunnel may end on another one. */
const isLocalHost = (request: IncomingMessage): boolean =>
  /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(request.headers.host ?? '')

const parameter = (request: IncomingMessage, name: string): string =>
  new URLSearchParams(request.url?.split('?')[1]).get(name) ?? ''

/** Every request that reaches the workbench or the disk must pass this check. The page's static files need not. */
function isTrusted(request: IncomingMessage, token: string): boolean {
  const given = Buffer.from(parameter(request, 'token'))
  const holdsToken = given.length === token.length && timingSafeEqual(given, Buffer.from(token))
  return isLocalHost(request) && request.headers.origin === `http://${request.headers.host}` && holdsToken
}

/** Answers the page's pings, and drops a page that no longer answers the protocol's. */
function keepHeartbeat(socket: WebSocket): void {
  let answered = true
  const timer = setInterval(() => {
    if (!answered) return socket.terminate()
    answered = false
    socket.ping()
  }, heartbeat.dropAfter).unref()
  socket.on('pong', () => (answered = true)).on('close', () => clearInterval(timer))
  socket.on('message', (data: Buffer) => {
    if (data.length === heartbeat.ping.length && String(data) === heartbeat.ping) socket.send(heartbeat.pong)
  })
}

export async function startBrowserHost(
  workbench: Workbench,
  rendererFolder: string,
  port: number,
): Promise<BrowserHost> {
  const token = randomBytes(24).toString('hex')
  const files = sirv(rendererFolder)
  const drops = new Drops()
  // A large log dropped through a slow tunnel may take longer than Node's five minutes.
  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    const refuse = (sentence: string): void => void response.writeHead(403).end(sentence)
    response.setHeaders(new Map(Object.entries(securityHeaders)))
    if (!isLocalHost(request)) return refuse('Open Caudal through 127.0.0.1 or localhost.')
    if (request.method === 'GET' || request.method === 'HEAD') return files(request, response)
    if (request.method === 'POST' && request.url?.startsWith('/drop?') && isTrusted(request, token))
      return void drops.receive(new URLSearchParams(request.url.slice('/drop?'.length)), request, response)
    refuse('Open the address that "caudal serve" printed.')
  })

  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.jsonBytes })
  server.on('upgrade', (request, stream, head) => {
    if (!isTrusted(request, token)) return void stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n')
    sockets.handleUpgrade(request, stream, head, (socket) => {
      keepHeartbeat(socket)
      const notify = serveApi(workbench, {
        send: (text) => socket.send(text),
        listen: (receive) => socket.on('message', (data) => receive(String(data))),
      })
      socket.on('close', workbench.subscribe(notify)).on('error', () => socket.terminate())
    })
  })

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening')
  } catch {
    throw new Refusal(`Port ${port} is taken or not allowed; choose another with --port.`)
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    close() {
      for (const socket of sockets.clients) socket.terminate()
      server.close().closeAllConnections()
      drops.clear()
    },
  }
}
