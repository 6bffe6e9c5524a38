/**
 * The tail and quantiles of a time X from a series for its tail, such as the inversion of its Laplace transform. Terms
 * are added until it converges, which copes with the steep edge that the wait has when a limited queue is usually full.
 */
import { affine, quotient } from '../linalg/complex'
import { laplaceInverter, type Transform } from '../linalg/laplace'
import { findRoot } from '../linalg/roots'
import type { TimeDistribution } from './time-distribution'

/** The number of terms in the first estimate of a tail. */
const initialTerms = 80
/** A probability under this is lost in the inversion's rounding. */
const noise = 2e-12

interface SeriesTime {
  /** P(X > 0). */
  positive: number
  /** A time of the order of X, where the search for a quantile starts. */
  typical: number
  /** No more terms are added once the series has this many. */
  maxTerms: number
}

/** The sum of a series for a probability, with 40% more terms each round until it converges or `isEnough`. */
export function summed(
  series: (terms: number) => number,
  maxTerms: number,
  isEnough: (value: number, change: number) => boolean = () => false,
): [value: number, error: number] {
  let terms = initialTerms
  let previous = series(terms)
  for (;;) {
    terms = Math.ceil(1.4 * terms)
    const value = series(terms)
    const change = Math.abs(value - previous)
    if (change < noise + 1e-9 * value || isEnough(value, change)) return [value, 0]
    if (terms >= maxTerms) return [value, change]
    previous = value
  }
}

/** `truncationError` is the largest error that stopping at `maxTerms` has left in the tails computed so far. */
type SeriesDistribution = TimeDistribution & { truncationError(): number }

/** From E[exp(-s X)]. P(X > t) has the transform (1 - E[exp(-s X)]) / s. */
export const invertedDistribution = ({
  transform,
  ...time
}: SeriesTime & { transform: Transform }): SeriesDistribution =>
  seriesDistribution(
    laplaceInverter((s) => quotient(affine(1, -1, transform(s)), s)),
    time,
  )

/** `invert` gives P(X > t) from the given number of terms. */
export function seriesDistribution(
  invert: (t: number, terms: number) => number,
  { positive, typical, maxTerms }: SeriesTime,
): SeriesDistribution {
  let truncationError = 0

  function tail(t: number): number {
    if (t <= 1e-100 * typical) return positive
    const [value, error] = summed((terms) => invert(t, terms), maxTerms)
    truncationError = Math.max(truncationError, error)
    return value < noise ? 0 : Math.min(positive, value)
  }

  /** By false position on the logarithm of the tail, which is needed only roughly while it is far from the target. */
  function quantile(level: number): number {
    const mass = 1 - level
    if (positive <= mass) return 0
    function shortfall(t: number): number {
      const [value] = summed(
        (terms) => invert(t, terms),
        maxTerms,
        (value, change) => change < 1e-3 * Math.abs(value - mass),
      )
      return Math.log(mass / Math.max(value, Number.MIN_VALUE))
    }
    let high = 2 ** Math.ceil(Math.log2(typical * Math.max(1, Math.log(positive / mass) / 2)))
    while (shortfall(high) < 0) high *= 2
    while (high > 1e-30 * typical && shortfall(high / 2) >= 0) high /= 2
    const root = findRoot((share) => shortfall(share * high), 1, [0.5, 1], 1e-11 + noise / (100 * mass))
    const time = high * ('at' in root ? root.at : 1)
    // Records the truncation error at the answer.
    tail(time)
    return time
  }

  return { tail, quantile, truncationError: () => truncationError }
}
