/**
 * Why a period was slow. Its utilisation rose by the product of three ratios to the rest of the log, and the cause is
 * the largest of them that chance does not explain:
 *
 * - traffic: of the requests a second;
 * - mix: of the mean work that its endpoints usually take;
 * - work: of the work that the server usually finishes with as many requests in flight, to what it did finish. Waiting
 *   does not change that ratio, so it tells slower work from a queue without supposing any kind of server.
 *
 * Beyond the numbers in flight that the rest of the log shows, the server is taken to finish no faster.
 */
import { clamp } from '@shared/clamp'
import type { SlowCause, SlowPeriod } from '@shared/overview'
import { dot, range, sum } from '../../linalg/vector'
import { RequestHeap } from '../../simulation/heaps'
import { inBlocks } from '../../statistics/grouped-latency'
import { ordinary } from './request-kinds'
import type { Rows } from './rows'

export interface Part {
  requests: number
  seconds: number
  /** The mean latency, with each duration cut to the cap. */
  capped: number
}

/** Its rows are from `from` to before `to`. The figures are of those before `peak`, while latency built up. */
export interface Candidate extends Part {
  from: number
  peak: number
  to: number
}

interface Search {
  rows: Rows
  durations: Float32Array
  candidates: Candidate[]
  /** The log outside the candidates. */
  rest: Part
  /** Seconds at which a duration is cut. */
  cap: number
  /** The resolution of the timestamps, in seconds. */
  tick: number
}

/** A cause has changed by at least this ratio, and by this many standard errors: the period was picked from many. */
const minChange = 1.15
const minErrors = 5
/**
 * Work that is inferred from a queue counts against the other causes for this share of its log ratio. It comes out too high, because a queue
 * tends to form where some long requests happen to come together.
 */
const inferredWorkWeight = 2 / 3
/** A speed is measured on at least this share of the requests. The highest few bands alone would overstate it. */
const pooledShare = 0.15
/**
 * Requests do not wait for each other if log latency rises with log requests in flight by less than `any`; nor if by
 * less than more traffic would need to explain the period, up to `withTraffic`.
 */
const slopeWithoutQueue = { any: 0.25, withTraffic: 0.5 }
const endpointCount = 256
const bandCount = 96

/** Numbers in flight are tallied singly up to 16, and above that in bands of about 19%. */
const bandOf = (inFlight: number): number => {
  if (inFlight < 16) return inFlight
  const doublings = 31 - Math.clz32(inFlight)
  return Math.min(bandCount - 1, 4 * doublings + ((inFlight >> (doublings - 2)) & 3))
}

class Tally {
  /** By band: the seconds spent in it. */
  readonly seconds = new Float64Array(bandCount)
  /** By endpoint: requests that arrived, their capped durations, and requests that ended. */
  readonly arrived = new Float64Array(endpointCount)
  readonly latency = new Float64Array(endpointCount)
  readonly ended = new Float64Array(endpointCount)
  /** Of the requests with a logged wait: how many, and the sum of their durations less it. */
  readonly split = { requests: 0, work: 0 }
  /** Sums for the regression of y, the log of a latency, on x, the log of the number in flight. */
  readonly fit = { n: 0, x: 0, y: 0, xx: 0, xy: 0, yy: 0 }
}

/** The rest of the log has these too, each at band × endpointCount + endpoint. */
interface ByBand {
  arrived: Float64Array
  latency: Float64Array
  ended: Float64Array
}

