/** First come, first served at identical workers. */
import { RequestHeap } from './heaps'
import { rejected } from './requests'
import type { Ledger, Station } from './station'

/** The losers of a tournament of equals, in which the left one wins. Entry 0 is its winner. */
function firstLosers(size: number): Int32Array {
  const leftmost = (node: number): number => (node >= size ? node - size : leftmost(2 * node))
  return new Int32Array(size).map((_, node) => leftmost(2 * node + 1))
}

/**
 * Kiefer and Wolfowitz's recursion: a request starts when it has arrived and the earliest worker is free. Requests
 * start in order, so the queue is full when the one admitted `queueLimit` places earlier has not started.
 * `freeAfter`, if given, receives the time at which a worker is next free once each request has been dealt with.
 */
export function firstComeWaits(
  arrivals: Float64Array,
  work: Float64Array,
  workers: number,
  queueLimit: number,
  waits: Float64Array,
  freeAfter: Float64Array | null = null,
): void {
  // A tournament tree of the times at which workers are free. Each node holds the loser of its match, so replacing the
  // winner replays only the matches above it (Knuth's tree of losers).
  const size = Math.min(workers, arrivals.length + 1)
  const freeAt = new Float64Array(size).fill(-Infinity)
  const losers = firstLosers(size)
  let earliest = losers[0]
  const limited = queueLimit < arrivals.length
  const places = limited ? queueLimit : 0
  const starts = new Float64Array(places).fill(-Infinity)
  for (let k = 0, oldest = 0; k < arrivals.length; k++) {
    const now = arrivals[k]
    const start = Math.max(now, freeAt[earliest])
    if (limited && (places === 0 ? start : starts[oldest]) > now) waits[k] = rejected
    else {
      if (places > 0) {
        starts[oldest] = start
        if (++oldest === places) oldest = 0
      }
      waits[k] = start - now
      freeAt[earliest] = start + work[k]
      for (let node = (earliest + size) >> 1; node > 0; node >>= 1) {
        // Swaps the two if the other is free sooner, without a branch that would be mispredicted half of the time.
        const other = losers[node]
        const swap = (other ^ earliest) & -(freeAt[other] < freeAt[earliest])
        losers[node] = other ^ swap
        earliest ^= swap
      }
    }
    if (freeAfter !== null) freeAfter[k] = freeAt[earliest]
  }
}

/**
 * Lindley's recursion, the case of one worker and no queue limit, on interarrival times multiplied by `scale`. It is
 * the inner loop of calibration. With more entries of `work` than of `gaps`, the arrivals are played again, each time
 * into an empty queue.
 */
export function singleWorkerLatencies(gaps: Float64Array, scale: number, work: Float64Array, into: Float64Array): void {
  for (let start = 0; start < work.length; start += gaps.length) {
    let latency = 0
    for (let k = 0; k < gaps.length; k++) {
      const wait = latency - gaps[k] * scale
      // max(wait, 0), without a branch that would be mispredicted half of the time.
      into[start + k] = latency = 0.5 * (wait + Math.abs(wait)) + work[start + k]
    }
  }
}

export class FirstComeStation implements Station {
  private finishes = new RequestHeap()
  /** A ring of the waiting requests, whose length is a power of two. */
  private queue = new Int32Array(16)
  private head = 0
  private waiting = 0
  /** Cancelled requests that are still in the ring. They are dropped when they reach its head. */
  private readonly withdrawn = new Set<number>()

  constructor(
    private workers: number,
    private readonly ledger: Ledger,
  ) {}

  get nextFinish(): number {
    return this.finishes.size > 0 ? this.finishes.minKey : Infinity
  }

  arrive(request: number, now: number): void {
    if (this.finishes.size < this.workers) return this.finishes.push(request, this.ledger.endOf(request, now))
    if (this.waiting === this.queue.length) this.grow()
    this.queue[(this.head + this.waiting++) & (this.queue.length - 1)] = request
    this.ledger.waits[request] -= now
  }

  finish(): number {
    const now = this.finishes.minKey
    const done = this.finishes.pop()
    this.startWaiting(now)
    return done
  }

  cancel(request: number, now: number): void {
    if (this.waiting > 0 && this.queue[this.head] === request) this.dequeue()
    else if (this.finishes.remove(request)) this.startWaiting(now)
    else this.withdrawn.add(request)
  }

  /** Workers beyond the new number leave as they finish their requests. */
  resize(workers: number, now: number): void {
    this.workers = workers
    this.startWaiting(now)
  }

  inService(): number[] {
    return this.finishes.list()
  }

  private startWaiting(now: number): void {
    const { finishes, ledger } = this
    while (this.waiting > 0 && finishes.size < this.workers) {
      const next = this.dequeue()
      ledger.waits[next] += now
      finishes.push(next, ledger.endOf(next, now))
    }
  }

  /** Takes the request at the head, and drops the cancelled ones right behind it. */
  private dequeue(): number {
    const { queue, withdrawn } = this
    const first = queue[this.head]
    do {
      this.head = (this.head + 1) & (queue.length - 1)
      this.waiting--
    } while (withdrawn.size > 0 && withdrawn.delete(queue[this.head]))
    return first
  }

  /** An independent copy, on a clock that starts at `now`. The waits of requests already queued are not carried over. */
  copyFrom(now: number): FirstComeStation {
    const copy = new FirstComeStation(this.workers, this.ledger)
    copy.finishes = this.finishes.shifted(-now)
    copy.queue = this.queue.slice()
    copy.head = this.head
    copy.waiting = this.waiting
    return copy
  }

  /** Doubles the ring. Two copies of a full ring hold its requests in order from the same head. */
  private grow(): void {
    const queue = new Int32Array(2 * this.queue.length)
    queue.set(this.queue)
    queue.set(this.queue, this.queue.length)
    this.queue = queue
  }
}
