/**
 * The signature of waiting: auxiliary statistics that are computed alike on the log and on a simulation of a candidate server,
 * and the distance between the two. This is indirect inference. The statistics need not be a true model of anything;
 * they only have to differ between servers.
 *
 * They are regression coefficients, for light and for heavy endpoints. Four responses (log latency, its scatter, the
 * share of those in flight that a request overtakes, and the spacing of departures) are regressed on the number found
 * in flight and on the work offered before and after. Each run of requests has its own intercept, so a wandering speed
 * drops out. Differences are whitened by their covariance over blocks of the log.
 */
import { dot, range } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { knotsOf, slowLevel, type Baseline } from './baseline'
import { nearbyWork, weightsOf } from './offered-work'
import { countQuantile, emptyOrdering, orderingOf, type Ordering, type Timeline } from './timeline'
import { cholesky, sandwichFactor, solveFactored, solveLower, WithinRegression } from './within-regression'

export interface Reading {
  /** From the log's signature, in standard errors. For the true server, each entry is about standard normal. */
  difference: Float64Array
  /** For light and heavy endpoints, the mean and standard deviation of the quiet requests' excess. */
  quiet: { count: number; mean: number; spread: number }[]
  /** How much higher the mean log latency of all requests is than the quiet ones', each weighted by its typical time. */
  waiting: number
  /** The correlation of successive requests' log latencies that the regression leaves. */
  correlation: number
}

const responses = 4
/** The responses after the first are compared in this many regressors alone. */
const leading = 4
/** Pulls a simulation's coefficients towards the log's where it has few requests, as a share of the log's weight. */
const ridge = 0.02

const logCounts = Float64Array.from({ length: 4096 }, (_, n) => Math.log1p(n))

export class Signature {
  /** The log's own reading. */
  readonly logged: Reading
  private readonly timeline: Timeline
  private readonly ordering: Ordering
  private readonly quietUpTo: number
  private readonly weights: Float64Array
  private readonly knots: number[]
  /** The columns that hold a curve's pieces; the others never change. */
  private readonly knotColumns: number[]
  private readonly regressors: number
  private readonly width: number
  /** For each request, its regressors and then its responses. */
  private readonly rows: Float64Array
  /** For each request: 0 if it is light, 1 if heavy, and -1 if it is not scored. */
  private readonly classes: Int8Array
  private readonly block: number
  private readonly spacingOffset: number
  /** For each class, the log's slopes and intercept of log latency, round which the scatter is taken. */
  private lines = [0, 1].map(() => ({ slopes: new Float64Array(0) as Float64Array, intercept: 0 }))
  private readonly fits: { gram: Float64Array; factor: Float64Array; coefficients: Float64Array[] }[]
  private readonly whitener: Float64Array

