/**
 * Solves with the Kronecker sum of two chains that run side by side, S (+) D, without forming it. A state is (phase of
 * S, phase of D). S is cut where no rate leads back, so for an acyclic S only matrices of D's order are inverted, and
 * only one for each distinct rate. Nothing is subtracted.
 */
import { occupancy } from './markov'
import {
  asRow,
  entry,
  kronSum,
  leftMultiply,
  multiply,
  placeInto,
  rowSums,
  submatrix,
  zeros,
  type Matrix,
} from './matrix'
import { range, sum, vectorOf, type Vector } from './vector'

/** A subgenerator by its off-diagonal rates and exit rates. */
interface Chain {
  S: Matrix
  exits: Vector
}

/** Runs of phases such that no rate leads from one run to an earlier one. */
function runsOf(S: Matrix): number[][] {
  const runs = []
  for (let end = S.rows, first = end - 1, k = first; k >= 0; k--) {
    for (let l = 0; l < first; l++) if (entry(S, k, l) > 0) first = l
    if (first < k) continue
    runs.unshift(range(first, end))
    end = first--
  }
  return runs
}

/** The multiplications that `kroneckerSumSolver` takes for one row, with D of order m. */
export const kroneckerSumWork = (S: Matrix, m: number): number => sum(runsOf(S).map(({ length }) => (length * m) ** 2))

/** Returns the function W -> W (-(S (+) D))^(-1), for any number of rows. */
export function kroneckerSumSolver({ S, exits }: Chain, D: Chain): (W: Matrix) => Matrix {
  const m = D.exits.length
  const inverses = new Map<string, Matrix>()
  const runs = runsOf(S).map((phases) => {
    const [first, end] = [phases[0], phases[0] + phases.length]
    const within = submatrix(S, phases)
    const onward = rowSums(submatrix(S, phases, range(end, S.rows)))
    const leaving = vectorOf(phases.length, (k) => exits[first + k] + onward[k])
    const key = [...within.data, ...leaving].join()
    const inverse =
      inverses.get(key) ??
      occupancy(
        kronSum(within, D.S),
        vectorOf(phases.length * m, (i) => leaving[Math.floor(i / m)] + D.exits[i % m]),
      )
    inverses.set(key, inverse)
    const feeds = phases.flatMap((to) =>
      range(0, first).flatMap((from) => (entry(S, from, to) > 0 ? { from, to, rate: entry(S, from, to) } : [])),
    )
    return { first, inverse, feeds }
  })
  return ({ rows, cols, data }) => {
    const Y = zeros(rows, cols)
    for (const { first, inverse, feeds } of runs) {
      const width = inverse.rows
      const inflow = zeros(rows, width)
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < width; j++) inflow.data[i * width + j] = data[i * cols + first * m + j]
        for (const { from, to, rate } of feeds) {
          const at = i * width + (to - first) * m
          for (let j = 0; j < m; j++) inflow.data[at + j] += rate * Y.data[i * cols + from * m + j]
        }
      }
      placeInto(Y, rows === 1 ? asRow(leftMultiply(inflow.data, inverse)) : multiply(inflow, inverse), 0, first * m)
    }
    return Y
  }
}
