/** What a closed load test of a server would measure with any number of users, by simulation. */
import { Refusal } from '@shared/refusal'
import { sizeOf, workRateOf, type Server } from '@shared/server'
import { formatCount } from '@shared/units'
import { range } from '../linalg/vector'
import { simulateClosed } from '../simulation/closed'
import { Random } from '../simulation/random'
import { rejected, type Demands, type Outcome } from '../simulation/requests'
import { drawn, gammaSampler } from '../simulation/sampling'
import { simulate } from '../simulation/simulate'
import { statisticOf, type Labels, type Statistic } from '../simulation/statistic'
import { mean } from '../statistics/moments'
import { quantileSelector } from '../statistics/quantiles'

/** `work`, `outside` and `classes` are a sample of requests, which are drawn whole and in random order. */
export interface LoadTestModel extends Demands {
  server: Server
  /** Of the sample's requests, for the statistics that pick some. */
  labels?: Labels
  /** The mean think time, in seconds. */
  thinkTime: number
  /** The think time's squared coefficient of variation, for a gamma distribution; 1 (exponential) by default. */
  thinkScv?: number
}

export interface PredictionOptions {
  /** The latency quantiles wanted; the median, p95 and p99 by default. */
  levels?: readonly Statistic[]
  seed?: number
  /** Requests measured in each simulation. */
  requests?: number
}

export interface LoadTestPrediction {
  /** Answered requests a second. */
  throughput: number
  /** Of the answered requests, in seconds. */
  meanLatency: number
  /** One for each of the `levels`. */
  quantiles: number[]
  /** Of the limit, from 0 to 1; null when the limit is unknown. */
  utilization: number | null
  rejectedShare: number
}

export interface ClosedPrediction extends LoadTestPrediction {
  users: number
}

export const maxUsers = 100_000
/** Open traffic closer to saturation than this takes too long to settle for a simulation to measure it. */
const maxOpenUtilization = 0.97

/** Every prediction of one predictor uses the same random draws, so that curves over users are smooth. */
export class LoadTestPredictor {
  /** Requests a second at which the server saturates; null when its limit is unknown. */
  readonly maxThroughput: number | null
  /**
   * The users at which the two bounds of a closed network meet: below it throughput grows
   * with users, and above it latency does. Null when the limit is unknown.
   */
  readonly kneeUsers: number | null
  private readonly levels: readonly Statistic[]
  private readonly seed: number
  private readonly draws: Draws
  /** The mean time from one request of a user to the next when nothing waits, in seconds. */
  private readonly cycle: number

  constructor(
    private readonly model: LoadTestModel,
    { levels = [0.5, 0.95, 0.99], seed = 1, requests = 100_000 }: PredictionOptions = {},
  ) {
    const meanWork = mean(model.work)
    if (!(meanWork > 0 && meanWork < Infinity))
      throw new Refusal('The requests take no measurable time, so nothing can be predicted; log finer durations.')
    if (!(model.thinkTime >= 0 && model.thinkTime < Infinity))
      throw new Refusal('The think time must be zero or more; correct it and try again.')
    this.levels = levels
    this.seed = seed
    this.draws = drawsOf(model, requests, seed)
    const speed = model.server.nodeSpeeds ? mean(model.server.nodeSpeeds) : 1
    this.cycle = model.thinkTime + meanWork / speed + (model.outside ? mean(model.outside) : 0)
    this.maxThroughput = model.server.limit.kind === 'unknown' ? null : usableWorkRate(model.server) / meanWork
    this.kneeUsers = this.maxThroughput === null ? null : this.maxThroughput * this.cycle
  }

  /** The steady state with this many users. */
  at(users: number): ClosedPrediction {
    if (!(Number.isInteger(users) && users >= 1 && users <= maxUsers))
      throw new Refusal(
        `The users must be a whole number from 1 to ${formatCount(maxUsers)}; correct it and try again.`,
      )
    const { length } = this.draws.work
    // Each user sends at least 5 requests before the measurement, 10 during it and 2 after it.
    const from = Math.max(Math.ceil(length / 20), 5 * users)
    const to = from + length * Math.ceil((10 * users) / length)
    const traffic = repeated(this.draws, from, to + 2 * users)
    const round = Math.max(this.cycle, users / (this.maxThroughput ?? Infinity))
    const starts = new Float64Array(users).map((_, user) => (user * round) / users)
    const run = simulateClosed(this.model.server, { ...traffic, users, starts }, { seed: this.seed })
    const { answered, rejectedShare, ...latency } = this.summarize(run, traffic.rows, from, to)
    // Little's law over the users, which has no error from the ends of the run.
    const sent = users / (this.model.thinkTime + answered * latency.meanLatency)
    return { users, ...this.ratesAt(sent * answered), ...latency, rejectedShare }
  }