  /** `byNode` counts the requests on each node apart, which suits only a balancer that does not watch the nodes. */
  constructor(
    private readonly baseline: Baseline,
    byNode: boolean,
  ) {
    const { served, segments, heavy, concurrency } = baseline
    const { arrivals, durations, endpoints } = served
    const { length } = arrivals
    this.timeline = byNode ? served : { arrivals, durations, nodes: new Uint16Array(length), nodeCount: 1 }
    this.ordering = orderingOf(this.timeline, emptyOrdering(length))
    this.quietUpTo = countQuantile(this.ordering.found, 0.3)
    this.classes = new Int8Array(length).map((_, k) => heavy[endpoints[k]])
    const perTick = (served.timestampResolution * concurrency) / mean(durations)
    this.block = Math.ceil(Math.max(32, 3 * concurrency, 2 * perTick))

    // A slow period's edges are blurred, and its queue takes a while to drain.
    for (const { from, to, level } of segments)
      if (level > slowLevel) this.classes.fill(-1, Math.max(0, from - this.block), to + 2 * this.block)

    const { weights, ownTime } = weightsOf(baseline)
    this.weights = weights
    const offered = (multiple: number, side: 'before' | 'after', nodes?: Uint16Array): Float64Array =>
      nearbyWork(arrivals, weights, multiple * Math.max(ownTime, served.timestampResolution), side, nodes)
    const { nodes, nodeCount } = this.timeline
    const fixed = [offered(0.4, 'after', nodes), offered(0.4, 'before', nodes), offered(3, 'before', nodes)]
    if (nodeCount > 1) fixed.push(offered(1, 'before'))
    const [first, ...others] = knotsOf(this.ordering.found)
    this.knots = [first, ...others.splice(others.length >> 1, 1), ...others]
    this.knotColumns = this.knots.map((_, k) => (k < 2 ? k : k + fixed.length))
    this.regressors = this.knots.length + fixed.length
    this.width = this.regressors + responses
    this.rows = new Float64Array(length * this.width)
    fixed.forEach((values, column) => {
      for (let k = 0; k < length; k++) this.rows[k * this.width + Math.min(2, this.knots.length) + column] = values[k]
    })
    this.spacingOffset = Math.max(
      2 * served.durationResolution,
      (0.2 * mean(durations) * nodeCount) / (1 + concurrency),
    )

    this.lines = this.regress(durations).fits.map((fit, group) => {
      const slopes = fit.coefficients()
      const members = range(0, length).filter((k) => this.classes[k] === group)
      const rest = members.map((k) => this.rows[k * this.width + this.regressors] - dot(slopes, this.rowOf(k)))
      return { slopes, intercept: members.length > 0 ? mean(rest) : 0 }
    })
    const { fits, runMeans } = this.regress(durations)
    this.fits = fits.map((fit) => ({
      gram: fit.gram(),
      factor: cholesky(fit.gram(), this.regressors),
      coefficients: range(0, responses).map((response) => fit.coefficients(response)),
    }))
    this.whitener = sandwichFactor(this.blockScores(runMeans))
    this.logged = this.read(durations)
  }

  private rowOf(k: number): Float64Array {
    return this.rows.subarray(k * this.width, (k + 1) * this.width)
  }

  /** Fills in the columns that depend on the latencies. */
  private fillRows(durations: Float64Array): void {
    const { rows, width, regressors, knots, knotColumns, classes, lines, spacingOffset } = this
    const { served, offset, typical, levels, spread } = this.baseline
    const { found, overtaken, spacing } = orderingOf({ ...this.timeline, durations }, this.ordering)
    for (let k = 0, at = 0; k < durations.length; k++, at += width) {
      if (classes[k] < 0) continue
      const endpoint = served.endpoints[k]
      const logCount = logCounts[Math.min(found[k], logCounts.length - 1)]
      for (let j = 0; j < knots.length; j++) rows[at + knotColumns[j]] = Math.max(0, logCount - knots[j])
      const excess = Math.max(-3 * spread[endpoint], Math.log(durations[k] + offset) - typical[endpoint] - levels[k])
      const { slopes, intercept } = lines[classes[k]]
      let residual = excess - intercept
      for (let j = 0; j < slopes.length; j++) residual -= slopes[j] * rows[at + j]
      rows[at + regressors] = excess
      rows[at + regressors + 1] = Math.abs(residual)
      rows[at + regressors + 2] = overtaken[k] / (found[k] + 1)
      rows[at + regressors + 3] = spacingOffset / (spacingOffset + spacing[k])
    }
  }

  private get runLength(): number {
    return 16 * this.block
  }

  private regress(durations: Float64Array): { fits: WithinRegression[]; runMeans: Float64Array[][] } {
    this.fillRows(durations)
    const { rows, width, classes, runLength } = this
    const fits = [0, 1].map(() => new WithinRegression(this.regressors, responses))
    const runMeans: Float64Array[][] = []
    for (let from = 0; from < classes.length; from += runLength) {
      const to = Math.min(classes.length, from + runLength)
      for (let k = from; k < to; k++) if (classes[k] >= 0) fits[classes[k]].add(rows, k * width)
      runMeans.push(fits.map((fit) => fit.endRun()))
    }
    return { fits, runMeans }
  }

  /** Lays out, for each class and response, the compared entries of a vector over the regressors. */
  private entries(vectorOf: (group: number, response: number) => Float64Array): Float64Array {
    return Float64Array.from(
      [0, 1].flatMap((group) =>
        range(0, responses).flatMap((response) => [
          ...solveLower(this.fits[group].factor, vectorOf(group, response)).subarray(0, response ? leading : undefined),
        ]),
      ),
    )
  }

