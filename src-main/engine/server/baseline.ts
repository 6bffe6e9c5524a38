/**
 * What can be said of a log before any server is supposed. The log of a request's latency is taken as
 *
 *     its endpoint's typical value + the level of its period + a curve in the number that it found in flight + noise.
 *
 * The curve and the levels are fitted in turn. A slow period raises the number in flight too, but within it latency
 * does not depend on that number, and that tells it from a queue.
 */
import { clamp } from '@shared/clamp'
import { dot, range } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { segmentsOf, type Segment } from './levels'
import { gather, rowsWhere, type Served } from './log'
import { countQuantile, inFlightAtArrival } from './timeline'
import { WithinRegression } from './within-regression'

export interface Baseline {
  served: Served
  /** The requests that each one found in flight on its node. */
  found: Int32Array
  /** A request is quiet if it found no more than this. Quiet requests show own times best. */
  quietUpTo: number
  /** The mean number in flight on all nodes together, as arrivals see it. */
  concurrency: number
  /** Seconds added to a time before its log is taken, so that rounding does not dominate short ones. */
  offset: number
  /** For each endpoint, the mean log latency of its quiet requests. */
  typical: Float64Array
  /** For each endpoint, the standard deviation round that. */
  spread: Float64Array
  /** For each endpoint, 1 if it is among the heavier ones. A queue delays light and heavy requests differently. */
  heavy: Uint8Array
  segments: Segment[]
  /** For each request, the level of its segment. */
  levels: Float64Array
  /** For each request, its log latency less its endpoint's typical value and its level. */
  excess: Float64Array
  /** For each request, the part of its excess that the curve explains. */
  curve: Float64Array
}

/** A segment whose level is above this is a slow period. */
export const slowLevel = Math.log(1.4)

/** Where a curve in log(1 + n) bends: at quantiles of the numbers found, and first at 0. */
export function knotsOf(found: Int32Array): number[] {
  const levels = [0.35, 0.65, 0.85, 0.96].filter((level) => (1 - level) * found.length >= 60)
  const top = countQuantile(found, Math.max(0, 1 - 30 / found.length))
  const knots = levels.map((level) => countQuantile(found, level)).filter((knot) => knot < top)
  return [...new Set([0, ...knots])].map(Math.log1p)
}

/** Each endpoint's mean of the counted values. One with few of them is drawn towards its `prior`. */
export function endpointMeans(
  { endpoints, endpointCount }: Pick<Served, 'endpoints' | 'endpointCount'>,
  valueOf: (request: number) => number,
  counts: (request: number) => boolean = () => true,
  prior: { weight: number; meanOf: (endpoint: number) => number } = { weight: 1e-9, meanOf: () => 0 },
): Float64Array {
  const sums = new Float64Array(endpointCount)
  const sizes = new Float64Array(endpointCount)
  for (let k = 0; k < endpoints.length; k++) {
    if (!counts(k)) continue
    sums[endpoints[k]] += valueOf(k)
    sizes[endpoints[k]]++
  }
  return sums.map((sum, endpoint) => (sum + prior.weight * prior.meanOf(endpoint)) / (sizes[endpoint] + prior.weight))
}

/** Splits the endpoints by latency where the requests divide most evenly, unless one side would be small. */
function heavyEndpoints({ endpoints, endpointCount }: Served, means: Float64Array): Uint8Array {
  const counts = new Float64Array(endpointCount)
  for (let k = 0; k < endpoints.length; k++) counts[endpoints[k]]++
  let [above, bestBalance, cut] = [0, Math.max(200, 0.1 * endpoints.length), Infinity]
  for (const endpoint of range(0, endpointCount).sort((a, b) => means[b] - means[a])) {
    above += counts[endpoint]
    const balance = Math.min(above, endpoints.length - above)
    if (balance > bestBalance) [bestBalance, cut] = [balance, means[endpoint]]
  }
  return Uint8Array.from(means, (value) => +(value >= cut))
}