  /**
   * Poisson arrivals at `rate` requests a second, which do not slow down when the server does. Null when the rate is
   * at or near saturation, where the queue would grow for as long as the traffic lasted.
   */
  open(rate: number): LoadTestPrediction | null {
    if (!(rate > 0 && rate < Infinity)) throw new Refusal('The rate must be above zero; correct it and try again.')
    const { server } = this.model
    if (server.queueLimit === null && rate > maxOpenUtilization * (this.maxThroughput ?? Infinity)) return null
    const { length } = this.draws.work
    // A queue under open traffic settles more slowly, so the draws are played four times, with fresh arrivals.
    const from = Math.ceil(length / 5)
    const demands = repeated(this.draws, from, from + 4 * length)
    const random = new Random(this.seed, 53)
    const gaps = demands.work.map(() => random.exponential())
    const scale = 1 / (rate * mean(gaps))
    let now = 0
    const arrivals = gaps.map((gap) => (now += gap * scale))
    const run = simulate(server, { ...demands, arrivals }, { seed: this.seed })
    const { answered, ...latency } = this.summarize(run, demands.rows, from, arrivals.length)
    return { ...this.ratesAt(rate * answered), ...latency }
  }

  private ratesAt(rate: number): Pick<LoadTestPrediction, 'throughput' | 'utilization'> {
    const { maxThroughput } = this
    if (maxThroughput === null) return { throughput: rate, utilization: null }
    const throughput = this.model.server.queueLimit === null ? Math.min(rate, maxThroughput) : rate
    return { throughput, utilization: Math.min(1, throughput / maxThroughput) }
  }

  private summarize(
    outcome: Outcome,
    rows: Float64Array,
    from: number,
    to: number,
  ): Omit<LoadTestPrediction, 'throughput' | 'utilization'> & { answered: number } {
    const [waits, latencies] = [outcome.waits, outcome.latencies].map((times) => times.subarray(from, to))
    const answers = new Float64Array(latencies.length)
    let count = 0
    for (let k = 0; k < latencies.length; k++) if (latencies[k] !== rejected) answers[count++] = latencies[k]
    const answered = count / latencies.length
    if (answered < 0.01)
      throw new Refusal('Over 99% of the requests would be rejected; use fewer users, or a longer think time.')
    const kept = answers.subarray(0, count)
    const meanLatency = mean(kept)
    const select = quantileSelector(kept)
    const quantiles = this.levels.map((statistic) => {
      if (typeof statistic === 'number') return select(statistic)
      const [endpoints, classes] = [this.model.labels?.endpoints, this.model.labels?.classes].map(
        (labels) => labels && rows.subarray(from, to).map((row) => labels[row]),
      )
      return statisticOf([{ waits, latencies, endpoints, classes }], statistic)
    })
    return { meanLatency, quantiles, rejectedShare: 1 - answered, answered }
  }
}

/** A balancer that ignores the nodes' state gives each an equal share, so the weakest node saturates first. */
function usableWorkRate(server: Server): number {
  const { limit, nodes, balancer, nodeSizes, nodeSpeeds } = server
  if (balancer !== 'round-robin' && balancer !== 'random') return workRateOf(server)
  const rates = range(0, nodes).map((node) => (nodeSizes?.[node] ?? sizeOf(limit)) * (nodeSpeeds?.[node] ?? 1))
  return nodes * rates.reduce((a, b) => Math.min(a, b))
}

/** `rows` are the requests' places in the model's sample. */
type Draws = Demands & { think: Float64Array; rows: Float64Array }

/** Every request of the sample is drawn equally often, and the means are the model's exactly, to leave less to luck. */
function drawsOf(
  { work, outside, classes, thinkTime, thinkScv = 1 }: LoadTestModel,
  count: number,
  seed: number,
): Draws {
  const rows = new Float64Array(count)
  for (let k = 0; k < count; k++) rows[k] = Math.floor(((k + 0.5) * work.length) / count)
  const order = new Random(seed, 51).shuffled(rows)
  function inOrder(values: Float64Array): Float64Array {
    const picked = new Float64Array(count)
    for (let k = 0; k < count; k++) picked[k] = values[order[k]]
    return withMean(picked, mean(values))
  }
  // Think times cost the most to draw, so each is used four times, at random places.
  const pauses = drawn(gammaSampler(1, thinkScv, new Random(seed, 52)), Math.ceil(count / 4))
  for (let k = 0; k < count; k++) rows[k] = pauses[k >> 2]
  return {
    rows: order,
    work: inOrder(work),
    outside: outside && inOrder(outside),
    classes: classes && Uint8Array.from(order, (row) => classes[row]),
    think: withMean(new Random(seed, 54).shuffled(rows), thinkTime),
  }
}

function withMean(values: Float64Array, wanted: number): Float64Array {
  const scale = wanted / (mean(values) || 1)
  for (let k = 0; k < values.length; k++) values[k] *= scale
  return values
}

/** The draws repeated to `length` entries, placed so that the first draw is at index `first`. */
function repeated({ work, outside, classes, think, rows }: Draws, first: number, length: number): Draws {
  function fill<Values extends Float64Array | Uint8Array>(values: Values, into: Values): Values {
    for (let at = (first % values.length) - values.length; at < length; at += values.length)
      into.set(values.subarray(Math.max(0, -at), length - at), Math.max(0, at))
    return into
  }
  return {
    rows: fill(rows, new Float64Array(length)),
    work: fill(work, new Float64Array(length)),
    outside: outside && fill(outside, new Float64Array(length)),
    classes: classes && fill(classes, new Uint8Array(length)),
    think: fill(think, new Float64Array(length)),
  }
}
