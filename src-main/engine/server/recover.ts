/**
 * Recovers each logged request's work and outside time, so that the log can be played on a changed server. For a pool
 * this is exact. For cores and stages the log does not fix each request's wait, so its expected wait is taken off.
 */
import type { Alternative, LearnedServer } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { range, sum } from '../linalg/vector'
import { Random } from '../simulation/random'
import { mean } from '../statistics/moments'
import { searchSorted } from '../statistics/sort-order'
import { baselineOf, slowLevel, type Baseline } from './baseline'
import { fate, fatesOf, servedOf, type Served, type ServerLog } from './log'
import { weightsOf } from './offered-work'
import { untilFree } from './pool-likelihood'
import { workOf } from './split'
import { countQuantile, meanOverStay } from './timeline'

export interface Recovered {
  work: Float64Array
  outside: Float64Array
}

type Supposed = Pick<Alternative, 'server' | 'share' | 'split' | 'crowding' | 'usesLoggedWaits'>

/** The share of n requests in flight that are not waiting, in the closed network of a delay and `size` servers. */
function progressRate(n: number, size: number, share: number): number {
  if (n <= size) return 1
  if (share >= 1 || n > 1000) return Math.min(1, size / (n * Math.min(1, share)))
  const logWeights = [0]
  for (let k = 1; k <= n; k++)
    logWeights[k] = logWeights[k - 1] + Math.log((share * (n - k + 1)) / ((1 - share) * Math.min(k, size)))
  const top = Math.max(...logWeights)
  const weights = logWeights.map((value) => Math.exp(value - top))
  return sum(weights.map((weight, k) => weight * (n - Math.max(0, k - size)))) / sum(weights) / n
}

/** Sharing slows every request in proportion. A first-come stage adds the same wait to all, so short ones lose more. */
function withoutExpectedWaits(baseline: Baseline, { server, share, crowding }: Supposed): Float64Array {
  const { served } = baseline
  const { durations } = served
  const apart = server.nodes === served.nodeCount
  const timeline = apart ? served : { ...served, nodes: new Uint16Array(durations.length), nodeCount: 1 }
  const size = sizeOf(server.limit) * (apart ? 1 : server.nodes)
  const rates: number[] = []
  const rateAt = (n: number): number => (rates[n] ??= progressRate(n, size, share))
  if (server.limit.kind === 'cores') return meanOverStay(timeline, rateAt).map((rate, k) => rate * durations[k])
  const { weights } = weightsOf(baseline)
  return meanOverStay(timeline, (n) => 1 / rateAt(n) - 1).map(
    (wait, k) => durations[k] / (1 + (crowding * wait) / weights[k]),
  )
}

const minCell = 100

/**
 * A request's own time cannot depend on how many it found in flight. So the recovered times of requests that found
 * many keep only their ranks, and take their values from those that found few.
 */
function evenedOut(baseline: Baseline, own: Float64Array): Float64Array {
  const { served, found, quietUpTo, heavy, typical, spread, levels, offset } = baseline
  const { endpoints } = served
  const counts = new Int32Array(countQuantile(found, 1) + 1)
  for (let k = 0; k < found.length; k++) counts[found[k]]++
  const cellOf = new Int32Array(counts.length)
  for (let n = quietUpTo + 1, cell = 1, filled = 0, left = sum(counts.subarray(n)); n < counts.length; n++) {
    if (filled >= Math.max(minCell, left / 3) && left >= minCell) [cell, filled] = [cell + 1, 0]
    cellOf[n] = cell
    filled += counts[n]
    left -= counts[n]
  }
  const placeOf = (k: number): number => 2 * cellOf[found[k]] + heavy[endpoints[k]]
  const scores = own.map(
    (time, k) => (Math.log(time + offset) - typical[endpoints[k]] - levels[k]) / spread[endpoints[k]],
  )
  const members = range(0, 2 * cellOf[counts.length - 1] + 2).map((): number[] => [])
  scores.forEach((score, k) => members[placeOf(k)].push(score))
  const cells = members.map((list) => Float64Array.from(list).sort())
  return own.map((time, k) => {
    const [from, to] = [cells[placeOf(k)], cells[heavy[endpoints[k]]]]
    if (from === to || from.length < 15 || to.length < 15) return time
    const rank = (searchSorted(from, scores[k]) + searchSorted(from, scores[k], true)) / 2
    const evened = to[Math.floor((rank / from.length) * to.length)]
    return Math.max(0.1 * offset, (time + offset) * Math.exp((evened - scores[k]) * spread[endpoints[k]]) - offset)
  })
}

/** Whether the pool's own inversion applies: see `pool-likelihood.ts`. */
export const isExact = ({ served }: Baseline, { server, split }: Supposed): boolean =>
  split === 'constant-outside' && server.nodes === served.nodeCount