/** Follows the ordinary requests in flight through the log. The first tally is that of the rest of the log. */
function tallied({ rows, durations, candidates, cap }: Search): { tallies: Tally[]; usual: ByBand } {
  const { times, kinds, endpoints, waits } = rows
  const tallies = range(0, candidates.length + 1).map(() => new Tally())
  const [arrived, latency, ended] = range(0, 3).map(() => new Float64Array(bandCount * endpointCount))
  const flying = new RequestHeap()
  const state = { clock: times[0] }
  const follow = (first: number, end: number, tally: Tally): void =>
    inBlocks(end - first, (from, to) => {
      const isRest = tally === tallies[0]
      const { fit } = tally
      let { clock } = state
      for (let k = first + from; k < first + to; k++) {
        if (kinds[k] !== ordinary || !(durations[k] >= 0)) continue
        while (flying.size > 0 && flying.minKey <= times[k]) {
          const band = bandOf(flying.size)
          tally.seconds[band] += flying.minKey - clock
          clock = flying.minKey
          const endpoint = flying.pop()
          tally.ended[endpoint]++
          if (isRest) ended[band * endpointCount + endpoint]++
        }
        const band = bandOf(flying.size)
        tally.seconds[band] += times[k] - clock
        clock = times[k]
        const endpoint = endpoints ? endpoints[k] : 0
        const duration = Math.min(cap, durations[k])
        tally.arrived[endpoint]++
        tally.latency[endpoint] += duration
        flying.push(endpoint, clock + (isRest ? duration : durations[k]))
        if (waits && waits[k] >= 0) {
          tally.split.requests++
          tally.split.work += Math.min(cap, Math.max(0, durations[k] - waits[k]))
        }
        if (isRest) {
          arrived[band * endpointCount + endpoint]++
          latency[band * endpointCount + endpoint] += duration
          continue
        }
        const x = Math.log(flying.size)
        const y = Math.log(durations[k] + 1e-4 * cap)
        fit.n++
        fit.x += x
        fit.y += y
        fit.xx += x * x
        fit.xy += x * y
        fit.yy += y * y
      }
      state.clock = clock
    })
  candidates.forEach(({ from, peak, to }, k) => {
    follow(candidates[k - 1]?.to ?? 0, from, tallies[0])
    follow(from, peak, tallies[k + 1])
    follow(peak, to, new Tally())
  })
  follow(candidates[candidates.length - 1].to, times.length, tallies[0])
  return { tallies, usual: { arrived, latency, ended } }
}

const ofBand = (values: Float64Array, band: number): Float64Array =>
  values.subarray(band * endpointCount, (band + 1) * endpointCount)

/**
 * Each endpoint's usual work: the mean latency of its requests that found the fewest in flight. One that the rest of
 * the log hardly has is judged by how it compares with the others within the period.
 */
function weightsOf(usual: ByBand, rest: Tally, period: Tally): Float64Array {
  const known = rest.arrived.map((all, endpoint) => {
    let [requests, latency] = [0, 0]
    for (let band = 0; band < bandCount && requests < Math.max(50, 0.3 * all); band++) {
      requests += usual.arrived[band * endpointCount + endpoint]
      latency += usual.latency[band * endpointCount + endpoint]
    }
    return requests >= 5 ? latency / requests : NaN
  })
  const ofKnown = (values: Float64Array): Float64Array => values.map((value, k) => (known[k] >= 0 ? value : 0))
  const scale = dot(period.arrived, ofKnown(known)) / sum(ofKnown(period.latency)) || 1
  return known.map((weight, k) => (weight >= 0 ? weight : (scale * period.latency[k]) / period.arrived[k] || 0))
}

/** The work that the server usually finishes in the seconds that the period spent in each band. */
function expectedWork(usual: ByBand, rest: Tally, period: Tally, weights: Float64Array): number {
  const enough = pooledShare * sum(rest.ended)
  const speeds = new Float64Array(bandCount)
  const pooled = { ended: 0, work: 0, seconds: 0 }
  // Bands are pooled, from the highest down.
  for (let band = bandCount - 1, top = bandCount; band > 0; band--) {
    pooled.ended += sum(ofBand(usual.ended, band))
    pooled.work += dot(ofBand(usual.ended, band), weights)
    pooled.seconds += rest.seconds[band]
    if (pooled.ended < enough && band > 1) continue
    speeds.fill(pooled.seconds > 0 ? pooled.work / pooled.seconds : 0, band, top)
    Object.assign(pooled, { ended: 0, work: 0, seconds: 0 })
    top = band
  }
  return dot(speeds, period.seconds)
}

/** An upper bound on the slope of log latency on log requests in flight, within the period. */
function maxSlope({ fit: { n, x, y, xx, xy, yy } }: Tally): number {
  const spread = xx - (x * x) / n
  const slope = (xy - (x * y) / n) / spread
  const error = Math.sqrt(Math.max(0, (yy - (y * y) / n) / spread - slope ** 2) / n)
  return slope + 2 * error
}

