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
import { riccatiSimd } from '../kernels/doubling'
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

/** A fluid queue, which falls in the `down` phases and rises in the `up` ones. Its four blocks form a generator. */
export interface Fluid {
  down: Matrix
  start: Matrix
  up: Matrix
  finish: Matrix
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
/** What the rows of an exact Psi may lack of 1. */
const exactTolerance = 1e-17
/** The same for `quickPassage`. */
const quickTolerance = 1e-9
/** Up to this many down phases the doubling runs in the kernels. Larger inverses are quicker in blocks. */
const maxKernelPhases = 200

/**
 * The Cayley transform of a fluid's generator. Its `up` and `finish` are `copies` of a block along the diagonal, so only
 * that block is inverted; `placed` turns a matrix like the block's `finish` into one for the whole fluid.
 * Without a `shift`, each direction is shifted by its fastest rate, which keeps every entry non-negative.
 */
function firstStep(
  { down, start, up, finish: exits }: Fluid,
  copies: number,
  placed: (block: Matrix) => Matrix,
  shift?: number,
): Doubling {
  const a = 1 / (shift ?? largest(times(diagonalOf(down), -1)))
  const b = 1 / (shift ?? largest(times(diagonalOf(up), -1)))
  const resolvent = occupancy(
    scale(up, a),
    rowSums(exits).map((rate) => 1 + a * rate),
  )
  const finish = placed(multiply(resolvent, exits))
  const started = multiply(start, kron(identity(copies), resolvent))
  const inverse = occupancy(
    addInto(scale(down, b), multiply(start, finish), a * b),
    rowSums(started).map((rate) => 1 + b * rate),
  )
  const H = scale(multiply(inverse, started), a + b)
  const F = multiply(inverse, addInto(addInto(identity(down.rows), down, a), multiply(start, finish), a * a))
  const stay = kron(identity(copies), multiply(resolvent, addInto(identity(up.rows), up, b)))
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

/** The limit of G, once its rows lack less than `tolerance`; null if they never do. */
function limitOf(first: Doubling, tolerance: number): Matrix | null {
  if (first.F.rows <= maxKernelPhases) return riccatiSimd(first, tolerance, maxDoublings) ? first.G : null
  let state = first
  for (let round = 0; round < maxDoublings; round++) {
    restoreRowSums(state.E, state.G)
    restoreRowSums(state.H, state.F)
    // The rows of E sum to exactly what the rows of G still lack.
    if (largest(rowSums(state.E).map(Math.abs)) < tolerance) return state.G
    state = doubled(state)
  }
  return null
}

function converged(first: Doubling): Matrix {
  const Psi = limitOf(first, exactTolerance)
  if (Psi) return Psi
  throw new Refusal('This queue is too close to saturation to solve reliably; lower the utilisation a little.')
}

function queueStep(
  { D0, D1 }: MarkovArrivals,
  service: Ph,
  phases: readonly number[],
  shift?: number,
): { first: Doubling; start: Matrix } {
  const all = range(0, D0.rows)
  const start = kron(submatrix(D1, all, phases), asRow(service.alpha))
  const block = { down: D0, start, up: service.S, finish: asColumn(service.exits) }
  const placed = (exits: Matrix): Matrix => kron(submatrix(identity(D0.rows), phases, all), exits)
  return { first: firstStep(block, phases.length, placed, shift), start }
}

/** `phases` must hold every phase that an arrival can lead to; more may be listed. The queue must be stable. */
export function firstPassage(arrivals: MarkovArrivals, service: Ph, phases: readonly number[]): FirstPassage {
  const { first, start } = queueStep(arrivals, service, phases)
  return { Psi: converged(first), start }
}

/**
 * The same for a search, in about half the doublings. A `shift` below the fastest rate brings in subtraction, so the
 * small entries of Psi lose their relative accuracy. Null if it does not converge.
 */
export function quickPassage(
  arrivals: MarkovArrivals,
  service: Ph,
  phases: readonly number[],
  shift: number,
): FirstPassage | null {
  const { first, start } = queueStep(arrivals, service, phases, shift)
  const Psi = limitOf(first, quickTolerance)
  return Psi && { Psi, start }
}

/** Psi of any stable fluid queue: from an up phase, the down phase in which the level first comes back. */
export const fluidPassage = (fluid: Fluid): Matrix => converged(firstStep(fluid, 1, (finish) => finish))
