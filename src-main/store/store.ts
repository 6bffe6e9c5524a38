/** The main thread's handle on the store's thread, which starts with the first call. */
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { untitledProject, type ProjectState } from '@shared/api'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import type { ArgumentsOf, Operation, OutcomeOf } from './operations'

export interface StoreThreadData {
  untitledFolder: string | undefined
  /** Its one cell becomes 1 when the thread has closed its project. */
  closed: Int32Array
}

export interface StoreCall {
  id: number
  operation: Operation
  args: unknown[]
  /** Asks for the project's state after the operation. */
  withState: boolean
}

export type StoreReply = { id: number } & ({ value: unknown; state?: ProjectState } | { error: string })

/** The built store-thread.ts. The path holds both for this source file and for its bundle in out/main. */
const script = join(import.meta.dirname, '../../out/main/store-thread.js')

/** Milliseconds that closing waits for a write in progress. If the program ends sooner, the journal undoes the write. */
const closeTimeout = 30_000

export class Store {
  /** As of the last change. */
  state: ProjectState = untitledProject(1)
  private thread?: Worker
  /** Why no more calls can be made. */
  private ended?: Refusal
  private readonly closed = new Int32Array(new SharedArrayBuffer(4))
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>()
  private lastId = 0

  /** `switched` is called when another project has taken the open one's place. */
  constructor(
    private readonly untitledFolder: string | undefined,
    private readonly switched: () => void,
  ) {}

  /** Starts the thread ahead of its first call. */
  warmUp(): void {
    if (!this.ended) this.thread ??= this.start()
  }

  /** Calls are carried out in the order made. */
  call<Name extends Operation>(operation: Name, ...args: ArgumentsOf<Name>): Promise<OutcomeOf<Name>> {
    return this.send(operation, args, false) as Promise<OutcomeOf<Name>>
  }

  /** A call that also brings `state` up to date. */
  change<Name extends Operation>(operation: Name, ...args: ArgumentsOf<Name>): Promise<OutcomeOf<Name>> {
    return this.send(operation, args, true) as Promise<OutcomeOf<Name>>
  }

  /** Blocks until the project is closed, so that the caller may exit, or open the file again, at once. */
  close(): void {
    if (this.ended) return
    this.ended = new Cancelled()
    if (!this.thread) return
    this.thread.postMessage('close')
    Atomics.wait(this.closed, 0, 0, closeTimeout)
  }

  private send(operation: Operation, args: unknown[], withState: boolean): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended)
      const thread = (this.thread ??= this.start())
      const call: StoreCall = { id: ++this.lastId, operation, args, withState }
      thread.postMessage(call)
      this.pending.set(call.id, { resolve, reject })
      thread.ref()
    })
  }

  private start(): Worker {
    const workerData: StoreThreadData = { untitledFolder: this.untitledFolder, closed: this.closed }
    const thread = new Worker(script, { workerData, execArgv: [] })
    thread.on('message', (reply: StoreReply) => this.receive(reply))
    thread.on('error', (error) => (this.ended ??= new Refusal(sentenceFor(error))))
    thread.on('exit', () => {
      this.ended ??= new Cancelled()
      for (const { reject } of this.pending.values()) reject(this.ended)
      this.pending.clear()
    })
    // The thread keeps the program running only while a call waits for it.
    thread.unref()
    return thread
  }

  private receive(reply: StoreReply): void {
    const caller = this.pending.get(reply.id)
    this.pending.delete(reply.id)
    if (this.pending.size === 0) this.thread?.unref()
    if ('error' in reply) return caller?.reject(new Refusal(reply.error))
    const { opening } = this.state
    this.state = reply.state ?? this.state
    if (this.state.opening !== opening) this.switched()
    caller?.resolve(reply.value)
  }
}
