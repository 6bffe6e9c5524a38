/**
 * Why a period was slow. Its utilisation rose by the product of three ratios to the rest of the log, and the cause is
 * the largest of them that chance does not explain:
 *
 * - traffic: of the requests a second;
 * - mix: of the mean work that its endpoints usually take;
 * - work: of the work that the server usually finishes with as many requests in flight, to what it did finish. Waiting
 *   does not change that ratio, so it tells slower work from a queue without supposing any kind of server.
 *
 * A queue outlasts its cause. So the ratios that are stated are those up to where the cause most likely ended: the
 * onset with the largest cumulative sum of its excess, over the square root of its length.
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
  /** The mean latency as logged, and with each duration cut to the cap. */
  mean: number
  capped: number
}

/** The start of a period, up to before the row `end`. */
export interface Onset extends Part {
  end: number
}

/** Its rows are from `from` to before `to`. Each onset is longer than the one before, and the last ends at the peak. */
export interface Candidate {
  from: number
  to: number
  onsets: Onset[]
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

interface Tallies {
  rest: Tally
  usual: ByBand
  /** For each onset of each candidate. */
  periods: Tally[][]
}

/** Follows the ordinary requests in flight through the log. */
function tallied({ rows, durations, candidates, cap }: Search): Tallies {
  const { times, kinds, endpoints, waits } = rows
  const rest = new Tally()
  const [arrived, latency, ended] = range(0, 3).map(() => new Float64Array(bandCount * endpointCount))
  const flying = new RequestHeap()
  const state = { clock: times[0] }
  const follow = (first: number, end: number, tally: Tally): void =>
    inBlocks(end - first, (from, to) => {
      const isRest = tally === rest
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
  const periods = candidates.map(({ from, to, onsets }, k) => {
    follow(candidates[k - 1]?.to ?? 0, from, rest)
    const running = new Tally()
    const tallies = onsets.map(({ end }, i) => {
      follow(onsets[i - 1]?.end ?? from, end, running)
      return structuredClone(running)
    })
    follow(onsets[onsets.length - 1].end, to, running)
    return tallies
  })
  follow(candidates[candidates.length - 1].to, times.length, rest)
  return { rest, periods, usual: { arrived, latency, ended } }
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

/** For each band, the work that the server usually finishes in a second. */
function usualSpeeds(usual: ByBand, rest: Tally, weights: Float64Array): Float64Array {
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
  return speeds
}

/** An interval for the slope of log latency on log requests in flight, within the period. */
function slopeRange({ fit: { n, x, y, xx, xy, yy } }: Tally): [number, number] {
  const spread = xx - (x * x) / n
  const slope = (xy - (x * y) / n) / spread
  const error = Math.sqrt(Math.max(0, (yy - (y * y) / n) / spread - slope ** 2) / n)
  return [slope - 2 * error, slope + 2 * error]
}

/** Whether a tenth of the durations lie within 3% of the longest. A time-out does that, and hides the queue's slope. */
function isCutOff({ rows: { kinds }, durations }: Search, from: number, { end, requests }: Onset): boolean {
  let longest = 0
  for (let k = from; k < end; k++) if (kinds[k] === ordinary && durations[k] > longest) longest = durations[k]
  let near = 0
  for (let k = from; k < end; k++) if (kinds[k] === ordinary && durations[k] > 0.97 * longest) near++
  return near > requests / 10
}

type Found = Pick<SlowPeriod, 'cause' | 'change' | 'heavierEndpoint'>

/** Replaces a ratio that does not exist, as when no time passed, by no change. */
const orUnchanged = (ratio: number): number => (ratio > 0 && ratio < Infinity ? ratio : 1)

function causeOf(
  search: Search,
  { from, onsets }: Candidate,
  { usual, rest }: Tallies,
  tallies: Tally[],
): Found | null {
  const [whole, period] = [onsets[onsets.length - 1], tallies[tallies.length - 1]]
  const weights = weightsOf(usual, rest, period)
  const meanWeight = ({ arrived }: Tally): number => dot(arrived, weights) / sum(arrived)
  const mixOf = (tally: Tally): number => orUnchanged(meanWeight(tally) / meanWeight(rest))
  const trafficOf = ({ requests, seconds }: Part): number =>
    orUnchanged(requests / seconds / (search.rest.requests / search.rest.seconds))

  // Standard errors of the log ratios, for Poisson counts, work of SCV 1, and endpoints drawn independently.
  const error = Math.sqrt(1 / whole.requests + 1 / search.rest.requests)
  const squares = weights.map((weight) => (weight / meanWeight(rest) - 1) ** 2)
  const mixVariance = dot(rest.arrived, squares) / sum(rest.arrived)
  const mixError = error * Math.sqrt(mixVariance / mixOf(period))
  const workError = Math.sqrt((1 + mixVariance) * (1 / whole.requests + 1 / (pooledShare * search.rest.requests)))
  const evidence = (ratio: number, standardError: number): number =>
    Math.log(ratio) >= Math.max(Math.log(minChange), minErrors * standardError) ? Math.log(ratio) : 0

  const isSplit = period.split.requests > whole.requests / 2 && rest.split.requests > search.rest.requests / 2
  // A coarse clock hides which requests were in flight together, so then more traffic is taken to mean a queue.
  const isCoarse = search.tick > search.rest.capped
  const moreTraffic = evidence(trafficOf(whole), error)
  // By Little's law, the number in flight rose by the product of the traffic's ratio and the latency's.
  const slower = Math.log(whole.capped / search.rest.capped)
  const needed = moreTraffic > 0 ? slower / (slower + moreTraffic) : 0
  const limit = clamp(needed, slopeWithoutQueue.any, slopeWithoutQueue.withTraffic)
  const [minSlope, maxSlope] = slopeRange(period)
  const hasSlope = !isCoarse && !isCutOff(search, from, whole)
  const noQueue = !isSplit && (isCoarse ? moreTraffic === 0 : hasSlope && maxSlope < limit)
  const loggedWork = ({ split }: Tally): number => split.work / split.requests
  const speeds = usualSpeeds(usual, rest, weights)
  const changesIf = (allWork: 'mean' | 'capped' | false): Found['change'][] =>
    tallies.map((tally, k) => {
      const mix = mixOf(tally)
      let work = dot(speeds, tally.seconds) / dot(tally.ended, weights)
      if (isSplit) work = loggedWork(tally) / loggedWork(rest) / mix
      else if (allWork) work = onsets[k][allWork] / search.rest[allWork] / mix
      return { traffic: trafficOf(onsets[k]), work: orUnchanged(work), mix }
    })

  const { work, mix } = changesIf(noQueue && 'capped')[tallies.length - 1]
  const scores: Record<SlowCause, number> = {
    traffic: noQueue ? 0 : moreTraffic,
    work: evidence(work, workError) * (isSplit || noQueue ? 1 : inferredWorkWeight),
    mix: evidence(mix, mixError),
  }
  const [cause] = (Object.keys(scores) as SlowCause[]).sort((a, b) => scores[b] - scores[a])
  if (scores[cause] === 0) return null
  const [inPeriod, inRest] = [sum(period.arrived), sum(rest.arrived)]
  const growth = weights.map((weight, k) => weight * (period.arrived[k] / inPeriod - rest.arrived[k] / inRest))
  const heavierEndpoint = cause === 'mix' ? growth.indexOf(Math.max(...growth)) : null
  // Slower work with no sign of a queue is all of the rise in latency. The usual speeds would understate it.
  const changes = changesIf((noQueue || (cause === 'work' && hasSlope && minSlope <= 0)) && 'mean')
  // Traffic is a mean over time, and the others are means over requests.
  const excess = changes.map(
    (change, k) => (change[cause] - 1) * Math.sqrt(onsets[k][cause === 'traffic' ? 'seconds' : 'requests']),
  )
  return { cause, change: changes[excess.indexOf(Math.max(...excess))], heavierEndpoint }
}

/** For each candidate its cause, or null if nothing changed by more than chance would. */
export function causesOf(search: Search): (Found | null)[] {
  const tallies = tallied(search)
  return search.candidates.map((candidate, k) => causeOf(search, candidate, tallies, tallies.periods[k]))
}
