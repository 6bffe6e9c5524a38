/** Limited processor sharing: only so many requests share the cores, and the rest wait in order for a thread. */
import { RequestHeap } from './heaps'
import { SharingStation } from './processor-sharing'
import type { Ledger, Station } from './station'

export class ThreadLimitedStation implements Station {
  private readonly sharing: SharingStation
  /** By their order of arrival. */
  private readonly waiting = new RequestHeap()
  /** Cancelled requests that are still in `waiting`. They are dropped when their turn comes. */
  private readonly withdrawn = new Set<number>()
  private readonly running = new Set<number>()
  private arrivals = 0

  constructor(
    private cores: number,
    private readonly threadsPerCore: number,
    private readonly ledger: Ledger,
  ) {
    this.sharing = new SharingStation(cores, ledger)
  }

  get nextFinish(): number {
    return this.sharing.nextFinish
  }

  arrive(request: number, now: number): void {
    this.ledger.waits[request] -= now
    this.waiting.push(request, this.arrivals++)
    this.startWaiting(now)
  }

  finish(): number {
    const now = this.sharing.nextFinish
    const done = this.sharing.finish()
    this.running.delete(done)
    this.startWaiting(now)
    return done
  }

  cancel(request: number, now: number): void {
    if (!this.running.delete(request)) return void this.withdrawn.add(request)
    this.sharing.cancel(request, now)
    this.startWaiting(now)
  }

  resize(cores: number, now: number): void {
    this.cores = cores
    this.sharing.resize(cores, now)
    this.startWaiting(now)
  }

  inService(): number[] {
    return [...this.running]
  }

  private startWaiting(now: number): void {
    while (this.waiting.size > 0 && this.running.size < Math.round(this.cores * this.threadsPerCore)) {
      const next = this.waiting.pop()
      if (this.withdrawn.delete(next)) continue
      this.running.add(next)
      this.ledger.waits[next] += now
      this.sharing.arrive(next, now)
    }
  }
}
