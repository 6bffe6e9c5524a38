/**
 * The likelihood of a pool of workers, which can be written down exactly. With K workers, first come first served,
 * and a constant time o outside the pool, request i waits for
 *
 *     w_i = max(0, D_i - o - a_i),
 *
 * where a_i is its arrival and D_i the K-th latest departure among earlier arrivals on its node. Its own time is its
 * latency less w_i, a map with Jacobian 1. So the likelihood is that of the own times, whose density is estimated by
 * a leave-one-out kernel. Too few workers make own times negative; too many leave waiting inside them.
 */
import { clamp } from '@shared/clamp'
import { range } from '../linalg/vector'
import type { Random } from '../simulation/random'
import { sampleQuantile } from '../statistics/quantiles'
import { groupsOf, knotsOf, type Baseline } from './baseline'
import { countQuantile, sameInstant, type Timeline } from './timeline'

export interface PoolScore {
  workers: number
  /** Seconds outside the pool. */
  outside: number
  /** The log-likelihood over that of a server without a limit. */
  gain: number
}

export interface PoolScan {
  /** By rising workers, up to a count at which no request waits. */
  scores: PoolScore[]
  best: PoolScore
  gainWithoutOutside: number
  /** The times outside that the best count does not rule out. */
  outsideRange: [number, number]
  /** The gain of a smooth curve in the number in flight, less what its coefficients gain by chance. */
  smoothGain: number
}

/** For each request, the K-th latest departure among earlier arrivals on its node, less its own arrival; at least 0. */
export function untilFree({ arrivals, durations, nodes, nodeCount }: Timeline, workers: number): Float64Array {
  const heaps = new Float64Array(nodeCount * workers).fill(-Infinity)
  const waits = new Float64Array(arrivals.length)
  for (let k = 0; k < arrivals.length; k++) {
    const root = nodes[k] * workers
    const departure = arrivals[k] + durations[k]
    waits[k] = Math.max(0, heaps[root] - arrivals[k])
    if (departure <= heaps[root]) continue
    let place = 0
    for (let child = 1; child < workers; child = 2 * (place = child) + 1) {
      if (child + 1 < workers && heaps[root + child + 1] < heaps[root + child]) child++
      if (heaps[root + child] >= departure) break
      heaps[root + place] = heaps[root + child]
    }
    heaps[root + place] = departure
  }
  return waits
}

const bins = 120
const binWidth = 0.1
/** The log-likelihood that a request costs when the pool cannot have served it, as when a tie hides the true order. */
const impossible = -7

/** Scores own times, of which most are the logged latencies. They are binned by asinh of their standardised log. */
class OwnTimeScore {
  private readonly groups: Uint8Array
  private readonly kernels: number[][]
  /** Up to half a tick either way, so that the density does not fit the rounding. */
  private readonly dither: Float64Array
  private readonly loggedBins: Int32Array
  private readonly loggedJacobians: Float64Array
  private readonly loggedCounts: Float64Array
  private readonly logged: number
  private jacobian = 0

  constructor(
    private readonly baseline: Baseline,
    random: Random,
  ) {
    const { durations, durationResolution } = baseline.served
    const { groups, groupCount } = groupsOf(baseline)
    this.groups = groups
    this.kernels = range(0, groupCount).map((group) => {
      const size = groups.reduce((total, own) => total + +(own === group), 1)
      const width = (0.8 * size ** -0.2) / binWidth
      const weights = range(0, Math.ceil(3 * width) + 1).map((step) => Math.exp(-0.5 * (step / width) ** 2))
      const total = 2 * weights.reduce((a, b) => a + b) - 1
      return weights.map((weight) => weight / total)
    })
    this.dither = durations.map(() => (random.uniform() - 0.5) * durationResolution)
    this.loggedBins = new Int32Array(durations.length)
    this.loggedCounts = new Float64Array(groupCount * bins)
    this.loggedJacobians = durations.map((duration, k) => {
      this.loggedCounts[(this.loggedBins[k] = this.binOf(k, duration))]++
      return this.jacobian
    })
    this.logged = this.logDensity(this.loggedCounts)
  }

  /** Also leaves the log of the transform's derivative in `jacobian`. */
  private binOf(k: number, own: number): number {
    const { served, offset, typical, spread, levels } = this.baseline
    const endpoint = served.endpoints[k]
    const time = Math.max(own + this.dither[k] + offset, offset / 4)
    const z = (Math.log(time) - typical[endpoint] - levels[k]) / spread[endpoint]
    const root = Math.sqrt(1 + z * z)
    this.jacobian = -Math.log(time * root)
    return this.groups[k] * bins + clamp(Math.floor(Math.log(z + root) / binWidth + bins / 2), 0, bins - 1)
  }

