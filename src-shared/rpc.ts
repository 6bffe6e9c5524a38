/** Carries the API over any channel of JSON text: a WebSocket, Electron's IPC or a MessagePort. */
import { createBirpc, type ChannelOptions } from 'birpc'
import { argumentSchemas, type Api, type ApiEvent } from './api'
import { parseOrRefuse, Refusal, sentenceFor } from './refusal'

export interface Channel {
  send(text: string): void
  listen(receive: (text: string) => void): void
}

/** Errors travel as plain data: an Error loses its message on some channels and keeps its stack on others. */
export type Reply<Value = unknown> = { value: Value } | { error: string }

interface Server {
  call(method: string, args: unknown): Promise<Reply>
}

interface Client {
  notify(event: ApiEvent): void
}

/** Text on every channel makes the hosts behave alike, and strips Vue's proxies, which cannot be cloned. */
const over = (channel: Channel): ChannelOptions & { timeout: number } => ({
  post: (text: string) => channel.send(text),
  on: (receive) => channel.listen(receive),
  serialize: JSON.stringify,
  deserialize(text: string): unknown {
    try {
      return JSON.parse(text) ?? {}
    } catch {
      return {}
    }
  },
  timeout: -1,
})

/** Answers calls on the channel. Returns the function that sends an event to its other end. */
export function serveApi(api: Api, channel: Channel): (event: ApiEvent) => void {
  async function call(method: string, args: unknown): Promise<Reply> {
    try {
      if (!Object.hasOwn(argumentSchemas, method))
        throw new Refusal('That is not a method of the API; reload the window.')
      const name = method as keyof Api
      const checked = parseOrRefuse(argumentSchemas[name], args, 'The request')
      return { value: await (api[name] as (...args: unknown[]) => Promise<unknown>)(...checked) }
    } catch (error) {
      return { error: sentenceFor(error) }
    }
  }
  const client = createBirpc<Client, Server>(
    { call },
    { ...over(channel), eventNames: ['notify'], onGeneralError: () => true },
  )
  return (event) => void client.notify(event)
}

export function connectApi(channel: Channel, notify: (event: ApiEvent) => void): Api {
  const server = createBirpc<Server, Client>({ notify }, over(channel))
  const method =
    (name: string) =>
    async (...args: unknown[]) => {
      const outcome = await server.call(name, args)
      if ('error' in outcome) throw new Refusal(outcome.error)
      return outcome.value
    }
  return Object.fromEntries(Object.keys(argumentSchemas).map((name) => [name, method(name)])) as unknown as Api
}
