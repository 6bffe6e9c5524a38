/** Random draws from a scenario's distributions and arrival processes. */
import {
  isRenewal,
  type BoxmaCohenDistribution,
  type Distribution,
  type NBurstProcess,
  type Process,
} from '@shared/distributions'
import { diagonalOf, entry } from '../linalg/matrix'
import { range, sum, type Vector } from '../linalg/vector'
import { refuseSilence, toMap, toPh } from '../models/convert'
import { interarrivalDistribution, renewal, type MarkovArrivals } from '../models/map'
import { onPeriod, sourceShares } from '../models/n-burst'
import type { Random } from './random'

/** Each call gives the next interarrival time or service time. */
export interface Sampler {
  (): number
  /** The same as one call for each entry, where that can be done faster. */
  fill?(values: Float64Array): void
}

/** An index drawn with probability proportional to its weight. `total` is the sum of the weights. */
export function drawIndex(weights: Vector, random: Random, total = 1): number {
  let rest = random.uniform() * total
  for (let i = 0; i < weights.length; i++) if ((rest -= weights[i]) < 0) return i
  return weights.findLastIndex((weight) => weight > 0)
}

/** Successive interarrival times of a MAP, from `phase` or else from the phase just after a typical arrival. */
export function mapSampler(
  map: MarkovArrivals,
  random: Random,
  phase = drawIndex(interarrivalDistribution(map).alpha, random),
): Sampler {
  return mapSamplers(map, random)(phase)
}

/**
 * Prepares a MAP once. The result fills `gaps` with successive interarrival times from `phase` on, and `phases` with the
 * phase just after each arrival. It returns the last phase.
 */
export function mapFiller(
  map: MarkovArrivals,
  random: Random,
): (phase: number, gaps: Float64Array, phases?: Uint16Array) => number {
  const n = map.D0.rows
  const stays = diagonalOf(map.D0).map((rate) => -1 / rate)
  // Each phase's moves, likeliest first; a target of n or more stands for an arrival.
  const moves = range(0, n).map((i) => {
    const rateTo = (j: number): number => (j >= n ? entry(map.D1, i, j - n) : entry(map.D0, i, j))
    const targets = range(0, 2 * n)
      .filter((j) => j !== i && rateTo(j) > 0)
      .sort((a, b) => rateTo(b) - rateTo(a))
    return { targets, shares: targets.map((j) => rateTo(j) * stays[i]) }
  })
  // Flat typed arrays, with each phase's moves from `starts[phase]` on, keep the loop below free of objects.
  const targets = Int32Array.from(moves.flatMap((phase) => phase.targets))
  const shares = Float64Array.from(moves.flatMap((phase) => phase.shares))
  const starts = new Int32Array(n + 1)
  moves.forEach((phase, i) => (starts[i + 1] = starts[i] + phase.targets.length))
  return (phase, gaps, phases) => {
    for (let k = 0, gap = 0; k < gaps.length;) {
      gap -= stays[phase] * Math.log(random.uniform())
      let move = starts[phase]
      const last = starts[phase + 1] - 1
      if (move < last) for (let rest = random.uniform(); move < last && (rest -= shares[move]) >= 0;) move++
      phase = targets[move]
      if (phase < n) continue
      phase -= n
      if (phases) phases[k] = phase
      gaps[k++] = gap
      gap = 0
    }
    return phase
  }
}

/** Prepares a MAP once, for many samplers that each start from a phase of their own. */
export function mapSamplers(map: MarkovArrivals, random: Random): (phase: number) => Sampler {
  const fillFrom = mapFiller(map, random)
  const one = new Float64Array(1)
  return (phase) => {
    const fill = (gaps: Float64Array): void => void (phase = fillFrom(phase, gaps))
    const next = (): number => {
      fill(one)
      return one[0]
    }
    return Object.assign(next, { fill })
  }
}

