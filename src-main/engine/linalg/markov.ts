/**
 * Linear algebra of Markov chains without subtraction (Grassmann, Taksar and Heyman 1985). A chain is given by its
 * off-diagonal rates and its exit rates; the diagonal of the matrix passed in is never read. Every entry of a result
 * then has full relative accuracy, even when rates differ by many orders.
 */
import { invertPlain, invertSimd } from '../kernels/invert'
import { addInto, entry, multiply, placeInto, rightMultiply, rowSums, submatrix, zeros, type Matrix } from './matrix'
import { allocate, copyOf, normalized, range, sum, vectorOf, type Vector } from './vector'

/** The matrix with the same off-diagonal rates whose rows sum to minus the exit rates. */
export function withExits(rates: Matrix, exits: ArrayLike<number>): Matrix {
  const n = rates.rows
  const data = copyOf(rates.data)
  for (let i = 0; i < n; i++) {
    data[i * n + i] = 0
    data[i * n + i] = -(exits[i] + sum(data.subarray(i * n, (i + 1) * n)))
  }
  return { rows: n, cols: n, data }
}

/**
 * Eliminates the states in order, in place, leaving multipliers below the diagonal, remaining rates above it and
 * pivots on it. Returns how many pivots were positive before the first that was not.
 */
function eliminate(a: Float64Array, exits: Vector): number {
  const n = exits.length
  for (let k = 0; k < n; k++) {
    let pivot = exits[k]
    for (let j = k + 1; j < n; j++) pivot += a[k * n + j]
    if (!(pivot > 0)) return k
    a[k * n + k] = pivot
    for (let i = k + 1; i < n; i++) {
      const share = (a[i * n + k] /= pivot)
      if (share === 0) continue
      exits[i] += share * exits[k]
      for (let j = k + 1; j < n; j++) a[i * n + j] += share * a[k * n + j]
    }
  }
  return n
}

/** Whether the chain is transient: every eigenvalue has a negative real part. A negative exit rate means growth. */
export const isTransient = (rates: Matrix, exits: Vector): boolean =>
  eliminate(copyOf(rates.data), exits.slice()) === exits.length

/** The stationary distribution of a generator or stochastic matrix with one closed class; zero in transient states. */
export function stationary(rates: Matrix): Vector {
  const n = rates.rows
  const a = copyOf(rates.data)
  const last = eliminate(a, allocate(n))
  const pi = allocate(n)
  pi[last] = 1
  for (let k = last - 1; k >= 0; k--) {
    for (let i = k + 1; i <= last; i++) pi[k] += pi[i] * a[i * n + k]
    if (pi[k] > 1e100) pi.set(normalized(pi))
  }
  return normalized(pi)
}

/** A larger matrix than this outgrows the processor's cache. */
const maxKernelOrder = 320

/**
 * (-S)^(-1) for the subgenerator S: the expected time in state j before leaving, starting from i. Given a
 * substochastic P and 1 - P 1, it is (I - P)^(-1). Large chains are halved, so that the work is matrix products.
 */
export function occupancy(rates: Matrix, exits: Vector): Matrix {
  const n = rates.rows
  const result = zeros(n)
  if (n <= maxKernelOrder) {
    const invert = n <= 4 ? invertPlain : invertSimd
    invert(rates.data, exits, result.data)
    return result
  }
  const half = 4 * Math.round(n / 8)
  const first = range(0, half)
  const second = range(half, n)
  const across = submatrix(rates, first, second)
  const leaving = rowSums(across)
  const inFirst = occupancy(
    submatrix(rates, first),
    vectorOf(half, (i) => exits[i] + leaving[i]),
  )
  const back = multiply(submatrix(rates, second, first), inFirst)
  const exitsThroughFirst = rightMultiply(back, exits)
  const censored = addInto(submatrix(rates, second), multiply(back, across))
  const inSecond = occupancy(
    censored,
    vectorOf(n - half, (i) => exits[half + i] + exitsThroughFirst[i]),
  )
  const firstToSecond = multiply(multiply(inFirst, across), inSecond)
  placeInto(result, addInto(inFirst, multiply(firstToSecond, back)), 0, 0)
  placeInto(result, firstToSecond, 0, half)
  placeInto(result, multiply(inSecond, back), half, 0)
  placeInto(result, inSecond, half, half)
  return result
}

/** The states that can be reached from `sources`, in order. */
export function reachable(rates: Matrix, sources: readonly number[]): number[] {
  const found = new Set(sources)
  for (const i of found) for (let j = 0; j < rates.cols; j++) if (entry(rates, i, j) > 0) found.add(j)
  return [...found].sort((a, b) => a - b)
}

/** For an irreducible generator: the `others` than `target`, and the expected time in each before it reaches `target`. */
export function occupancyUntil(generator: Matrix, target: number): { others: number[]; times: Matrix } {
  const others = range(0, generator.rows).filter((i) => i !== target)
  return { others, times: occupancy(submatrix(generator, others), submatrix(generator, others, [target]).data) }
}
