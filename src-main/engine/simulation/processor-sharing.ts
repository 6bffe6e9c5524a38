/** Processor sharing: each of n requests is served at the rate min(1, cores / n). */
import { RequestHeap } from './heaps'
import type { Ledger, Station } from './station'

/** All requests present gain service alike and lose time alike, so two running totals stand for each request's own. */
export class SharingStation implements Station {
  nextFinish = Infinity
  /** The requests, by the value of `gained` at which each is done. */
  private readonly present = new RequestHeap()
  private now = 0
  /** Seconds of service that a request present since the station was last empty would have had. */
  private gained = 0
  /** Seconds that the same request would have lost to sharing. */
  private lost = 0

  constructor(
    private cores: number,
    private readonly ledger: Ledger,
  ) {}

  arrive(request: number, now: number): void {
    this.advance(now)
    this.ledger.waits[request] -= this.lost
    this.present.push(request, this.ledger.endOf(request, this.gained))
    this.schedule()
  }

  finish(): number {
    this.advance(this.nextFinish)
    const done = this.present.pop()
    this.ledger.waits[done] += this.lost
    this.schedule()
    return done
  }

  cancel(request: number, now: number): void {
    this.advance(now)
    this.present.remove(request)
    this.schedule()
  }

  resize(cores: number, now: number): void {
    this.advance(now)
    this.cores = cores
    this.schedule()
  }

  inService(): number[] {
    return this.present.list()
  }

  private advance(time: number): void {
    if (this.present.size === 0) this.gained = this.lost = 0
    else {
      const step = time - this.now
      const service = step / Math.max(1, this.present.size / this.cores)
      this.gained += service
      this.lost += step - service
    }
    this.now = time
  }

  private schedule(): void {
    const { size, minKey } = this.present
    this.nextFinish =
      size > 0 ? this.now + Math.max(0, minKey - this.gained) * Math.max(1, size / this.cores) : Infinity
  }
}