  private logDensity(counts: Float64Array): number {
    let total = 0
    for (let at = 0; at < counts.length; at++) {
      if (counts[at] === 0) continue
      const kernel = this.kernels[Math.floor(at / bins)]
      const bin = at % bins
      let others = 1 / bins - kernel[0]
      for (let step = Math.max(-bin, 1 - kernel.length); step < kernel.length && bin + step < bins; step++)
        others += kernel[Math.abs(step)] * counts[at + step]
      total += counts[at] * Math.log(others)
    }
    return total
  }

  /** The gain from taking max(0, wait - outside) off each latency. Requests that left together prove nothing. */
  gain(waits: Float64Array, outside: number): number {
    const { durations, durationResolution } = this.baseline.served
    const counts = this.loggedCounts.slice()
    let total = 0
    for (let k = 0; k < waits.length; k++) {
      if (waits[k] <= outside) continue
      const own = durations[k] - waits[k] + outside
      if (own < -durationResolution / 2) total += impossible
      else if (outside === 0 || Math.abs(durations[k] - waits[k]) > durationResolution / 2 + sameInstant) {
        counts[this.loggedBins[k]]--
        counts[this.binOf(k, own)]++
        total += this.jacobian - this.loggedJacobians[k]
      }
    }
    return total + this.logDensity(counts) - this.logged
  }

  /** The gain from dividing each latency by the baseline's curve. */
  smoothGain(): number {
    const { served, curve, offset } = this.baseline
    const counts = new Float64Array(this.loggedCounts.length)
    let total = 0
    for (let k = 0; k < curve.length; k++) {
      counts[this.binOf(k, (served.durations[k] + offset) * Math.exp(-curve[k]) - offset)]++
      total += this.jacobian - curve[k] - this.loggedJacobians[k]
    }
    return total + this.logDensity(counts) - this.logged
  }
}

/** Log-likelihoods within this of the best are not ruled out. */
const outsideSlack = 3

/** Scores every count of workers, or only the one that is given. */
export function scanPools(baseline: Baseline, random: Random, given?: number): PoolScan {
  const { served, found } = baseline
  const score = new OwnTimeScore(baseline, random)
  const maxOutside = sampleQuantile(served.durations.slice(), 0.1)
  const profile = (workers: number, steps: number): PoolScore[] => {
    const waits = untilFree(served, workers)
    const waiting = waits.reduce((total, wait) => total + +(wait > 0), 0)
    const overtaking = waits.reduce((total, wait, k) => total + +(wait > served.durations[k]), 0)
    const hopeless = overtaking > 20 + 0.2 * waiting
    return range(0, hopeless ? 1 : steps)
      .map((step) => maxOutside * (step / steps) ** (steps > 3 ? 1.5 : 1))
      .map((outside) => ({ workers, outside, gain: hopeless ? impossible * overtaking : score.gain(waits, outside) }))
  }
  const top = (list: PoolScore[]): PoolScore => list.reduce((a, b) => (b.gain > a.gain ? b : a))
  const tried = new Map<number, PoolScore>()
  const attempt = (workers: number): unknown => tried.has(workers) || tried.set(workers, top(profile(workers, 3)))

  const never = countQuantile(found, 1) + 1
  const stride = (workers: number): number => Math.ceil(workers / 24)
  if (given) attempt(given)
  else {
    for (let workers = 1; workers < never; workers += stride(workers)) attempt(workers)
    attempt(never)
    const { workers } = top([...tried.values()])
    range(Math.max(1, workers - stride(workers)), Math.min(never, workers + stride(workers) + 1)).forEach(attempt)
  }
  const fine = profile(top([...tried.values()]).workers, 24)
  const peak = top(fine).gain
  const plausible = fine.filter(({ gain }) => gain >= peak - outsideSlack)
  // Little time outside is the common case, so more is believed only for a clear gain.
  const best = fine.find(({ gain }) => gain >= peak - 0.5) ?? fine[0]
  return {
    scores: [...tried.set(best.workers, best).values()].sort((a, b) => a.workers - b.workers),
    best,
    gainWithoutOutside: fine[0].gain,
    outsideRange: [plausible[0].outside, plausible[plausible.length - 1].outside],
    smoothGain: Math.max(0, score.smoothGain() - knotsOf(found).length),
  }
}
