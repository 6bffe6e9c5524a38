/** Lower bounds on the length of a chain and on the work to solve it, so that what is too large is refused early. */
import { capacityOrInfinity, type MomentStation } from '../station'
import { offeredRate, type ConstantPeriod } from './timeline'

/**
 * The queue length that a chain must hold after `duration` seconds at `rate` requests a second: the backlog of an
 * overload, or how far the service times alone spread a queue that is nearly always busy.
 */
export function minLengthAfter(station: MomentStation, rate: number, duration: number): number {
  const drift = rate - station.servers * station.departureRate
  const variance = (rate / station.departureRate) * station.varianceRate
  const spread = Math.min(5 * Math.sqrt(variance * duration), (10 * variance) / Math.abs(drift) || 0)
  return Math.min(capacityOrInfinity(station), Math.max(drift * duration, spread))
}

/** The same over a whole timeline, where a backlog carries over from one period to the next. */
export function minLengthOver(station: MomentStation, timeline: ConstantPeriod[], horizon: number): number {
  let backlog = 0
  let length = 0
  for (const period of timeline) {
    const duration = Math.max(0, Math.min(period.to, horizon) - period.from)
    const rate = offeredRate(period)
    backlog = Math.max(0, backlog + (rate - station.servers * station.departureRate) * duration)
    length = Math.max(length, backlog, minLengthAfter(station, rate, duration))
  }
  return Math.min(length, capacityOrInfinity(station))
}

/** Under this much work, in `Budget` units, a chain may have been solved by a method that does not scale. */
const minTellingWork = 1e8

/** After `work` on a chain of `length` that proved too short: each doubling up to `needed` costs at least twice the last. */
export function minWorkLeft(work: number, length: number, needed: number): number {
  if (work < minTellingWork) return 0
  const doublings = Math.max(0, Math.floor(Math.log2(needed / length)))
  return work * (2 ** (doublings + 1) - 2)
}