/** For each request, the value of the curve that fits `values` within the given runs. It is 0 with none in flight. */
function fitCurve(
  values: Float64Array,
  found: Int32Array,
  knots: number[],
  classes: Uint8Array,
  runs: Segment[],
): Float64Array {
  const rows = range(0, countQuantile(found, 1) + 1).map((n) =>
    Float64Array.from([...knots.map((knot) => Math.max(0, Math.log1p(n) - knot)), 0]),
  )
  const fits = [0, 1].map(() => new WithinRegression(knots.length, 1))
  for (const { from, to } of runs) {
    for (let k = from; k < to; k++) {
      rows[found[k]][knots.length] = values[k]
      fits[classes[k]].add(rows[found[k]])
    }
    fits.forEach((fit) => fit.endRun())
  }
  const curves = fits.map((fit) => fit.coefficients()).map((slopes) => rows.map((row) => dot(slopes, row)))
  return values.map((_, k) => curves[classes[k]][found[k]])
}

export function baselineOf(served: Served): Baseline {
  const { durations, endpoints, nodeCount } = served
  const { length } = durations
  const found = inFlightAtArrival(served)
  const concurrency = nodeCount * mean(found)
  const offset = Math.max(
    served.durationResolution,
    0.02 * sampleQuantile(durations.slice(), 0.5),
    1e-4 * mean(durations),
  )
  const logs = durations.map((duration) => Math.log(duration + offset))
  const means = endpointMeans(served, (k) => logs[k])
  const heavy = heavyEndpoints(served, means)
  const classes = new Uint8Array(length).map((_, k) => heavy[endpoints[k]])
  const centred = logs.map((value, k) => value - means[endpoints[k]])

  const cell = Math.ceil(clamp(2 * concurrency, 20, length))
  let segments = range(0, Math.ceil(length / (8 * cell))).map((k) => ({
    from: 8 * cell * k,
    to: Math.min(length, 8 * cell * (k + 1)),
    level: 0,
  }))
  const knots = knotsOf(found)
  let curve: Float64Array = centred
  for (let round = 0; round < 3; round++) {
    const fitted = (curve = fitCurve(centred, found, knots, classes, segments))
    const shifts = endpointMeans(served, (k) => fitted[k])
    segments = segmentsOf(
      centred.map((value, k) => value - fitted[k] + shifts[endpoints[k]]),
      cell,
    )
  }
  const levels = new Float64Array(length)
  for (const { from, to, level } of segments) levels.fill(level, from, to)

  const quietUpTo = countQuantile(found, 0.3)
  const isQuiet = (k: number): boolean => found[k] <= quietUpTo
  const quiet = rowsWhere(length, isQuiet)
  const ofQuiet = (values: Float64Array): Float64Array => gather(values, quiet, new Float64Array(quiet.length))
  const quietCurve = mean(ofQuiet(curve))
  const overall = endpointMeans(served, (k) => logs[k] - levels[k] - curve[k] + quietCurve)
  const typical = endpointMeans(served, (k) => logs[k] - levels[k], isQuiet, { weight: 20, meanOf: (e) => overall[e] })
  const excess = logs.map((value, k) => value - levels[k] - typical[endpoints[k]])
  const pooled = mean(ofQuiet(excess).map((value) => value ** 2))
  const spread = endpointMeans(served, (k) => excess[k] ** 2, isQuiet, { weight: 10, meanOf: () => pooled }).map(
    (variance) => Math.max(0.02, Math.sqrt(variance)),
  )
  return { served, found, quietUpTo, concurrency, offset, typical, spread, heavy, segments, levels, excess, curve }
}

/** Numbers each request's group: a frequent endpoint is a group, and so are the rare light ones and the rare heavy ones. */
export function groupsOf({ served: { endpoints, endpointCount }, heavy }: Baseline): {
  groups: Uint8Array
  groupCount: number
} {
  const counts = new Float64Array(endpointCount)
  for (let k = 0; k < endpoints.length; k++) counts[endpoints[k]]++
  const frequent = range(0, endpointCount).filter((e) => counts[e] >= Math.max(250, 0.04 * endpoints.length))
  const numbers = heavy.map((own, endpoint) => (frequent.includes(endpoint) ? frequent.indexOf(endpoint) + 2 : own))
  return {
    groups: new Uint8Array(endpoints.length).map((_, k) => numbers[endpoints[k]]),
    groupCount: frequent.length + 2,
  }
}
