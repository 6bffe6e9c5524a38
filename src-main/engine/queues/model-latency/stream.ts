/** A sample of a traffic model's arrivals in which every phase is seen, however rare it is. */
import { normalized, sum, times, type Vector } from '../../linalg/vector'
import { interarrivalDistribution, prunedMap, withRate, type MarkovArrivals } from '../../models/map'
import { Random } from '../../simulation/random'
import { tiled, type Demands } from '../../simulation/requests'
import { mapFiller } from '../../simulation/sampling'
import { lengthFactor, scaledWork, type DrawnWork } from './work'

/** Prepared once for a model, and shared by every server and utilisation. */
export interface ModelStream {
  /** With a marked model, each request's work is already multiplied by the `serviceScale` of its phase. */
  drawn: DrawnWork
  /** The model at rate 1. */
  arrivals: MarkovArrivals
  gaps: Float64Array
  /** The stream jumps to a chosen phase after every so many requests. */
  segmentLength: number
}

/** The length of a segment with even work. A queue of uneven work remembers far longer, and so gets longer segments. */
const minSegmentLength = 2000

/** A phase is jumped to in proportion to this power of its share of the arrivals, which favours the rare ones. */
const flattening = 0.4

/** Golden-ratio steps, which spread even a few numbers evenly from 0 to 1. */
export const evenlySpread = (index: number, offset = 0.5): number => (offset + index * 0.6180339887498949) % 1

/** The index at which the running total of `shares` passes `level`. */
export function indexAt(shares: Vector, level: number): number {
  for (let i = 0; i < shares.length; i++) if ((level -= shares[i]) < 0) return i
  return shares.findLastIndex((share) => share > 0)
}

export function modelStream(model: MarkovArrivals, drawn: DrawnWork): ModelStream {
  const arrivals = withRate(prunedMap(model), 1)
  const { alpha } = interarrivalDistribution(arrivals)
  const targets = normalized(alpha.map((share) => Math.max(0, share) ** flattening))
  const { serviceScale } = arrivals
  const meanSquare = serviceScale ? sum(alpha.map((share, phase) => share * serviceScale[phase] ** 2)) : 1
  const factor = lengthFactor((1 + drawn.scv) * meanSquare - 1)
  const segmentLength = Math.round(minSegmentLength * factor ** 2)
  const gaps = new Float64Array(drawn.work.length * Math.max(1, Math.round(factor / lengthFactor(drawn.scv))))
  const phases = new Uint16Array(gaps.length)
  const random = new Random(drawn.seed, 15)
  const offset = random.uniform()
  const fill = mapFiller(arrivals, random)
  for (let from = 0; from < gaps.length; from += segmentLength) {
    const phase = indexAt(targets, evenlySpread(from / segmentLength, offset))
    fill(phase, gaps.subarray(from, from + segmentLength), phases.subarray(from))
  }
  return { drawn: serviceScale ? scaledWork(drawn, serviceScale, alpha, phases) : drawn, arrivals, gaps, segmentLength }
}

/**
 * An ordinary sample of the model, of `count` requests. Its interarrival times add up to
 * its work, so that they would keep one worker just fully busy.
 */
export function plainRequests(
  model: MarkovArrivals,
  drawn: DrawnWork,
  count: number,
): Demands & { gaps: Float64Array } {
  const repeated = (values: Float64Array): Float64Array =>
    tiled(values.subarray(0, count), Math.ceil(count / values.length)).subarray(0, count)
  const work = repeated(drawn.work)
  const gaps = new Float64Array(work.length)
  const phases = new Uint16Array(work.length)
  const random = new Random(drawn.seed, 16)
  mapFiller(model, random)(indexAt(interarrivalDistribution(model).alpha, random.uniform()), gaps, phases)
  const { serviceScale } = model
  if (serviceScale) for (let k = 0; k < work.length; k++) work[k] *= serviceScale[phases[k]]
  return { gaps: times(gaps, sum(work) / sum(gaps)), work, outside: drawn.outside && repeated(drawn.outside) }
}
