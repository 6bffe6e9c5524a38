/** A sample of a traffic model's arrivals in which every phase is seen, however rare it is. */
import { normalized, sum, times, type Vector } from '../../linalg/vector'
import { interarrivalDistribution, prunedMap, withRate, type MarkovArrivals } from '../../models/map'
import { Random } from '../../simulation/random'
import { tiled, type Demands } from '../../simulation/requests'
import { mapFiller } from '../../simulation/sampling'
import { aftermath, rareBurstsOf, type ForcedBursts } from './rare-bursts'
import { lengthFactor, scaledWork, type DrawnWork } from './work'

export interface Segment {
  from: number
  to: number
  /** A pause before it takes the control queue's wait down to this quantile of its exact distribution, if it is above. */
  ceiling: number
}

/** Prepared once for a model, and shared by every server and utilisation. */
export interface ModelStream {
  /** With a marked model, each request's work is already multiplied by the `serviceScale` of its phase. */
  drawn: DrawnWork
  /** The model at rate 1. */
  arrivals: MarkovArrivals
  gaps: Float64Array
  /** At the start of each, the stream jumps to a chosen phase. */
  segments: Segment[]
  bursts?: ForcedBursts
}

/** The length of a segment with even work. A queue of uneven work remembers far longer, and so gets longer segments. */
const minSegmentLength = 2000

/** A phase is jumped to in proportion to this power of its share of the arrivals, which favours the rare ones. */
const flattening = 0.4

/** Rare bursts are begun on purpose up to this many times, and in up to this share of the stream. */
const maxForcedBursts = 40
const maxForcedShare = 0.2
/** Such a burst is drawn this many requests at a time, until it has ended. */
const burstStep = 50

/** Golden-ratio steps, which spread even a few numbers evenly from 0 to 1. */
const evenlySpread = (index: number, offset = 0.5): number => (offset + index * 0.6180339887498949) % 1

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
  const segments: Segment[] = []
  let from = 0

  const rare = rareBurstsOf(arrivals, alpha, gaps.length)
  const forcedEnd = maxForcedShare * gaps.length
  while (rare && segments.length < maxForcedBursts && from < forcedEnd) {
    let phase = indexAt(rare.entries, evenlySpread(segments.length, offset))
    let to = from
    for (let calm = 0; calm < aftermath && to < 2 * forcedEnd; to += burstStep) {
      phase = fill(phase, gaps.subarray(to, to + burstStep), phases.subarray(to))
      calm = rare.isRare[phase] ? 0 : calm + burstStep
    }
    segments.push({ from, to, ceiling: random.uniform() })
    from = to
  }
  const forced = from

  for (let index = 0; from < gaps.length; index++, from += segmentLength) {
    const to = Math.min(gaps.length, from + segmentLength)
    fill(indexAt(targets, evenlySpread(index, offset)), gaps.subarray(from, to), phases.subarray(from))
    // The first of these segments follows the forced bursts, whose queue is none of its own.
    segments.push({ from, to, ceiling: 1 - evenlySpread(index) ** (index === 0 ? 1 : 4) })
  }
  return {
    drawn: serviceScale ? scaledWork(drawn, serviceScale, alpha, phases) : drawn,
    arrivals,
    gaps,
    segments,
    ...(rare && {
      bursts: { forced, phases, rareShares: alpha.map((share, phase) => (rare.isRare[phase] ? share : 0)) },
    }),
  }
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
