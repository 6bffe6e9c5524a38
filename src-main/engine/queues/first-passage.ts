/**
 * The first-passage matrix Psi of MAP/PH/1: from arrival phase i with a request in service phase k, the arrival
 * phase at which that work and all that arrives meanwhile is done. The QBD's G (Riska et al., section 2.3) is
 * Psi (I x beta). Psi is the minimal solution of the Riccati equation
 *
 *     (I x s) + (I x S) Psi + Psi D0 + Psi (D1 x beta) Psi = 0,
 *
 * found by the alternating-directional doubling algorithm (Wang, Wang and Li 2012) in its subtraction-free form
 * (Nguyen and Poloni 2015). It converges quadratically, and inverts only matrices of the arrival process's order.
 */
import { Refusal } from '@shared/refusal'
import { occupancy } from '../linalg/markov'
import {
  addInto,
  asColumn,
  asRow,
  diagonalOf,
  flushTinyInto,
  identity,
  kron,
  multiply,
  rightMultiply,
  rowSums,
  scale,
  scaleRowsInto,
  submatrix,
  type Matrix,
} from '../linalg/matrix'
import { largest, range, times, vectorOf } from '../linalg/vector'
import type { MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'

export interface FirstPassage {
  /** One row for each (listed arrival phase, service phase). */
  Psi: Matrix
  /** D1 x beta, with one column for each row of Psi. */
  start: Matrix
}

/** [[E, G], [H, F]] is stochastic throughout; G rises to Psi while E falls to zero. */
interface Doubling {
  E: Matrix
  F: Matrix
  G: Matrix
  H: Matrix
}

/** Each doubling squares the error, so a stable queue needs far fewer steps than this. */
const maxDoublings = 100

/** The Cayley transform of the workload's generator, solved blockwise so that the Kronecker structure is used. */
function firstStep({ D0 }: MarkovArrivals, service: Ph, phases: readonly number[], start: Matrix): Doubling {
  const m = D0.rows
  const n = service.alpha.length
  const a = 1 / largest(times(diagonalOf(D0), -1))
  const b = 1 / largest(times(diagonalOf(service.S), -1))
  const resolvent = occupancy(
    scale(service.S, a),
    service.exits.map((rate) => 1 + a * rate),
  )
  const finish = kron(submatrix(identity(m), phases, range(0, m)), asColumn(rightMultiply(resolvent, service.exits)))
  const spread = kron(identity(phases.length), resolvent)
  const started = multiply(start, spread)
  const inverse = occupancy(
    addInto(scale(D0, b), multiply(start, finish), a * b),
    rowSums(started).map((rate) => 1 + b * rate),
  )
  const H = scale(multiply(inverse, started), a + b)
  const F = multiply(inverse, addInto(addInto(identity(m), D0, a), multiply(start, finish), a * a))
  const stay = kron(identity(phases.length), multiply(resolvent, addInto(identity(n), service.S, b)))
  return { E: addInto(stay, multiply(finish, H), b), F, G: addInto(scale(finish, a), multiply(finish, F), b), H }
}

function doubled({ E, F, G, H }: Doubling): Doubling {
  const HE = multiply(H, E)
  const direct = rowSums(F)
  const indirect = rowSums(HE)
  const visits = occupancy(
    multiply(H, G),
    vectorOf(direct.length, (i) => direct[i] + indirect[i]),
  )
  const EG = multiply(E, G)
  const down = multiply(visits, F)
  const up = multiply(visits, HE)
  return {
    E: flushTinyInto(addInto(multiply(E, E), multiply(EG, up))),
    F: flushTinyInto(multiply(F, down)),
    G: addInto(multiply(EG, down), G),
    H: addInto(multiply(F, up), H),
  }
}

/** Makes each row of [left, right] sum to 1 again. Left alone, the rounding in those sums would double every round. */
function restoreRowSums(left: Matrix, right: Matrix): void {
  const leftSums = rowSums(left)
  const rightSums = rowSums(right)
  const factors = vectorOf(left.rows, (i) => 1 / (leftSums[i] + rightSums[i]))
  scaleRowsInto(left, factors)
  scaleRowsInto(right, factors)
}

/** `phases` must hold every phase that an arrival can lead to; more may be listed. The queue must be stable. */
export function firstPassage(arrivals: MarkovArrivals, service: Ph, phases: readonly number[]): FirstPassage {
  const start = kron(submatrix(arrivals.D1, range(0, arrivals.D0.rows), phases), asRow(service.alpha))
  let state = firstStep(arrivals, service, phases, start)
  for (let round = 0; round < maxDoublings; round++) {
    restoreRowSums(state.E, state.G)
    restoreRowSums(state.H, state.F)
    // The rows of E sum to exactly what the rows of G still lack.
    if (largest(rowSums(state.E)) < 1e-17) return { Psi: state.G, start }
    state = doubled(state)
  }
  throw new Refusal('This queue is too close to saturation to solve reliably; lower the utilisation a little.')
}
