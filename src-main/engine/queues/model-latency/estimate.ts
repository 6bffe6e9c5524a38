/**
 * A traffic model's latency on a server that no solver fits. A plain simulation is noisy however long it is, because
 * rare bursts decide the result. So the same requests also go through a control queue that is solved exactly, and each
 * simulated request is weighted so that its level of waiting in the control queue gets its exact share
 * (post-stratification). How often and how far a queue builds up is then exact, and the simulation only tells what the
 * server makes of it. This is an approximation: the stream has more bursts than the model, and a wait is taken to
 * depend on the traffic before it through the control queue's wait alone.
 */
import { workRateOf, type Server } from '@shared/server'
import { range } from '../../linalg/vector'
import { simulateWaits } from '../../simulation/simulate'
import { queueSizes } from '../../simulation/stations'
import { controlLevels, levelCount, type ControlLevels } from './control'
import { Histogram } from './histogram'
import { minInLevel, sampleOf, scrambled, type Sample } from './sample'
import { indexAt, type ModelStream } from './stream'
import type { DrawnWork } from './work'

/** In the unit of the work. */
export interface ModelLatency {
  mean: number
  meanWait: number
  quantile(level: number): number
  waitQuantile(level: number): number
}

/** The min number of ordinary requests to simulate. However they spread, some level then has enough to lend. */
const minCount = 10_000

/** The weighted requests. The latencies begin as the own times, and a request that waits moves its weight up. */
class Tally {
  readonly waits: Histogram
  readonly latencies: Histogram
  meanWait = 0

  constructor(
    private readonly drawn: DrawnWork,
    private readonly sample: Sample,
    private readonly exact: ControlLevels,
  ) {
    this.waits = new Histogram(drawn.meanOwn)
    this.latencies = new Histogram(drawn.meanOwn)
    this.latencies.merge(drawn.ownTimes)
  }

  /** Counts a request for a level. Its wait is stretched as its control wait must be to reach a place in that level. */
  add(request: number, level: number, weight: number): void {
    const { drawn, sample, exact } = this
    let wait = sample.waits[request]
    if (wait === 0 || weight === 0) return
    const own = drawn.work[request] + (drawn.outside ? drawn.outside[request] : 0)
    this.latencies.add(own, -weight)
    const controlWait = sample.controlWaits[request]
    if (level > 0 && controlWait >= 1)
      wait *= (exact.meanWaits[level] + (exact.widths[level] * scrambled(request)) / 4294967296) / controlWait
    this.meanWait += weight * wait
    this.waits.add(wait, weight)
    this.latencies.add(own + wait, weight)
  }

  /** Counts every request for its own level, with its weight multiplied by that level's factor. */
  addAll(factors: Float64Array): void {
    const { levels, weights } = this.sample
    for (let k = 0; k < levels.length; k++) this.add(k, levels[k], weights[k] * factors[levels[k]])
  }
}

/**
 * The share of the stream that a latency needs, from the control queue's p99.9 wait in mean own times. Own times are
 * counted exactly, so the less of a latency is waiting, the less of the noise reaches it.
 */
const shareNeeded = (wait: number): number => 2 * (wait / (wait + 5)) ** 2

/**
 * The server must have no queue limit, and `utilization` must be under 1. With `latencyOnly` it is quicker where little
 * waits; the waits themselves are then rough, and the result is less smooth in the utilisation. An `effort` under 1 then
 * takes that share of the requests.
 */
export function modelLatency(
  stream: ModelStream,
  server: Server,
  utilization: number,
  { latencyOnly = false, effort = 1 } = {},
): ModelLatency {
  if (server.queueLimit !== null) throw new RangeError('The control queue cannot stand for a queue with a limit.')
  const { drawn } = stream
  const exact = controlLevels(stream, utilization)
  const unit = drawn.meanWork / workRateOf(server)
  // Each node's own queue is served that many times as slowly as the control queue.
  const longWait = exact.meanWaits[indexAt(exact.shares, 0.999)] * unit * queueSizes(server).length
  const { length } = stream.gaps
  const forced = stream.bursts?.forced ?? 0
  const needed = Math.max(
    minCount,
    Math.ceil((length - forced) * effort * Math.min(1, shareNeeded(longWait / drawn.meanOwn))),
  )
  const count = latencyOnly ? Math.min(length, forced + needed) : length
  const sample = sampleOf(stream, { utilization, unit, exact }, count)
  const { arrivals, weights, counts, totals, lent } = sample
  const demands = { work: drawn.work.subarray(0, count), outside: drawn.outside?.subarray(0, count) }
  simulateWaits(server, { arrivals, ...demands }, sample.waits)

  const tally = new Tally(drawn, sample, exact)
  const filled = range(0, levelCount).filter((level) => counts[level] >= minInLevel)
  const factors = new Float64Array(levelCount)
  exact.shares.forEach((share, level) => {
    if (counts[level] >= minInLevel) return void (factors[level] = share / totals[level])
    const lender = filled.reduce((a, b) => (Math.abs(b - level) < Math.abs(a - level) ? b : a))
    const borrowed = lent.subarray(lender * minInLevel, (lender + 1) * minInLevel)
    const total = borrowed.reduce((sum, request) => sum + weights[request], 0)
    for (const request of borrowed) tally.add(request, level, (share * weights[request]) / total)
  })
  tally.addAll(factors)
  const { meanWait, latencies, waits } = tally
  return {
    mean: drawn.meanOwn + meanWait,
    meanWait,
    quantile: (level) => latencies.timeUnder(1 - level),
    waitQuantile: (level) => waits.timeUnder(1 - level),
  }
}
