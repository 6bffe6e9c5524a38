/** The entry point of the store's thread. All reading, writing and checking of project files happens here. */
import { parentPort, workerData, type MessagePort } from 'node:worker_threads'
import { sentenceFor } from '@shared/refusal'
import { storeOperations } from './operations'
import type { StoreCall, StoreReply, StoreThreadData } from './store'

const port = parentPort as MessagePort
const { untitledFolder, closed } = workerData as StoreThreadData
const operations = storeOperations(untitledFolder)

async function answer({ id, operation, args, withState }: StoreCall): Promise<void> {
  let reply: StoreReply
  try {
    const value = await (operations[operation] as (...args: unknown[]) => unknown)(...args)
    reply = { id, value, state: withState ? operations.state() : undefined }
  } catch (error) {
    reply = { id, error: sentenceFor(error) }
  }
  port.postMessage(
    reply,
    'value' in reply && reply.value instanceof Uint8Array ? [reply.value.buffer as ArrayBuffer] : [],
  )
}

async function close(): Promise<void> {
  // An operation that ends just before this one must still be answered from its own project.
  await operations.settled()
  await new Promise(setImmediate)
  await operations.leave(false).catch(() => {})
  Atomics.store(closed, 0, 1)
  Atomics.notify(closed, 0)
  port.close()
}

port.on('message', (message: StoreCall | 'close') => void (message === 'close' ? close() : answer(message)))
