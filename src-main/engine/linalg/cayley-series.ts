/**
 * The mass of x exp(S t), or of x R^k, as a series in a Cayley transform W of the matrix: the sum of a_j mass(x W^j).
 * The masses take one inverse and some 200 products with a vector, however far apart the rates lie, and then serve a
 * whole range of times. For exp(S t) this is Weeks's Laguerre expansion. The a_j fall slowly, so a smooth filter cuts
 * the series off.
 */
import { gaussianFilter } from './laplace'
import { copyOf, sum, type Vector } from './vector'

/** Writes x W into y. */
type Step = (x: Vector, y: Vector) => void

/** A range of times is scaled to lie between this and `rangeRatio` times this, where the series is shortest. */
const shortest = 24
const rangeRatio = 4

/** Returns the function that gives at least `count` masses of x W^j. It keeps them. */
function massesOf(start: Vector, step: Step): (count: number) => number[] {
  let x = copyOf(start)
  let y = copyOf(start)
  const masses = [sum(x)]
  return (count) => {
    while (masses.length < count) {
      step(x, y)
      masses.push(sum(y))
      ;[x, y] = [y, x]
    }
    return masses
  }
}

/** The filtered sum for the Taylor coefficients a_j of the f with f(0) = `first` and (q + w) (1 + q w) f' = `growth` f. */
function filteredSum(masses: number[], terms: number, first: number, growth: number, q: number): number {
  const filter = gaussianFilter(terms)
  let previous = 0
  let coefficient = first
  let total = 0
  for (let j = 0; j < terms; j++) {
    total += filter[j] * coefficient * masses[j]
    const next = ((growth - (1 + q * q) * j) * coefficient - q * (j - 1) * previous) / (q * (j + 1))
    previous = coefficient
    coefficient = next
  }
  return total
}

/** Returns the function that gives, for a time t, the rate a that scales it and the masses under the step for a. */
function ranges(start: Vector, stepFor: (a: number) => Step): (t: number, terms: number) => [number, number[]] {
  const known = new Map<number, ReturnType<typeof massesOf>>()
  return (t, terms) => {
    const a = shortest / rangeRatio ** Math.floor(Math.log2(t) / Math.log2(rangeRatio))
    const masses = known.get(a) ?? massesOf(start, stepFor(a))
    known.set(a, masses)
    return [a, masses(terms)]
  }
}

/**
 * The mass of x exp(S t) from a number of terms, for t > 0. `resolvent` gives the step by (a I - S)^(-1). Here
 * W = (a I + S) (a I - S)^(-1), so exp(S t) is f(W) for f(w) = exp(a t (w - 1) / (w + 1)).
 */
export function exponentialSeries(start: Vector, resolvent: (a: number) => Step): (t: number, terms: number) => number {
  const rangeOf = ranges(start, (a) => {
    const resolve = resolvent(a)
    return (x, y) => {
      resolve(x, y)
      for (let i = 0; i < y.length; i++) y[i] = 2 * a * y[i] - x[i]
    }
  })
  return (t, terms) => {
    const [a, masses] = rangeOf(t, terms)
    return filteredSum(masses, terms, Math.exp(-a * t), 2 * a * t, 1)
  }
}

/** `powerSeries` is stable from this power on. */
export const minSeriesPower = 256

/**
 * The mass of x R^k from a number of terms, for R of spectral radius up to 1. `resolvent` gives the step by
 * (I - q R)^(-1). Here W = (R - q I) (I - q R)^(-1), so R^k is f(W) for f(w) = ((w + q) / (1 + q w))^k.
 */
export function powerSeries(start: Vector, resolvent: (q: number) => Step): (k: number, terms: number) => number {
  const rangeOf = ranges(start, (a) => {
    const q = Math.exp(-a)
    const resolve = resolvent(q)
    return (x, y) => {
      resolve(x, y)
      for (let i = 0; i < y.length; i++) y[i] = ((1 - q) * (1 + q) * y[i] - x[i]) / q
    }
  })
  return (k, terms) => {
    const [a, masses] = rangeOf(k, terms)
    const q = Math.exp(-a)
    return filteredSum(masses, terms, q ** k, k * (1 - q) * (1 + q), q)
  }
}
