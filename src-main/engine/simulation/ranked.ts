/** Service by rank: shortest remaining processing time (SRPT), or priority by class and then by order of arrival. */
import { RequestHeap, StationTree } from './heaps'
import type { Ledger, Station } from './station'

export class RankedStation implements Station {
  private readonly queue = new RequestHeap()
  /** The request at each worker, or -1. */
  private holders: Int32Array
  private finishes: StationTree
  /** The worker that a new request would take: an idle one, or else the one whose request ranks last. */
  private yielding: StationTree

  /** `remaining` is scratch space with an entry for each request. The stations of one server may share it. */
  constructor(
    workers: number,
    private readonly bySize: boolean,
    private readonly preemptive: boolean,
    private readonly ledger: Ledger,
    private readonly remaining: Float64Array,
  ) {
    this.holders = new Int32Array(workers).fill(-1)
    this.finishes = new StationTree(workers, Infinity)
    this.yielding = new StationTree(workers, -Infinity)
  }

  get nextFinish(): number {
    return this.finishes.minKey
  }

  arrive(request: number, now: number): void {
    this.remaining[request] = this.ledger.endOf(request, 0)
    const worker = this.yielding.first
    const holder = this.holders[worker]
    if (holder >= 0) {
      this.remaining[holder] = this.finishes.keys[worker] - now
      if (!this.preemptive || this.rank(holder) <= this.rank(request)) return this.enqueue(request, now)
      this.enqueue(holder, now)
    }
    this.start(request, worker, now)
  }

  finish(): number {
    const worker = this.finishes.first
    const done = this.holders[worker]
    this.release(worker, this.finishes.minKey)
    return done
  }

  cancel(request: number, now: number): void {
    const worker = this.holders.indexOf(request)
    if (worker >= 0) this.release(worker, now)
    else this.queue.remove(request)
  }

  /** With fewer workers, the requests in service that rank last go back to the queue, and resume where they stopped. */
  resize(workers: number, now: number): void {
    this.holders.forEach((holder, worker) => {
      if (holder >= 0) this.remaining[holder] = this.finishes.keys[worker] - now
    })
    const served = this.inService().sort((a, b) => this.rank(a) - this.rank(b))
    this.holders = new Int32Array(workers).fill(-1)
    this.finishes = new StationTree(workers, Infinity)
    this.yielding = new StationTree(workers, -Infinity)
    served.forEach((request, k) => (k < workers ? this.start(request, k, now) : this.enqueue(request, now)))
    for (let worker = served.length; worker < workers; worker++) this.release(worker, now)
  }

  inService(): number[] {
    return Array.from(this.holders).filter((holder) => holder >= 0)
  }

  /** The worker takes the first request in the queue, or goes idle. */
  private release(worker: number, now: number): void {
    if (this.queue.size > 0) {
      const next = this.queue.pop()
      const { waits } = this.ledger
      waits[next] = Math.max(0, waits[next] + now)
      this.start(next, worker, now)
    } else {
      this.holders[worker] = -1
      this.finishes.set(worker, Infinity)
      this.yielding.set(worker, -Infinity)
    }
  }

  /** The lowest rank is served first. */
  private rank(request: number): number {
    const { classes } = this.ledger
    return this.bySize ? this.remaining[request] : (classes ? classes[request] : 0) * this.remaining.length + request
  }

  private start(request: number, worker: number, now: number): void {
    const finish = now + this.remaining[request]
    this.holders[worker] = request
    this.finishes.set(worker, finish)
    this.yielding.set(worker, this.bySize ? -finish : -this.rank(request))
  }

  /** The time of joining the queue is subtracted from the wait here, and the time of leaving it is added later. */
  private enqueue(request: number, now: number): void {
    this.ledger.waits[request] -= now
    this.queue.push(request, this.rank(request))
  }
}
