/**
 * Searches for size classes within which interarrival and service times are uncorrelated (Ghosh and Squillante, section
 * 2.1).
 */
import type { CrossCorrelation, SizeClasses } from '@shared/studies/why/schema'
import { largest, range } from '../linalg/vector'
import { classesBySize } from '../simulation/requests'
import { correlogram } from '../statistics/correlation'
import { bestPartitions, candidateCuts } from './partition'

const lags = range(-5, 6)
/** The maximum number of classes tried. */
const maxClasses = 6
/** The paper's test: every cross-correlation is within this multiple of the 95% band for independent data. */
const maxBandMultiple = 2
/** The maximum number of requests searched, since some 300 candidate classes are each read in full. */
const maxRequests = 200_000

interface Stream {
  gaps: Float64Array
  service: Float64Array
}

/** The requests of the classes from `from` up to, but not including, `to`, with their own interarrival times. */
export function substream({ gaps, service }: Stream, classes: Uint8Array, from: number, to: number): Stream {
  const kept = { gaps: new Float64Array(gaps.length), service: new Float64Array(gaps.length) }
  let count = 0
  for (let k = 0, gap = 0; k < gaps.length; k++) {
    gap += gaps[k]
    if (classes[k] < from || classes[k] >= to) continue
    kept.gaps[count] = gap
    kept.service[count++] = service[k]
    gap = 0
  }
  return { gaps: kept.gaps.subarray(0, count), service: kept.service.subarray(0, count) }
}

export function crossCorrelation({ gaps, service }: Stream): CrossCorrelation {
  const found = correlogram(gaps, service, lags)
  const multiples = found ? found.points.map(([, value]) => value / found.band) : lags.map(() => 0)
  return { requests: gaps.length, multiples, worst: largest(multiples.map(Math.abs)) }
}

/** The fewest classes that pass the paper's test, or else those that come nearest. Boundaries are in the unit of `service`. */
export function searchSizeClasses(given: Stream): SizeClasses {
  const stream = { gaps: given.gaps.subarray(0, maxRequests), service: given.service.subarray(0, maxRequests) }
  const whole = crossCorrelation(stream)
  if (whole.worst <= maxBandMultiple) return { lags, whole, tried: [], boundaries: [], classes: [], removed: true }

  const cuts = candidateCuts(stream.service, 20, [0.98, 0.99])
  const cells = classesBySize(stream.service, cuts)
  // A tiny class passes any test of correlation.
  const minRequests = Math.max(30, 0.009 * cells.length)
  const within = (from: number, to: number): CrossCorrelation => crossCorrelation(substream(stream, cells, from, to))
  function costOf(from: number, to: number): number {
    const { requests, worst } = within(from, to)
    return requests < minRequests ? Infinity : worst
  }
  const found = bestPartitions(cuts.length + 1, maxClasses, costOf, Math.max)
  const { cost, starts } =
    found.find((split) => split.cost <= maxBandMultiple) ?? found.reduce((a, b) => (b.cost < a.cost ? b : a))
  const edges = [0, ...starts, cuts.length + 1]
  return {
    lags,
    whole,
    tried: found.slice(1).map((split) => ({ classes: split.starts.length + 1, worst: split.cost })),
    boundaries: starts.map((start) => cuts[start - 1]),
    classes: starts.length > 0 ? edges.slice(1).map((to, i) => within(edges[i], to)) : [],
    removed: cost <= maxBandMultiple,
  }
}