  /** Each block's sum of scores, and each entry's variance if the residuals were alike and independent. */
  private blockScores(runMeans: Float64Array[][]): { scores: Float64Array[]; plainVariances: number[] } {
    const { classes, block, regressors, runLength } = this
    const squares = [0, 1].map(() => new Float64Array(responses))
    const counts = [1e-9, 1e-9]
    const scores = range(0, Math.ceil(classes.length / block)).map((index) => {
      const sums = [0, 1].map(() => range(0, responses).map(() => new Float64Array(regressors)))
      for (let k = index * block; k < Math.min(classes.length, (index + 1) * block); k++) {
        const group = classes[k]
        if (group < 0) continue
        counts[group]++
        const means = runMeans[Math.floor(k / runLength)][group]
        const row = this.rowOf(k).map((value, column) => value - means[column])
        sums[group].forEach((sum, response) => {
          const residual = row[regressors + response] - dot(this.fits[group].coefficients[response], row)
          squares[group][response] += residual ** 2
          for (let j = 0; j < regressors; j++) sum[j] += row[j] * residual
        })
      }
      return this.entries((group, response) => sums[group][response])
    })
    const plainVariances = squares.flatMap((own, group) =>
      [...own].flatMap((total, response) =>
        range(0, regressors)
          .slice(0, response ? leading : undefined)
          .map(() => total / counts[group]),
      ),
    )
    return { scores, plainVariances }
  }

  /** The signature of the logged arrivals with these latencies. */
  read(durations: Float64Array): Reading {
    const { regressors } = this
    const { fits, runMeans } = this.regress(durations)
    const times = (matrix: Float64Array, vector: Float64Array): Float64Array =>
      vector.map((_, i) => dot(matrix.subarray(i * regressors, (i + 1) * regressors), vector))
    const grams = fits.map((fit) => fit.gram())
    const factors = grams.map((gram, group) =>
      cholesky(
        gram.map((value, at) => value + ridge * this.fits[group].gram[at]),
        regressors,
      ),
    )
    const differences = this.entries((group, response) => {
      const { gram, coefficients } = this.fits[group]
      const expected = times(grams[group], coefficients[response])
      const score = fits[group].moments(response).map((value, j) => value - expected[j])
      return times(gram, solveFactored(factors[group], score))
    })
    return { difference: solveLower(this.whitener, differences), ...this.summaries(runMeans) }
  }

  private summaries(runMeans: Float64Array[][]): Omit<Reading, 'difference'> {
    const { rows, width, regressors, classes, lines, runLength, ordering, quietUpTo } = this
    const quiet = [0, 1].map(() => ({ count: 0, sum: 0, squares: 0 }))
    const previous = new Float64Array(this.timeline.nodeCount)
    let [products, squares] = [0, 1e-12]
    const all = { weight: 1e-12, sum: 0 }
    const calm = { weight: 1e-12, sum: 0 }
    for (let k = 0, at = 0; k < classes.length; k++, at += width) {
      if (classes[k] < 0) continue
      const excess = rows[at + regressors]
      const means = runMeans[Math.floor(k / runLength)][classes[k]]
      const { slopes } = lines[classes[k]]
      let residual = excess - means[regressors]
      for (let j = 0; j < regressors; j++) residual -= slopes[j] * (rows[at + j] - means[j])
      products += residual * previous[this.timeline.nodes[k]]
      squares += residual * residual
      previous[this.timeline.nodes[k]] = residual
      all.weight += this.weights[k]
      all.sum += this.weights[k] * excess
      if (ordering.found[k] > quietUpTo) continue
      calm.weight += this.weights[k]
      calm.sum += this.weights[k] * excess
      quiet[classes[k]].count++
      quiet[classes[k]].sum += excess
      quiet[classes[k]].squares += excess * excess
    }
    return {
      quiet: quiet.map(({ count, sum, squares }) => {
        const average = sum / Math.max(1, count)
        return { count, mean: average, spread: Math.sqrt(Math.max(1e-6, squares / Math.max(1, count) - average ** 2)) }
      }),
      waiting: all.sum / all.weight - calm.sum / calm.weight,
      correlation: products / squares,
    }
  }
}
