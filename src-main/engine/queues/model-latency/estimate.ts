/**
 * A traffic model's latency on a server that no solver fits. A plain simulation is noisy however long it is, because
 * rare bursts decide the result. So the same requests also go through a control queue that is solved exactly, and each
 * simulated request is weighted so that its level of waiting in the control queue gets its exact share
 * (post-stratification). How often and how far a queue builds up is then exact, and the simulation only tells what the
 * server makes of it. This is an approximation: the stream has more bursts than the model, and a wait is taken to
 * depend on the traffic before it through the control queue's wait alone.
 */
import { clamp } from '@shared/clamp'
import { workRateOf, type Server } from '@shared/server'
import { range } from '../../linalg/vector'
import { simulateWaits } from '../../simulation/simulate'
import { queueSizes } from '../../simulation/stations'
import { controlLevels, levelCount, levelOf, type ControlLevels } from './control'
import { Histogram } from './histogram'
import { evenlySpread, indexAt, type ModelStream } from './stream'
import type { DrawnWork } from './work'

/** In the unit of the work. */
export interface ModelLatency {
  mean: number
  meanWait: number
  quantile(level: number): number
  waitQuantile(level: number): number
}

/** A level with fewer simulated requests than this borrows as many from the nearest level that has them. */
const minInLevel = 64

/** The min number of requests to simulate. However they spread, some level then has enough to lend. */
const minCount = 10_000

/** The simulated requests: their waits on the server, and their waits and levels in the control queue. */
interface Sample {
  arrivals: Float64Array
  waits: Float64Array
  controlWaits: Float64Array
  levels: Uint8Array
  /** The number of requests in each level. */
  counts: Int32Array
  /** For each level, `minInLevel` of its requests. */
  lent: Int32Array
}

/** Reused from one estimate to the next. */
let buffers: Sample | undefined

function emptySample(count: number): Sample {
  if (!buffers || buffers.levels.length < count) {
    const [arrivals, waits, controlWaits] = range(0, 3).map(() => new Float64Array(count))
    const [counts, lent] = [new Int32Array(levelCount), new Int32Array(levelCount * minInLevel)]
    buffers = { arrivals, waits, controlWaits, levels: new Uint8Array(count), counts, lent }
  }
  const [arrivals, waits] = [buffers.arrivals, buffers.waits].map((times) => times.subarray(0, count))
  return { ...buffers, arrivals, waits, levels: buffers.levels.subarray(0, count), counts: buffers.counts.fill(0) }
}

/** Spreads a request's number evenly over the 32-bit integers. */
const scrambled = (request: number): number => Math.imul(request, 0x9e3779b1)

/**
 * Lindley's recursion for the control queue, which also sets the arrival times; `unit` is its mean service time. With
 * the stream's extra bursts the queue could grow for ever, so a pause before each segment takes the wait down to one
 * of its exact percentiles, if it is above that.
 */
function playControl(
  stream: ModelStream,
  exact: ControlLevels,
  utilization: number,
  unit: number,
  count: number,
): Sample {
  const gaps = stream.gaps.subarray(0, count)
  const { segmentLength } = stream
  const { controlWork } = stream.drawn
  const sample = emptySample(gaps.length)
  const { arrivals, controlWaits, levels, counts, lent } = sample
  const scale = 1 / utilization
  for (let from = 0, backlog = 0, now = 0; from < gaps.length; from += segmentLength) {
    const ceiling = exact.meanWaits[indexAt(exact.shares, 1 - evenlySpread(from / segmentLength) ** 4)]
    now += Math.max(0, backlog - ceiling)
    backlog = Math.min(backlog, ceiling)
    for (let k = from, to = Math.min(gaps.length, from + segmentLength); k < to; k++) {
      const gap = gaps[k] * scale
      const wait = 0.5 * (backlog - gap + Math.abs(backlog - gap))
      const level = levelOf(wait)
      const place = counts[level]++
      lent[level * minInLevel + (place < minInLevel ? place : (scrambled(k) >>> 16) % minInLevel)] = k
      arrivals[k] = (now += gap) * unit
      controlWaits[k] = wait
      levels[k] = level
      backlog = wait + controlWork[k]
    }
  }
  return sample
}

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
    if (wait === 0) return
    const own = drawn.work[request] + (drawn.outside ? drawn.outside[request] : 0)
    this.latencies.add(own, -weight)
    const controlWait = sample.controlWaits[request]
    if (level > 0 && controlWait >= 1)
      wait *= (exact.meanWaits[level] + (exact.widths[level] * scrambled(request)) / 4294967296) / controlWait
    this.meanWait += weight * wait
    this.waits.add(wait, weight)
    this.latencies.add(own + wait, weight)
  }

  /** Counts every request for its own level, by that level's weight. */
  addAll(weights: Float64Array): void {
    const { levels } = this.sample
    for (let k = 0; k < levels.length; k++) if (weights[levels[k]] > 0) this.add(k, levels[k], weights[levels[k]])
  }
}

/**
 * The share of the stream that a latency needs, from the control queue's p99.9 wait in mean own times. Own times are
 * counted exactly, so the less of a latency is waiting, the less of the noise reaches it.
 */
const shareNeeded = (wait: number): number => 2 * (wait / (wait + 5)) ** 2

/**
 * The server must have no queue limit, and `utilization` must be under 1. With `latencyOnly` it is quicker where little
 * waits; the waits themselves are then rough, and the result is less smooth in the utilisation.
 */
export function modelLatency(
  stream: ModelStream,
  server: Server,
  utilization: number,
  { latencyOnly = false } = {},
): ModelLatency {
  if (server.queueLimit !== null) throw new RangeError('The control queue cannot stand for a queue with a limit.')
  const { drawn } = stream
  const exact = controlLevels(stream, utilization)
  const unit = drawn.meanWork / workRateOf(server)
  // Each node's own queue is served that many times as slowly as the control queue.
  const longWait = exact.meanWaits[indexAt(exact.shares, 0.999)] * unit * queueSizes(server).length
  const { length } = stream.gaps
  const count = latencyOnly
    ? clamp(Math.ceil(length * shareNeeded(longWait / drawn.meanOwn)), minCount, length)
    : length
  const sample = playControl(stream, exact, utilization, unit, count)
  const { arrivals, counts, lent } = sample
  const demands = { work: drawn.work.subarray(0, count), outside: drawn.outside?.subarray(0, count) }
  simulateWaits(server, { arrivals, ...demands }, sample.waits)

  const tally = new Tally(drawn, sample, exact)
  const filled = range(0, levelCount).filter((level) => counts[level] >= minInLevel)
  const weights = new Float64Array(levelCount)
  exact.shares.forEach((share, level) => {
    if (counts[level] >= minInLevel) return void (weights[level] = share / counts[level])
    const lender = filled.reduce((a, b) => (Math.abs(b - level) < Math.abs(a - level) ? b : a))
    for (let i = 0; i < minInLevel; i++) tally.add(lent[lender * minInLevel + i], level, share / minInLevel)
  })
  tally.addAll(weights)
  const { meanWait, latencies, waits } = tally
  return {
    mean: drawn.meanOwn + meanWait,
    meanWait,
    quantile: (level) => latencies.timeUnder(1 - level),
    waitQuantile: (level) => waits.timeUnder(1 - level),
  }
}