/** Gamma with rate 1 and a shape of at least 1 (Marsaglia and Tsang 2000). */
function drawGamma(shape: number, random: Random): number {
  const d = shape - 1 / 3
  for (;;) {
    const x = random.normal()
    const v = (1 + x / Math.sqrt(9 * d)) ** 3
    if (v > 0 && -random.exponential() < 0.5 * x * x + d * (1 - v + Math.log(v))) return d * v
  }
}

/** Gamma with the given mean and squared coefficient of variation; a constant when that is 0. */
export function gammaSampler(mean: number, scv: number, random: Random): Sampler {
  if (scv < 1e-9) return () => mean
  if (scv === 1) return () => mean * random.exponential()
  if (scv < 1) return () => mean * scv * drawGamma(1 / scv, random)
  // A shape under 1 is reached from the shape above it: Gamma(a) = Gamma(a + 1) U^(1/a).
  return () => mean * scv * drawGamma(1 / scv + 1, random) * random.uniform() ** scv
}

/** Nossenson and Attiya's equation 1 is a Lomax distribution whose scale is Gamma(2 - nu, s), with an atom at zero. */
function boxmaCohenSampler({ nu, s, delta }: BoxmaCohenDistribution, random: Random): Sampler {
  return () => {
    if (delta < 1 && random.uniform() > delta) return 0
    const scale = (drawGamma(3 - nu, random) * random.uniform() ** (1 / (2 - nu))) / s
    return scale * Math.expm1(random.exponential() / nu)
  }
}

/** Follows the number of sources in each state, so it needs no matrix and suits any size. */
export function nBurstSampler(process: NBurstProcess, random: Random, start: 'random' | 'all-off' = 'random'): Sampler {
  const { alpha: entering, exits } = onPeriod(process)
  const off = process.phases
  const leaving = Float64Array.of(...exits, 1 / process.meanOff)
  const counts = new Float64Array(off + 1)
  const shares = sourceShares(process)
  for (let source = 0; source < process.sources; source++)
    counts[start === 'random' ? drawIndex(shares, random) : off]++
  const flows = leaving.map((rate, state) => rate * counts[state])
  return () => {
    for (let gap = 0; ;) {
      const switching = sum(flows)
      const total = switching + (process.sources - counts[off]) * process.peakRate
      gap += random.exponential() / total
      if (random.uniform() * total >= switching) return gap
      const from = drawIndex(flows, random, switching)
      const to = from === off ? drawIndex(entering, random) : off
      flows[from] = leaving[from] * --counts[from]
      flows[to] = leaving[to] * ++counts[to]
    }
  }
}

export function distributionSampler(distribution: Distribution, random: Random): Sampler {
  if (distribution.kind === 'exponential') return () => random.exponential() / distribution.rate
  if (distribution.kind === 'moments' && distribution.scv === 0) return () => distribution.mean
  if (distribution.kind === 'pareto')
    return () => distribution.location * Math.exp(random.exponential() / distribution.shape)
  if (distribution.kind === 'boxma-cohen') return boxmaCohenSampler(distribution, random)
  return mapSampler(renewal(toPh(distribution)), random)
}

/** Successive interarrival times of any arrival process. */
export function gapSampler(process: Process, random: Random): Sampler {
  refuseSilence(process)
  if (isRenewal(process)) return distributionSampler(process, random)
  return process.kind === 'map' ? mapSampler(toMap(process), random) : nBurstSampler(process, random)
}

/** Draws between two reports of progress. */
const stride = 65_536

/** `count` successive draws. `done` is told the share drawn so far. */
export function drawn(sampler: Sampler, count: number, done: (share: number) => void = () => {}): Float64Array {
  const values = new Float64Array(count)
  for (let from = 0; from < count; from += stride) {
    done(from / count)
    const part = values.subarray(from, from + stride)
    if (sampler.fill) sampler.fill(part)
    else for (let k = 0; k < part.length; k++) part[k] = sampler()
  }
  return values
}
