/**
 * Each request's latency without its waiting, recovered so that two logs at different utilisations can be compared.
 * A pool's waits follow exactly from the log. For cores and stages only the expected wait can be taken off, which leaves
 * a bias that grows with the utilisation. It is measured by simulation and divided out (indirect inference).
 */
import type { Alternative } from '@shared/learned-server'
import { filled, range } from '../../linalg/vector'
import { Random } from '../../simulation/random'
import { simulate } from '../../simulation/simulate'
import { mean } from '../../statistics/moments'
import { baselineOf, endpointMeans, type Baseline } from '../../server/baseline'
import { fatesOf, gather, servedOf, subsetOf, type ServerLog } from '../../server/log'
import { joinedArrivals, pickPeriods } from '../../server/periods'
import { isExact, ownTimesOf, recover } from '../../server/recover'
import { isCoarse } from '../../server/surrogates'

export interface OwnTimes {
  /** For each line of the log. One that did not pass through the limit keeps its duration. */
  times: Float64Array
  /** What the recovered times were multiplied by, on average. */
  calibration: number
  /** The own time that passes through the limit, as a mean over all lines. */
  perRequest: number
  /** How many times as noisy their mean is as that of as many independent times. */
  noise: number
  /** The share of the waiting taken off, in logarithms, that may be in error because the server is an idealisation. */
  modelError: number
}

/** From recordings of real servers at one and two times their traffic, and from simulated ones. */
const modelErrors = { exact: 0.015, expected: 0.05, cores: 0.12, coarse: 0.25 }

const periodCount = 12
const periodLength = 1000
const rounds = 6
/** An endpoint with this many requests gets half of its own correction. */
const halfWeightAt = 100

/** A fair sample of a long log. */
function sampleOf(whole: Baseline): Baseline {
  const { served } = whole
  const places = pickPeriods(served.arrivals, periodCount, periodLength)
  if (places.length === served.arrivals.length) return whole
  return baselineOf({ ...subsetOf(served, places), arrivals: joinedArrivals(served.arrivals, places) })
}

/**
 * For each endpoint a factor, such that the logged arrivals, played with the recovered times so scaled and in a random
 * order, give a log from which the same times are recovered again.
 */
function calibrationOf(baseline: Baseline, supposed: Alternative, seed: number): Float64Array {
  const { served } = baseline
  const { arrivals, endpoints } = served
  const demands = recover(baseline, { ...supposed, calibration: 1, drift: 1, slowPeriods: 'everywhere' })
  const peers = range(0, served.endpointCount).map((): number[] => [])
  endpoints.forEach((endpoint, k) => peers[endpoint].push(k))
  // Requests stay on their logged nodes, since the recovery must know who shared a node.
  const { server } = supposed
  const nodes = server.nodes === served.nodeCount && server.balancer !== 'shared' ? served.nodes : undefined
  const random = new Random(seed, 91)

  /** For each endpoint, its played time over the time that is recovered. A rare one's is drawn towards that of all. */
  function correctionsAt(factors: Float64Array): Float64Array {
    const sources = Uint32Array.from(endpoints, (endpoint) => peers[endpoint][random.below(peers[endpoint].length)])
    const [work, outside] = [demands.work, demands.outside].map((times) =>
      gather(times, sources, new Float64Array(sources.length)).map((time, k) => factors[endpoints[k]] * time),
    )
    const { latencies } = simulate(server, { arrivals, work, outside, nodes }, { seed })
    const recovered = ownTimesOf(baselineOf({ ...served, durations: latencies }), supposed)
    const overall = (mean(work) + mean(outside)) / mean(recovered)
    const playedMeans = endpointMeans(served, (k) => work[k] + outside[k])
    return endpointMeans(served, (k) => recovered[k]).map((recoveredMean, endpoint) => {
      const weight = peers[endpoint].length / (peers[endpoint].length + halfWeightAt)
      return overall + weight * ((recoveredMean > 0 ? playedMeans[endpoint] / recoveredMean : overall) - overall)
    })
  }

  // Each round has less weight than the one before, so that the simulations' noise averages out.
  let factors: Float64Array = filled(served.endpointCount, supposed.calibration)
  for (let round = 0; round < rounds; round++) {
    const next = correctionsAt(factors)
    factors = factors.map((factor, endpoint) => factor + (next[endpoint] - factor) / Math.max(1, round))
  }
  return factors
}

export function ownTimesOn(supposed: Alternative, log: ServerLog, seed: number): OwnTimes {
  const baseline = baselineOf(servedOf(log, fatesOf(log)))
  const { served, found, quietUpTo } = baseline
  const exact = isExact(baseline, supposed)
  const factors = exact ? filled(served.endpointCount, 1) : calibrationOf(sampleOf(baseline), supposed, seed)
  const recovered = ownTimesOf(baseline, supposed)
  const own = recovered.map((time, k) => factors[served.endpoints[k]] * time)
  const times = Float64Array.from(log.durations)
  served.rows.forEach((row, k) => (times[row] = own[k]))
  const timedCount = times.reduce((count, time) => count + +(time >= 0), 0)
  const quietShare = found.reduce((count, inFlight) => count + +(inFlight <= quietUpTo), 0) / found.length
  const kind = exact
    ? 'exact'
    : isCoarse(baseline)
      ? 'coarse'
      : supposed.server.limit.kind === 'cores'
        ? 'cores'
        : 'expected'
  return {
    times,
    calibration: mean(own) / mean(recovered),
    perRequest: (mean(own) * own.length) / timedCount,
    // Requests that found many in flight take their times from those that found few.
    noise: exact ? 1 : 1 / Math.sqrt(quietShare),
    modelError: modelErrors[kind],
  }
}