/** Whether a tenth of the durations lie within 3% of the longest. A time-out does that, and hides the queue's slope. */
function isCutOff({ rows: { kinds }, durations }: Search, { from, peak, requests }: Candidate): boolean {
  let longest = 0
  for (let k = from; k < peak; k++) if (kinds[k] === ordinary && durations[k] > longest) longest = durations[k]
  let near = 0
  for (let k = from; k < peak; k++) if (kinds[k] === ordinary && durations[k] > 0.97 * longest) near++
  return near > requests / 10
}

type Found = Pick<SlowPeriod, 'cause' | 'change' | 'heavierEndpoint'>

/** Replaces a ratio that does not exist, as when no time passed, by no change. */
const orUnchanged = (ratio: number): number => (ratio > 0 && ratio < Infinity ? ratio : 1)

function causeOf(search: Search, candidate: Candidate, usual: ByBand, rest: Tally, period: Tally): Found | null {
  const weights = weightsOf(usual, rest, period)
  const meanWeight = ({ arrived }: Tally): number => dot(arrived, weights) / sum(arrived)
  const mix = orUnchanged(meanWeight(period) / meanWeight(rest))
  const traffic = orUnchanged(candidate.requests / candidate.seconds / (search.rest.requests / search.rest.seconds))

  // Standard errors of the log ratios, for Poisson counts, work of SCV 1, and endpoints drawn independently.
  const error = Math.sqrt(1 / candidate.requests + 1 / search.rest.requests)
  const squares = weights.map((weight) => (weight / meanWeight(rest) - 1) ** 2)
  const mixVariance = dot(rest.arrived, squares) / sum(rest.arrived)
  const mixError = error * Math.sqrt(mixVariance / mix)
  const workError = Math.sqrt((1 + mixVariance) * (1 / candidate.requests + 1 / (pooledShare * search.rest.requests)))
  const evidence = (logRatio: number, standardError: number): number =>
    logRatio >= Math.max(Math.log(minChange), minErrors * standardError) ? logRatio : 0

  const isSplit = period.split.requests > candidate.requests / 2 && rest.split.requests > search.rest.requests / 2
  // A coarse clock hides which requests were in flight together, so then more traffic is taken to mean a queue.
  const isCoarse = search.tick > search.rest.capped
  const moreTraffic = evidence(Math.log(traffic), error)
  // By Little's law, the number in flight rose by the product of the traffic's ratio and the latency's.
  const slower = Math.log(candidate.capped / search.rest.capped)
  const needed = moreTraffic > 0 ? slower / (slower + moreTraffic) : 0
  const limit = clamp(needed, slopeWithoutQueue.any, slopeWithoutQueue.withTraffic)
  const noQueue = !isSplit && (isCoarse ? moreTraffic === 0 : maxSlope(period) < limit && !isCutOff(search, candidate))
  const loggedWork = ({ split }: Tally): number => split.work / split.requests
  let work = expectedWork(usual, rest, period, weights) / dot(period.ended, weights)
  if (isSplit) work = loggedWork(period) / loggedWork(rest) / mix
  else if (noQueue) work = candidate.capped / search.rest.capped / mix
  work = orUnchanged(work)

  const scores: Record<SlowCause, number> = {
    traffic: noQueue ? 0 : moreTraffic,
    work: evidence(Math.log(work), workError) * (isSplit || noQueue ? 1 : inferredWorkWeight),
    mix: evidence(Math.log(mix), mixError),
  }
  const [cause] = (Object.keys(scores) as SlowCause[]).sort((a, b) => scores[b] - scores[a])
  if (scores[cause] === 0) return null
  const [inPeriod, inRest] = [sum(period.arrived), sum(rest.arrived)]
  const growth = weights.map((weight, k) => weight * (period.arrived[k] / inPeriod - rest.arrived[k] / inRest))
  const heavierEndpoint = cause === 'mix' ? growth.indexOf(Math.max(...growth)) : null
  return { cause, change: { traffic, work, mix }, heavierEndpoint }
}

/** For each candidate its cause, or null if nothing changed by more than chance would. */
export function causesOf(search: Search): (Found | null)[] {
  const { tallies, usual } = tallied(search)
  return search.candidates.map((candidate, k) => causeOf(search, candidate, usual, tallies[0], tallies[k + 1]))
}
