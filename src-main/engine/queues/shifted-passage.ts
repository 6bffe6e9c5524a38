/**
 * The Psi of first-passage.ts in work that grows with its height, not with the cube of it. The doubling squares one
 * Cayley transform; here the transforms of many shifts a are applied in turn to Psi alone. A step joins the two halves
 * of the alternately linearized implicit iteration (as in the alternating-direction method for Sylvester equations):
 *
 *     T = (a I - I x S)^(-1),  t = T (I x s),  U = D1 x beta,
 *     Z = 2 a (a I - D0 - U t - 2 a U T X)^(-1) (I - U T X) - I,
 *     X' = t + (t + (2 a T - I) X) Z.
 *
 * For an eigenvalue q of D0 + U Psi and an eigenvalue k of K = I x S + Psi U, it multiplies that part of the error by
 * (a + q) (a + k) / ((a - q) (a - k)). So a sweep of shifts from the slowest rate of the arrivals to the fastest of
 * all gains about two digits. X is kept stochastic, which takes out q = 0 and with it any slowing near saturation.
 * The steps subtract, so the small entries are watched, and the doubling takes over if they do not settle.
 */
import { cayleyStepsSimd, type PassageQueue } from '../kernels/cayley-steps'
import { occupancyUntil } from '../linalg/markov'
import { add, diagonalOf, leftMultiply, multiply, rowSums, zeros, type Matrix } from '../linalg/matrix'
import { dot, largest, range, times, type Vector } from '../linalg/vector'
import { phaseShares, type MarkovArrivals } from '../models/map'

/** The ratio of one shift to the next within a sweep. */
const shiftRatio = 3
/** The max relative change that is put down to rounding. That grows with the ratio of the rates. */
const maxRounding = 2e-7
const maxSweeps = 30

/** One over the longest mean time to reach the likeliest phase, which bounds the slowest rate of relaxation. */
function slowestRate({ D0, D1 }: MarkovArrivals, shares: Vector): number {
  const until = occupancyUntil(add(D0, D1), shares.indexOf(largest(shares)))
  return 1 / Math.max(0, largest(rowSums(until.times)))
}

/** U X: the rates from phase to phase through a busy period. */
function busyPeriods({ entering, service: { alpha } }: PassageQueue, X: Matrix): Matrix {
  const m = X.cols
  const fromStart = zeros(entering.cols, m)
  for (let row = 0; row < X.rows; row++) {
    const share = alpha[row % alpha.length]
    const to = Math.floor(row / alpha.length) * m
    if (share > 0) for (let j = 0; j < m; j++) fromStart.data[to + j] += share * X.data[row * m + j]
  }
  return multiply(entering, fromStart)
}

/**
 * The largest relative change of a rate of D0 + U X. A rate too small to move the share of either of its phases is
 * measured against one that would.
 */
function changeOf(D0: Matrix, before: Matrix, after: Matrix, shares: Vector, slowest: number): number {
  let change = 0
  for (let i = 0, at = 0; i < D0.rows; i++) {
    for (let j = 0; j < D0.rows; j++, at++) {
      const size = D0.data[at] + Math.abs(after.data[at]) + slowest * Math.min(1, shares[j] / shares[i])
      if (i !== j) change = Math.max(change, Math.abs(after.data[at] - before.data[at]) / size)
    }
  }
  return change
}

/**
 * Whether arrivals are so regular that they come a thousand times more rarely after a busy period than on average. The
 * wait then rests on entries of X that are too small to keep their digits here.
 */
const areWaitsRare = (rates: Vector, shares: Vector, busy: Matrix): boolean =>
  dot(leftMultiply(shares, busy), rates) < 1e-3 * dot(shares, rates) ** 2

/**
 * X has settled when a sweep changes the rates by less than `tolerance`, or when the changes stop falling at the level
 * of rounding. What is left is usually a hundredth of the last change. Null if it does not settle, or waits are rare.
 */
export function shiftedPassage(arrivals: MarkovArrivals, queue: PassageQueue, tolerance: number): Matrix | null {
  const { D0, phases, speeds, service } = queue
  const n = service.alpha.length
  const shares = phaseShares(arrivals)
  const fastest = Math.max(
    2 * largest(times(diagonalOf(D0), -1)),
    largest(speeds) * largest(times(diagonalOf(service.S), -1)),
  )
  const slowest = Math.min(fastest / shiftRatio, slowestRate(arrivals, shares))
  const count = Math.ceil(Math.log(fastest / slowest) / Math.log(shiftRatio)) + 1
  if (!(count < 100)) return null
  const X = zeros(phases.length * n, D0.rows)
  for (let row = 0; row < X.rows; row++) X.data[row * X.cols + phases[Math.floor(row / n)]] = 1
  let before = busyPeriods(queue, X)
  let lastChange = Infinity
  const rounding = Math.min(maxRounding, (1e-14 * fastest) / slowest)
  for (let sweep = 0; sweep < maxSweeps; sweep++) {
    // Golden-ratio offsets put each sweep's shifts between the earlier ones.
    const offset = (0.5 + 0.618034 * sweep) % 1
    const shifts = range(0, count).map((k) => slowest * (fastest / slowest) ** ((k + offset) / count))
    // The first sweep follows ever longer busy periods. The others end on large shifts, which leave the least rounding.
    cayleyStepsSimd(X, queue, sweep === 0 ? shifts.reverse() : shifts)
    const after = busyPeriods(queue, X)
    const change = changeOf(D0, before, after, shares, slowest)
    if (!Number.isFinite(change)) return null
    if (change < tolerance || (change < rounding && change > lastChange / 2)) {
      if (areWaitsRare(rowSums(arrivals.D1), shares, after)) return null
      for (let at = 0; at < X.data.length; at++) if (X.data[at] < 0) X.data[at] = 0
      return X
    }
    before = after
    lastChange = change
  }
  return null
}
