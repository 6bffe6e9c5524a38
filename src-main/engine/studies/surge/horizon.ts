/** The time horizon of a surge study, and the times and queue lengths at which it is reported. */
import type { Scenario } from '@shared/scenario'
import { geometricGrid, range } from '../../linalg/vector'
import { momentStationOf } from '../../queues/station'
import { fluidQueue, likelyMaxLength } from '../../queues/surge/solver-options'
import { timelineWithin } from '../../queues/surge/solvers'
import { offeredRate, timelineOf } from '../../queues/surge/timeline'

/** The number of equal reporting steps across the horizon. */
const evenSteps = 160

/** The maximum throughput of all workers together, in requests a second. */
export function throughputOf(scenario: Scenario): number {
  const { servers, departureRate } = momentStationOf(scenario)
  return servers * departureRate
}

/** Seconds to keep solving after the last change, at `lastEdge`: enough for its queue to drain in a fluid model. */
export function drainTime(scenario: Scenario, lastEdge: number): number {
  const timeline = timelineOf(scenario)
  const spare = throughputOf(scenario) - offeredRate(timeline.findLast(({ from }) => from <= lastEdge) ?? timeline[0])
  const drain = spare > 0 ? fluidQueue(scenario, timeline, lastEdge).last / spare : 0
  return Math.max(1.5 * drain, 0.4 * lastEdge, 20 / momentStationOf(scenario).departureRate)
}

/** The maximum number of requests for which a queue is followed while it settles. */
const maxSettlingRequests = 300_000

/**
 * Seconds for the queue to settle under traffic that stays at `rate`; 0 if it never does. As a Brownian motion with
 * drift d and variance v, it relaxes in 2v/d², or in 2K²/(π²v) between barriers K apart.
 */
export function settlingTime(scenario: Scenario, rate: number): number {
  const { servers, varianceRate, departureRate } = momentStationOf(scenario)
  const drift = rate - throughputOf(scenario)
  const limit = scenario.capacity ?? Infinity
  if (drift >= 0 && limit === Infinity) return 0
  const variance = rate + servers * Math.min(varianceRate, 100 * departureRate)
  const filling = drift > 0 ? (1.6 * limit) / drift : 0
  const time = Math.min(filling + (4 * 2 * variance) / drift ** 2, (5 * 2 * limit ** 2) / (Math.PI ** 2 * variance))
  return Math.min(time, maxSettlingRequests / rate)
}

/** Rounds up to a multiple of a fifth of the leading power of ten: 123 becomes 140. */
export function roundUpHorizon(value: number): number {
  const step = 10 ** Math.floor(Math.log10(value)) / 5
  return Number((Math.ceil(value / step) * step).toPrecision(6))
}

/**
 * The scenario with its reporting times and queue lengths set. The times are equal steps, refined geometrically just
 * after each of `edges` (where the traffic changes) and evenly within a brief change.
 */
export function withReportingGrid(scenario: Scenario, edges: number[], horizon: number): Scenario {
  const close = edges.flatMap((edge) => [edge, ...range(0, 8).map((k) => edge + horizon / evenSteps / 2 ** k)])
  const even = range(0, evenSteps + 1).map((k) => (horizon * k) / evenSteps)
  const between = edges.flatMap((edge) => {
    const next = Math.min(horizon, ...edges.filter((later) => later > edge))
    return next - edge < horizon / 10 ? range(1, 16).map((k) => edge + ((next - edge) * k) / 16) : []
  })
  const all = [...even, ...close, ...between].filter((time) => time <= horizon).sort((a, b) => a - b)
  const times = all.filter((time, i) => i === 0 || time - all[i - 1] > 1e-9 * horizon)
  const timed = { ...scenario, at: { ...scenario.at, times } }
  const maxLength = likelyMaxLength(timed, timelineWithin(timed))
  const lengths = [
    ...range(0, 100).map((k) => (k * maxLength) / 100),
    ...geometricGrid(1, 1e7, 100),
    ...(scenario.capacity === null ? [] : [scenario.capacity - 1, scenario.capacity]),
  ]
  const queueLengths = [...new Set(lengths.map(Math.round))].sort((a, b) => a - b)
  return { ...timed, at: { ...timed.at, queueLengths } }
}