/** Latencies less the waits in a pool. One that the pool cannot have served gets a short own time. */
export function poolOwnTimes({ served, typical }: Baseline, waits: Float64Array, outside: number): Float64Array {
  return served.durations.map((duration, k) => {
    const own = duration - Math.max(0, waits[k] - outside)
    return own > 0 ? own : Math.min(duration, 0.3 * Math.exp(typical[served.endpoints[k]]))
  })
}

/** Latencies less their logged waits. A time that was rounded to nothing gets a part of a tick. */
export const loggedRunTimes = ({ durations, durationResolution }: Served, waits: Float64Array): Float64Array =>
  durations.map((duration, k) => Math.max(duration - waits[k], 0.1 * durationResolution, 1e-9))

/** Each request's latency without its waiting. */
export function ownTimesOf(baseline: Baseline, supposed: Supposed): Float64Array {
  const { limit } = supposed.server
  if (limit.kind === 'unknown') return baseline.served.durations
  if (supposed.usesLoggedWaits && baseline.served.waits) {
    const runTimes = loggedRunTimes(baseline.served, baseline.served.waits)
    const outside = mean(runTimes) * (1 / supposed.share - 1)
    return runTimes.map((time) => time + outside)
  }
  if (!isExact(baseline, supposed)) return evenedOut(baseline, withoutExpectedWaits(baseline, supposed))
  const waits = untilFree(baseline.served, sizeOf(limit))
  const outsideOf = (own: Float64Array): number => (1 - supposed.share) * mean(own)
  return poolOwnTimes(
    baseline,
    waits,
    outsideOf(poolOwnTimes(baseline, waits, outsideOf(poolOwnTimes(baseline, waits, 0)))),
  )
}

/** How many times as long each request took for being in a slow period. */
export const slownessOf = ({ levels }: Baseline): Float64Array =>
  levels.map((level) => (level > slowLevel ? Math.exp(level) : 1))

/** The work and outside time of the served requests. */
export function recover(baseline: Baseline, alternative: Alternative): Recovered {
  const { served, offset, typical, levels } = baseline
  const { share, split, calibration, drift, slowPeriods } = alternative
  const recovered = ownTimesOf(baseline, alternative)
  const slowness = slownessOf(baseline)
  const scale = calibration * drift
  const own = recovered.map((time, k) => (scale * time) / (slowPeriods === 'everywhere' ? 1 : slowness[k]))
  const random = new Random(alternative.draw, 60)
  const isDrawn = share < 1 && split !== 'proportional' && split !== 'constant-outside'
  const excess = isDrawn
    ? recovered.map((time, k) => Math.log(time + offset) - typical[served.endpoints[k]] - levels[k])
    : own
  const noise = isDrawn ? own.map(() => random.normal()) : own
  const work = workOf(baseline, { own, excess, noise, spread: baseline.spread }, share, split)
  return {
    work,
    outside: own.map((time, k) => Math.max(0, time * (slowPeriods === 'outside' ? slowness[k] : 1) - work[k])),
  }
}

export interface LoggedRequests extends Recovered {
  /**
   * 0 for a request that does not pass through the limit: a long-lived connection, or one that the proxy answered or
   * that failed at once. Its work is 0 and its outside time is its duration; leave it out of a simulation.
   */
  passes: Uint8Array
}

/** Prepares a log once, and then gives the requests of any alternative, one for each line. */
export function recovererOf(log: ServerLog): (alternative: Alternative) => LoggedRequests {
  const fates = fatesOf(log)
  const baseline = baselineOf(servedOf(log, fates))
  const { rows, endpoints, endpointCount } = baseline.served
  // A request without a duration loads the server all the same, so it borrows from another of its endpoint.
  const sources = new Int32Array(fates.length).fill(-1)
  const byEndpoint = range(0, endpointCount).map((): number[] => [])
  rows.forEach((row, k) => byEndpoint[endpoints[k]].push((sources[row] = k)))
  const random = new Random(1, 61)
  fates.forEach((own, row) => {
    if (own !== fate.withoutDuration || log.statuses?.[row] === 101) return
    const peers = byEndpoint[log.endpoints?.[row] ?? 0]
    sources[row] = peers?.length ? peers[random.below(peers.length)] : random.below(rows.length)
  })
  const passes = new Uint8Array(sources.length).map((_, row) => +(sources[row] >= 0))
  return (alternative) => {
    const { work, outside } = recover(baseline, alternative)
    const lines = new Float64Array(sources.length)
    return {
      work: lines.map((_, row) => (passes[row] ? work[sources[row]] : 0)),
      outside: lines.map((_, row) => (passes[row] ? outside[sources[row]] : log.durations[row] || 0)),
      passes,
    }
  }
}

/** Each line's work and outside time, on the learned server or on one of its alternatives. Deterministic. */
export const requestsFor = (server: LearnedServer | Alternative, log: ServerLog): LoggedRequests =>
  recovererOf(log)('best' in server ? server.best : server)
