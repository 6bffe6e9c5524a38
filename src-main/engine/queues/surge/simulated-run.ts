/** One run of a simulated surge: feeds arrival streams into the simulator's station, and counts what is in it. */
import type { PoolServer } from '@shared/server'
import { FirstComeStation } from '../../simulation/first-come'
import type { Ledger } from '../../simulation/station'
import type { ArrivalStream } from './arrival-streams'

/** A stream, played `speed` times as fast as its own clock. */
export interface Feed {
  arrivals: ArrivalStream
  speed: number
}

/** Only the count of requests is followed, so they all go by one number. */
const anyRequest = 0

export class SimulatedRun {
  now = 0
  /** The requests waiting or in service. */
  length = 0
  arrived = 0
  rejected = 0

  private constructor(
    private station: FirstComeStation,
    /** The most requests waiting or in service. */
    private readonly capacity: number,
  ) {}

  static empty({ limit, queueLimit }: PoolServer, endOf: Ledger['endOf']): SimulatedRun {
    const station = new FirstComeStation(limit.workers, { endOf, waits: new Float64Array(1) })
    return new SimulatedRun(station, limit.workers + (queueLimit ?? Infinity))
  }

  /** Adds a backlog, which is not counted as arrivals. */
  admit(count: number): void {
    for (let k = 0; k < count; k++) this.station.arrive(anyRequest, this.now)
    this.length += count
  }

  /** A new run that starts from this one's state. Both clocks restart at 0. */
  branch(): SimulatedRun {
    const branch = new SimulatedRun(this.station.copyFrom(this.now), this.capacity)
    branch.length = this.length
    this.station = this.station.copyFrom(this.now)
    this.now = 0
    return branch
  }

  advance(feeds: Feed[], until: number): void {
    const { station } = this
    for (;;) {
      // The feed with the next arrival before `until`, or -1, and the time to go.
      let first = -1
      let step = until - this.now
      for (let k = 0; k < feeds.length; k++) {
        const remaining = feeds[k].arrivals.remaining / feeds[k].speed
        if (remaining > step) continue
        first = k
        step = remaining
      }
      for (const { arrivals, speed } of feeds) arrivals.remaining = Math.max(0, arrivals.remaining - step * speed)
      this.now = first < 0 ? until : Math.min(until, this.now + step)
      for (; this.length > 0 && station.nextFinish <= this.now; this.length--) station.finish()
      if (first < 0) return
      const { arrivals } = feeds[first]
      arrivals.remaining = arrivals.next()
      this.arrived++
      if (this.length === this.capacity) this.rejected++
      else this.admit(1)
    }
  }
}
