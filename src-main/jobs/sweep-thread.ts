/** The entry point of the thread that lend-thread.ts starts. */
import { workerData } from 'node:worker_threads'
import { localPartner } from '../engine/fitting/forward-backward/forward-backward'
import type { SweepRequest, SweepReply, ThreadLink } from './lend-thread'

const { port, idle } = workerData as ThreadLink
const partner = localPartner()

function carryOut(order: SweepRequest): SweepReply {
  try {
    return { value: ('r' in order ? partner.homeward(order.r) : partner.outward(order.chain, order.symbols))() }
  } catch (error) {
    return { error }
  }
}

port.on('message', (order: SweepRequest) => {
  port.postMessage(carryOut(order))
  Atomics.store(idle, 0, 1)
  Atomics.notify(idle, 0)
})
Atomics.store(idle, 0, 1)
