/**
 * Very small tails of a phase-type time, by exponential tilting: P(X > t) = exp(-theta t) alpha exp((S + theta I) t) 1.
 * With theta just under the rate at which the tail decays, the second factor stays near a constant, so the series of
 * linalg/cayley-series.ts keeps its digits.
 */
import { exponentialSeries } from '../linalg/cayley-series'
import { allocate, filled, sum, times } from '../linalg/vector'
import type { ImplicitPh } from '../models/implicit-ph'
import { summed } from './inverted-distribution'

/** Theta lies about this share under the rate of decay. */
const margin = 0.002
/** The search for theta makes at most this many inverses. */
const maxShifts = 12
/** The steps of inverse iteration with each of them. */
const stepsPerShift = 10
/** The max terms of the series. */
const maxTerms = 1000
/** Under this, the second factor has lost too many digits. */
const minFactor = 1e-5

/**
 * Inverse iteration, shifted ever closer to the rate of decay (Noda's method). For a positive x and y = x (-S - theta
 * I)^(-1), that rate exceeds theta by at least the min of x / y and at most its max. Null if those do not meet.
 */
function tiltOf({ alpha, resolvent }: ImplicitPh): number | null {
  let x = filled(alpha.length, 1)
  const y = allocate(alpha.length)
  let theta = 0
  for (let shifts = 0; shifts < maxShifts; shifts++) {
    let ratios = x
    for (let step = 0; step < stepsPerShift; step++) {
      resolvent(-theta)(x, y)
      ratios = x.map((value, i) => value / y[i])
      x = times(y, 1 / sum(y))
    }
    const low = theta + Math.min(...ratios)
    const high = theta + Math.max(...ratios)
    if (!(low > theta)) return null
    theta = Math.max(theta, (1 - margin) * low)
    if (high - low < margin * low) return theta
  }
  return null
}

/** P(X > t) for a t far out, or null where this method cannot vouch for its digits. */
export function tiltedTail(ph: ImplicitPh): (t: number) => number | null {
  const theta = tiltOf(ph)
  if (theta === null) return () => null
  const positive = sum(ph.alpha)
  const series = exponentialSeries(times(ph.alpha, 1 / positive), (shift) => ph.resolvent(shift - theta))
  return (t) => {
    const decay = Math.exp(-theta * t)
    if (decay === 0) return 0
    const [factor, error] = summed((terms) => series(t, terms), maxTerms)
    return error === 0 && factor > minFactor ? positive * factor * decay : null
  }
}
