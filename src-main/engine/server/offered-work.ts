/**
 * The work that other requests offer near each request in time. It is reckoned from arrivals and endpoints alone, so
 * unlike the number in flight it does not rise when the server slows.
 */
import { clamp } from '@shared/clamp'
import { dot, range } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { searchSorted } from '../statistics/sort-order'
import type { Baseline } from './baseline'

/** Each request's typical own time, over the mean of them, and that mean in seconds. */
export function weightsOf({ served, typical, spread }: Baseline): { weights: Float64Array; ownTime: number } {
  const times = typical.map((value, endpoint) => Math.exp(value + Math.min(1, spread[endpoint] ** 2 / 2)))
  const own = Float64Array.from(served.endpoints, (endpoint) => times[endpoint])
  const ownTime = mean(own)
  return { weights: own.map((time) => time / ownTime), ownTime }
}

/**
 * log(1 + the sum of the weights that arrived before each request, or after it, each decayed by exp(-seconds / scale)).
 * With `nodes`, only those on its own node count.
 */
export function nearbyWork(
  arrivals: Float64Array,
  weights: Float64Array,
  scale: number,
  side: 'before' | 'after',
  nodes?: Uint16Array,
): Float64Array {
  const { length } = arrivals
  const lastOn = new Map<number, number>()
  const sums = new Float64Array(length)
  for (let step = 0; step < length; step++) {
    const k = side === 'before' ? step : length - 1 - step
    const node = nodes?.[k] ?? 0
    const last = lastOn.get(node)
    if (last !== undefined)
      sums[k] = (sums[last] + weights[last]) * Math.exp(-Math.abs(arrivals[k] - arrivals[last]) / scale)
    lastOn.set(node, k)
  }
  return sums.map(Math.log1p)
}

/** `values` less their mean over each run of `length`. */
function centred(values: Float64Array, length: number): Float64Array {
  const result = values.slice()
  for (let from = 0; from < values.length; from += length) {
    const run = result.subarray(from, from + length)
    const level = mean(run)
    for (let k = 0; k < run.length; k++) run[k] -= level
  }
  return result
}

const shifts = 60

/** The sum of products, over the spread that it has when one series is rotated against the other. */
function standardised(a: Float64Array, b: Float64Array): number {
  const rotated = (by: number): number => dot(a.subarray(by), b) + dot(a.subarray(0, by), b.subarray(b.length - by))
  const chance = range(1, shifts + 1).map((k) => rotated(Math.floor((k * a.length) / (shifts + 1))) ** 2)
  return dot(a, b) / Math.sqrt(mean(chance) + 1e-18)
}

/**
 * How surely traffic causes latency, in standard errors. Latency must rise with the work offered just before a
 * request, and more than with a placebo: the work offered just after it ended, which cannot have delayed it. A slow
 * dependency, a noisy host or a daily cycle moves both alike.
 */
export function causalScore(baseline: Baseline, nodes?: Uint16Array): number {
  const { served, excess, spread, concurrency } = baseline
  const { arrivals, durations, endpoints, timestampResolution } = served
  const { weights, ownTime } = weightsOf(baseline)
  const block = Math.ceil(Math.max(40, 4 * concurrency, (2 * timestampResolution * concurrency) / mean(durations)))
  const latency = centred(
    excess.map((value, k) => clamp(value / spread[endpoints[k]], -3, 4)),
    10 * block,
  )
  const scores = [0.3, 1, 4].flatMap((multiple) => {
    const scale = Math.max(multiple * ownTime, timestampResolution / 2)
    const before = nearbyWork(arrivals, weights, scale, 'before', nodes)
    const after = nearbyWork(arrivals, weights, scale, 'after', nodes)
    const placebo = before.map((value, k) => {
      const end = arrivals[k] + durations[k] + timestampResolution
      let next = searchSorted(arrivals, end, true, k)
      while (nodes && next < nodes.length && nodes[next] !== nodes[k]) next++
      if (next === arrivals.length) return value
      return Math.log1p((Math.expm1(after[next]) + weights[next]) * Math.exp((end - arrivals[next]) / scale))
    })
    // A wide limit is met only at the highest loads, so those are also looked at alone.
    return [0, sampleQuantile(before.slice(), 0.85)].map((threshold) => {
      const above = (value: number): number => Math.max(0, value - threshold)
      const contrast = before.map((value, k) => above(value) - above(placebo[k]))
      return Math.min(standardised(latency, centred(before.map(above), 10 * block)), standardised(latency, contrast))
    })
  })
  return Math.max(...scores)
}
