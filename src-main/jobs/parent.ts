/** An engine process's channel to the main process. */
import { Refusal } from '@shared/refusal'
import type { ArgumentsOf, OutcomeOf } from '../store/operations'
import type { FromEngine, ToEngine, TraceOperation, TraceResponse } from './port'

/** Electron's utility processes have this where Node's children have `process.send`. */
interface ParentPort {
  on(event: 'message', receive: (event: { data: ToEngine }) => void): void
  postMessage(message: FromEngine): void
}

const { parentPort } = process as { parentPort?: ParentPort }

export const isUtilityProcess = parentPort !== undefined

export const sendToParent = (message: FromEngine): void =>
  void (parentPort ? parentPort.postMessage(message) : process.send?.(message))

const pending = new Map<number, (response: TraceResponse) => void>()
let lastId = 0

export type AskStore = <Name extends TraceOperation>(
  operation: Name,
  ...args: ArgumentsOf<Name>
) => Promise<OutcomeOf<Name>>

/** The main process passes the request on to the store's thread. */
export const askStore: AskStore = (operation, ...args) =>
  new Promise((resolve, reject) => {
    const id = ++lastId
    pending.set(id, (response) =>
      'error' in response ? reject(new Refusal(response.error)) : resolve(response.value as never),
    )
    sendToParent({ request: { id, operation, args } })
  })

/** `receive` hears every message but the responses to `askStore`. */
export function listenToParent(receive: (message: Exclude<ToEngine, { response: unknown }>) => void): void {
  function route(message: ToEngine): void {
    if (!('response' in message)) return receive(message)
    pending.get(message.response.id)?.(message.response)
    pending.delete(message.response.id)
  }
  if (parentPort) parentPort.on('message', ({ data }) => route(data))
  else process.on('message', route)
}
