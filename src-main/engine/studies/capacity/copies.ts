/** Added traffic with no model: copies of the log laid over one another, each shifted in time. */
import { Random } from '../../simulation/random'
import { bisectIntegers } from './boundary'

/** About this many arrivals are made at most. */
const maxArrivals = 50_000
/** A longer log is sampled in this many evenly spaced time ranges. */
const sampledRanges = 48
/** The most seconds that a copy is shifted by. New users burst at other moments, but keep the same hours. */
export const maxShift = 600
/** Beyond these multiples the copies are run slower or faster instead. */
const minCopies = 0.1
const maxCopies = 200
/** Spaces the copies' shifts: the fractional parts of its multiples spread evenly, however many there are. */
const goldenRatio = (1 + Math.sqrt(5)) / 2
/** A copy's shift, as a share of the longest. */
export const shiftOf = (copy: number): number => (copy * goldenRatio) % 1

/**
 * Arrival times, from 0, of `multiple` independent streams like the log's. A fraction of a stream keeps each request
 * with that probability. The copies wrap round at the log's end.
 */
export function shiftedCopies(logged: Float64Array, multiple: number, seed: number): Float64Array {
  const copies = Math.min(maxCopies, Math.max(minCopies, multiple))
  const count = logged.length
  const span = ((logged[count - 1] - logged[0]) * count) / (count - 1)
  const share = Math.min(1, maxArrivals / (copies * count))
  const ranges = share < 1 ? sampledRanges : 1
  const length = (share * span) / ranges
  const timeOf = (k: number): number => logged[k % count] - logged[0] + Math.floor(k / count) * span
  const random = new Random(seed, 90)
  const arrivals: number[] = []
  for (let copy = 0; copy < copies; copy++) {
    const shift = shiftOf(copy) * Math.min(span, maxShift)
    for (let range = 0; range < ranges; range++) {
      const start = shift + (range * span) / ranges
      for (let k = bisectIntegers((at) => timeOf(at) >= start, -1, 3 * count); timeOf(k) < start + length; k++)
        if (random.uniform() < copies - copy) arrivals.push(range * length + timeOf(k) - start)
    }
  }
  return Float64Array.from(arrivals).sort()
}
