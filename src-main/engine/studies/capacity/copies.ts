/**
 * Added traffic with no model: copies of the log laid over one another, each shifted in time. New users keep the same
 * hours as today's, so a shift is short: the copies share the log's cycle, and only their bursts fall apart.
 */
import type { Plan } from '@shared/studies/capacity/schema'
import { bisectIntegers } from '../../linalg/roots'
import { range } from '../../linalg/vector'
import { Random } from '../../simulation/random'
import { searchSorted } from '../../statistics/sort-order'

export const copiesNote =
  'Added traffic is made of copies of the log, shifted by up to ten minutes: it keeps the same hours, and bursts at other moments.'

/** By default, about this many arrivals are made at most. */
const defaultMaxArrivals = 50_000
/** A longer log is sampled in this many time ranges. */
const sampledRanges = 48
/** In a log with a cycle, each of those is the middle one of this many that are equally busy. */
const candidatesPerRange = 21
/** A log of more seconds than this may have a cycle. */
const minCycleSpan = 7200
/** The most seconds that a copy is shifted by. */
export const maxShift = 600
/** Beyond these multiples the copies are run slower or faster instead. */
const minCopies = 0.1
const maxCopies = 200
/** Spaces the copies' shifts: the fractional parts of its multiples spread evenly, however many there are. */
const goldenRatio = (1 + Math.sqrt(5)) / 2
/** A copy's shift, as a share of the longest. */
export const shiftOf = (copy: number): number => (copy * goldenRatio) % 1

/**
 * Where the sampled ranges start, in seconds from the first arrival. Even steps could fall on the same hour of every
 * day, so a long log is sampled evenly from its quietest hours to its busiest. They are played in that order, so that a
 * queue has as long to build up as in a real peak.
 */
function rangeStarts(logged: Float64Array, span: number, length: number): number[] {
  const evenly = (count: number): number[] => range(0, count).map((k) => (k * span) / count)
  if (span <= minCycleSpan) return evenly(sampledRanges)
  const half = Math.max(length, 3600) / 2
  const requestsAround = (start: number): number => {
    const middle = Math.min(span - half, Math.max(half, start + length / 2)) + logged[0]
    return searchSorted(logged, middle + half) - searchSorted(logged, middle - half)
  }
  return range(0, sampledRanges * candidatesPerRange)
    .map((k) => shiftOf(k) * span)
    .map((start) => ({ start, requests: requestsAround(start) }))
    .sort((a, b) => a.requests - b.requests)
    .filter((_, rank) => rank % candidatesPerRange === candidatesPerRange >> 1)
    .map(({ start }) => start)
}

/**
 * Arrival times, from 0, of `multiple` streams like the log's. A fraction of a stream keeps each request with that
 * probability. The copies wrap round at the log's end. With "poisson", the added streams have the cycle and no bursts.
 */
export function shiftedCopies(
  logged: Float64Array,
  multiple: number,
  seed: number,
  kind: Plan['addedTraffic'] = 'alike',
  maxArrivals = defaultMaxArrivals,
): Float64Array {
  const copies = Math.min(maxCopies, Math.max(minCopies, multiple))
  const count = logged.length
  const span = ((logged[count - 1] - logged[0]) * count) / (count - 1)
  const share = Math.min(1, maxArrivals / (copies * count))
  const length = share < 1 ? (share * span) / sampledRanges : span
  const starts = share < 1 ? rangeStarts(logged, span, length) : [0]
  const timeOf = (k: number): number => logged[k % count] - logged[0] + Math.floor(k / count) * span
  const firstFrom = (time: number): number => bisectIntegers((at) => timeOf(at) >= time, -1, 4 * count)
  const reach = Math.min(span, maxShift)
  const random = new Random(seed, 90)
  const arrivals: number[] = []
  starts.forEach((from, place) => {
    for (let copy = 0; copy < (kind === 'poisson' ? 1 : copies); copy++) {
      const start = from + shiftOf(copy) * reach
      for (let k = firstFrom(start), time = timeOf(k); time < start + length; time = timeOf(++k))
        if (random.uniform() < copies - copy) arrivals.push(place * length + time - start)
    }
    if (kind !== 'poisson' || copies <= 1) return
    for (let at = 0; at < length; at += reach) {
      const rate = ((copies - 1) * (firstFrom(from + at + reach) - firstFrom(from + at))) / reach
      const end = Math.min(length, at + reach)
      for (let time = at + random.exponential() / rate; time < end; time += random.exponential() / rate)
        arrivals.push(place * length + time)
    }
  })
  if (share === 1 || arrivals.length >= maxArrivals / 10) return new Float64Array(arrivals).sort()
  // The sampled ranges miss the traffic of a log that is mostly holes, so as many whole copies as fit are run faster.
  const fitting = Math.floor(maxArrivals / count)
  return fitting > 1 ? shiftedCopies(logged, fitting, seed, kind, maxArrivals) : logged.map((time) => time - logged[0])
}
