/** The entry point of the thread that lend-thread.ts starts. */
import { workerData } from 'node:worker_threads'
import { localSweeper } from '../engine/fitting/forward-backward/forward-backward'
import type { SweepRequest, SweepReply, ThreadLink } from './lend-thread'

const { port, idle } = workerData as ThreadLink
const sweeper = localSweeper()
let symbols: Uint16Array = new Uint16Array(0)

function answer(request: SweepRequest): SweepReply {
  try {
    if ('r' in request) return { value: sweeper.backward(request.r)() }
    symbols = request.symbols ?? symbols
    return { value: sweeper.forward(request.chain, symbols)() }
  } catch (error) {
    return { error }
  }
}

port.on('message', (request: SweepRequest) => {
  port.postMessage(answer(request))
  Atomics.store(idle, 0, 1)
  Atomics.notify(idle, 0)
})
Atomics.store(idle, 0, 1)
