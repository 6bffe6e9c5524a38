/**
 * The tail and quantiles of a time X from its Laplace transform. Terms are added to the inversion until it converges,
 * which copes with the steep edge that the wait has when a limited queue is usually full.
 */
import { affine, quotient } from '../linalg/complex'
import { laplaceInverter, type Transform } from '../linalg/laplace'
import type { TimeDistribution } from './queue-times'

/** The number of terms in the first estimate of a tail. */
const initialTerms = 80
/** A probability under this is lost in the inversion's rounding. */
const noise = 2e-12

export interface TransformedTime {
  /** E[exp(-s X)]. */
  transform: Transform
  /** P(X > 0). */
  positive: number
  /** A time of the order of X, where the search for a quantile starts. */
  typical: number
  /** No more terms are added once the series has this many. */
  maxTerms: number
}

/** `truncationError` is the largest error that stopping at `maxTerms` has left in the tails computed so far. */
export function invertedDistribution({
  transform,
  positive,
  typical,
  maxTerms,
}: TransformedTime): TimeDistribution & { truncationError(): number } {
  // P(X > t) has the transform (1 - E[exp(-s X)]) / s.
  const invert = laplaceInverter((s) => quotient(affine(1, -1, transform(s)), s))
  let truncationError = 0

  /** P(X > t), with 40% more terms each round until it converges or `isEnough`. */
  function estimate(t: number, isEnough: (value: number, change: number) => boolean): [value: number, error: number] {
    let terms = initialTerms
    let previous = invert(t, terms)
    for (;;) {
      terms = Math.ceil(1.4 * terms)
      const value = invert(t, terms)
      const change = Math.abs(value - previous)
      if (change < noise + 1e-9 * value || isEnough(value, change)) return [value, 0]
      if (terms >= maxTerms) return [value, change]
      previous = value
    }
  }

  function tail(t: number): number {
    if (t <= 1e-100 * typical) return positive
    const [value, error] = estimate(t, () => false)
    truncationError = Math.max(truncationError, error)
    return value < noise ? 0 : Math.min(positive, value)
  }

  /** By bisection, which needs each tail only well enough to tell its side of the target. */
  function quantile(level: number): number {
    const mass = 1 - level
    if (positive <= mass) return 0
    const isBelow = (t: number): boolean =>
      estimate(t, (value, change) => change < 1e-3 * Math.abs(value - mass))[0] > mass
    let high = 2 ** Math.ceil(Math.log2(typical))
    while (isBelow(high)) high *= 2
    while (high > 1e-30 * typical && !isBelow(high / 2)) high /= 2
    let low = high / 2
    while (high - low > 1e-11 * high) {
      if (isBelow((low + high) / 2)) low = (low + high) / 2
      else high = (low + high) / 2
    }
    // Records the truncation error at the answer.
    tail(high)
    return high
  }

  return { tail, quantile, truncationError: () => truncationError }
}
