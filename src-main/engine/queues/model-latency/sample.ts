/** Plays a stream through the control queue, and sorts its requests into that queue's levels. */
import { range } from '../../linalg/vector'
import { levelCount, levelOf, type ControlLevels } from './control'
import { weighBursts } from './rare-bursts'
import { indexAt, type ModelStream } from './stream'

/** A level with fewer requests than this borrows as many from the nearest level that has them. */
export const minInLevel = 64

/** Its arrays are overwritten by the next sample. */
export interface Sample {
  /** In the unit of the work. */
  arrivals: Float64Array
  /** A buffer for the waits on the server. */
  waits: Float64Array
  controlWaits: Float64Array
  levels: Uint8Array
  /** Each request's weight against the others of its level. */
  weights: Float64Array
  /** For each level: the number of its requests that have a weight, their total weight, and `minInLevel` of them. */
  counts: Int32Array
  totals: Float64Array
  lent: Int32Array
}

let buffers: { times: Float64Array[]; levels: Uint8Array } | undefined

function emptySample(count: number): Sample {
  if (!buffers || buffers.levels.length < count)
    buffers = { times: range(0, 4).map(() => new Float64Array(count)), levels: new Uint8Array(count) }
  const [arrivals, waits, controlWaits, weights] = buffers.times.map((times) => times.subarray(0, count))
  return {
    arrivals,
    waits,
    controlWaits,
    levels: buffers.levels.subarray(0, count),
    weights,
    counts: new Int32Array(levelCount),
    totals: new Float64Array(levelCount),
    lent: new Int32Array(levelCount * minInLevel),
  }
}

/** Spreads a request's number evenly over the 32-bit integers. */
export const scrambled = (request: number): number => Math.imul(request, 0x9e3779b1)

/** The control queue's utilisation, its mean service time in the unit of the work, and its exact waits. */
export interface ControlQueue {
  utilization: number
  unit: number
  exact: ControlLevels
}

/**
 * Lindley's recursion, which also sets the arrival times. With the stream's extra bursts the queue could grow for ever,
 * which the pause before each segment prevents.
 */
function playControl(stream: ModelStream, { utilization, unit, exact }: ControlQueue, into: Sample): void {
  const { gaps, segments } = stream
  const { controlWork } = stream.drawn
  const { arrivals, controlWaits } = into
  const scale = 1 / utilization
  for (let index = 0, backlog = 0, now = 0; index < segments.length; index++) {
    const ceiling = exact.meanWaits[indexAt(exact.shares, segments[index].ceiling)]
    now += Math.max(0, backlog - ceiling)
    backlog = Math.min(backlog, ceiling)
    for (let k = segments[index].from, to = Math.min(arrivals.length, segments[index].to); k < to; k++) {
      const gap = gaps[k] * scale
      const wait = 0.5 * (backlog - gap + Math.abs(backlog - gap))
      arrivals[k] = (now += gap) * unit
      controlWaits[k] = wait
      backlog = wait + controlWork[k]
    }
  }
}

function sortIntoLevels({ controlWaits, levels, weights, counts, totals, lent }: Sample): void {
  for (let k = 0; k < levels.length; k++) {
    const level = (levels[k] = levelOf(controlWaits[k]))
    if (weights[k] === 0) continue
    const place = counts[level]++
    totals[level] += weights[k]
    lent[level * minInLevel + (place < minInLevel ? place : (scrambled(k) >>> 16) % minInLevel)] = k
  }
}

/** Of the stream's first `count` requests. */
export function sampleOf(stream: ModelStream, control: ControlQueue, count: number): Sample {
  const sample = emptySample(count)
  playControl(stream, control, sample)
  if (stream.bursts) weighBursts(stream.bursts, sample.controlWaits, sample.weights)
  else sample.weights.fill(1)
  sortIntoLevels(sample)
  return sample
}
