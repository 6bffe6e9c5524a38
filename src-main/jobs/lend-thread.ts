/** Lends the forward-backward pass a second thread. The pass is synchronous, so it waits on shared memory. */
import { availableParallelism } from 'node:os'
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads'
import { localSweeper, setHalfSweeper, type HalfSweeper } from '../engine/fitting/forward-backward/forward-backward'
import type { SymbolChain } from '../engine/fitting/forward-backward/plain'

export interface ThreadLink {
  port: MessagePort
  /** Its one cell is 1 while the thread is idle, and 0 while it starts or works. */
  idle: Int32Array
}

/** Without `symbols`, the thread sweeps the last that it was sent. */
export type SweepRequest = { chain: SymbolChain; symbols?: Uint16Array } | { r: Float64Array }
export type SweepReply = { value: unknown } | { error: unknown }

function threadSweeper({ port, idle }: ThreadLink): HalfSweeper {
  let lastSent: Uint16Array | undefined
  function begin<Value>(request: SweepRequest): () => Value {
    // Drops a reply that an earlier pass left unread when it threw.
    receiveMessageOnPort(port)
    Atomics.store(idle, 0, 0)
    port.postMessage(request)
    return () => {
      // A loop, because the previous step's notification can arrive late and end one wait early.
      while (Atomics.load(idle, 0) === 0) Atomics.wait(idle, 0, 0)
      const reply = receiveMessageOnPort(port)?.message as SweepReply
      if ('error' in reply) throw reply.error
      return reply.value as Value
    }
  }
  return {
    forward(chain, symbols) {
      const request = symbols === lastSent ? { chain } : { chain, symbols }
      lastSent = symbols
      return begin(request)
    },
    backward: (r) => begin({ r }),
  }
}

function startThread(script: string): ThreadLink {
  const { port1, port2 } = new MessageChannel()
  const idle = new Int32Array(new SharedArrayBuffer(4))
  new Worker(script, { workerData: { port: port2, idle }, transferList: [port2], execArgv: [] })
    .on('error', () => {})
    .unref()
  return { port: port1, idle }
}

export const hasSecondCore = (): boolean => availableParallelism() > 1 && process.env.CAUDAL_PROCESSES !== '1'

/** The thread starts with the first long pass. Until it is ready, or if it cannot start, passes run without it. */
export function lendThread(script: string): void {
  if (!hasSecondCore()) return
  let link: ThreadLink | undefined
  let sweeper: HalfSweeper | undefined
  setHalfSweeper(() => {
    link ??= startThread(script)
    return Atomics.load(link.idle, 0) === 1 ? (sweeper ??= threadSweeper(link)) : localSweeper()
  })
}
