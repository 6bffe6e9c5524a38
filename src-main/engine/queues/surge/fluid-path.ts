/** Where a queue's distribution goes over time, by the fluid approximation. The solver's work is planned from it. */
import { clamp } from '@shared/clamp'
import { isRenewal } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { rowSums } from '../../linalg/matrix'
import { largest, sum } from '../../linalg/vector'
import { distributionMoments, toMap } from '../../models/convert'
import { dispersionLimit, prunedMap } from '../../models/map'
import { capacityOrInfinity, type MomentStation } from '../station'
import { offeredRate, streamsOf, type Leg, type Stream } from './timeline'

export interface FluidLeg {
  /** A queue length that the chain must hold by the end of the leg. */
  minLength: number
  /** Seconds in which the backlog grows or drains, so that the queue cannot have settled. */
  movingTime: number
  /** How far the backlog moves, in standard deviations of the queue length. */
  distance: number
}

/** A chain's truncation shows until it lies at least this many standard deviations past the mean queue length. */
const deviations = 5
/** The same when the length is known to be normal, or to have a longer tail. */
const normalDeviations = 6.3

/** The min length of a chain that holds how far the service times alone spread the queue in `duration` seconds. */
export function minSpread(station: MomentStation, rate: number, duration: number): number {
  const maxThroughput = station.servers * station.departureRate
  const variance = (Math.min(rate, maxThroughput) / station.departureRate) * station.varianceRate
  const steady = rate < maxThroughput ? (10 * variance) / (maxThroughput - rate) : Infinity
  return Math.min(capacityOrInfinity(station), steady, variance && deviations * Math.sqrt(variance * duration))
}

/** Of a stream at speed 1. */
interface Variability {
  /** The variance of the number of arrivals in a second, over the long run. */
  variance: number
  /** Requests a second in its busiest phase. */
  peak: number
}

/** Null if the stream has phases that it does not return to, so that its long run says little about a given time. */
function variabilityOf({ process, rate }: Stream): Variability | null {
  if (isRenewal(process)) return { variance: rate * distributionMoments(process).scv, peak: rate }
  const map = toMap(process)
  const { rows } = map.D0
  try {
    if (prunedMap(map).D0.rows < rows) return null
  } catch (error) {
    if (error instanceof Refusal) return null
    throw error
  }
  return { variance: rows === 1 ? rate : rate * dispersionLimit(map), peak: largest(rowSums(map.D1)) }
}

export function fluidPath(
  station: MomentStation,
  legs: Leg[],
  initial: { queueLength: number; settled: boolean },
): FluidLeg[] {
  const { servers, departureRate, varianceRate } = station
  const capacity = capacityOrInfinity(station)
  const queueLimit = capacity - servers
  const driftOf = ({ period }: Leg): number => offeredRate(period) - servers * departureRate
  const atRest = legs.map(({ period, to }) => ({
    minLength: minSpread(station, offeredRate(period), to - period.from),
    movingTime: 0,
    distance: 0,
  }))
  let backlog = Math.max(0, initial.queueLength - servers)
  if (backlog === 0 && legs.every((leg) => driftOf(leg) < 0)) return atRest
  const streams = new Map(streamsOf(legs.map(({ period }) => period)).map((stream) => [stream, variabilityOf(stream)]))
  if ([...streams.values()].includes(null)) return atRest

  /** The variance of the queue length. */
  let variance = 0
  return legs.map((leg, i) => {
    const { period } = leg
    const total = (key: keyof Variability): number =>
      sum(period.running.map(({ stream, speed }) => speed * (streams.get(stream)?.[key] ?? 0)))
    const duration = leg.to - leg.from
    const drift = driftOf(leg)
    const growth = total('variance') + servers * varianceRate
    const steadyVariance = servers + (growth / (2 * drift)) ** 2
    if (initial.settled && i === 0) {
      backlog = drift > 0 ? queueLimit : 0
      variance = steadyVariance
    }
    const next = clamp(backlog + drift * duration, 0, queueLimit)
    // Near 100% utilisation, chance alone carries the queue across a short limit sooner than the drift does.
    const movingTime = Math.min(Math.abs((next - backlog) / drift) || 0, queueLimit ** 2 / (10 * growth) || 0)
    const meanDeviation = (Math.sqrt(variance) + Math.sqrt(variance + growth * movingTime)) / 2
    variance += growth * duration
    // Held at empty or full for long, the queue forgets how widely it was spread.
    if (Math.abs(drift) * (duration - movingTime) > deviations * Math.sqrt(variance))
      variance = Math.min(variance, steadyVariance)
    backlog = next

    const rate = offeredRate(period)
    const elapsed = drift < 0 ? 0 : leg.to - period.from
    const byChance = normalDeviations * Math.sqrt(Math.min(growth, rate + servers * varianceRate) * elapsed)
    // Phases spread the queue by their long-run variance only in the end, and more slowly than the busiest would fill it.
    const byPhases = Math.min(deviations * Math.sqrt(growth * elapsed), 0.75 * (total('peak') - rate) * elapsed)
    return {
      minLength: clamp(backlog + Math.max(byChance, byPhases), atRest[i].minLength, capacity),
      movingTime,
      distance: (Math.abs(drift) * movingTime) / meanDeviation || 0,
    }
  })
}
