/**
 * The first-passage matrix Psi of MAP/PH/1: from arrival phase i with a request in service phase k, the arrival
 * phase at which that work and all that arrives meanwhile is done. The QBD's G (Riska et al., section 2.3) is
 * Psi (I x beta). Psi is the minimal solution of the Riccati equation
 *
 *     (I x s) + (I x S) Psi + Psi D0 + Psi (D1 x beta) Psi = 0,
 *
 * found by the alternating-directional doubling algorithm (Wang, Wang and Li 2012) in its subtraction-free form
 * (Nguyen and Poloni 2015). It converges quadratically, and inverts only matrices of the arrival process's order.
 * Where the arrivals have a `serviceScale`, each phase's block of I x S and I x s is divided by its scale.
 */
import { Refusal } from '@shared/refusal'
import type { PassageQueue } from '../kernels/cayley-steps'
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
  placeInto,
  rowSums,
  scale,
  scaleRowsInto,
  submatrix,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { largest, range, times, vectorOf } from '../linalg/vector'
import type { MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'
import { shiftedPassage } from './shifted-passage'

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
/** A Psi of up to this many rows is always found by doubling. */
const maxDoubledRows = 32

/** What the first step needs of a fluid's up phases, after the Cayley transform with the parameters a and b. */
interface Rising {
  /** (I - a up)^(-1). */
  resolvent: Matrix
  /** That times `finish`. */
  finish: Matrix
  /** That times I + b up. */
  stay: Matrix
}

function risingOf(up: Matrix, exits: Matrix, a: number, b: number): Rising {
  const resolvent = occupancy(
    scale(up, a),
    rowSums(exits).map((rate) => 1 + a * rate),
  )
  const stay = multiply(resolvent, addInto(identity(up.rows), up, b))
  return { resolvent, finish: multiply(resolvent, exits), stay }
}

/** Shifting each direction by its fastest rate keeps every entry of the doubling non-negative. */
const fastestRate = (generator: Matrix): number => largest(times(diagonalOf(generator), -1))

/** The Cayley transform of a fluid's generator. */
function firstStep(down: Matrix, start: Matrix, { resolvent, finish, stay }: Rising, a: number, b: number): Doubling {
  const started = multiply(start, resolvent)
  const returned = multiply(start, finish)
  const inverse = occupancy(
    addInto(scale(down, b), returned, a * b),
    rowSums(started).map((rate) => 1 + b * rate),
  )
  const H = scale(multiply(inverse, started), a + b)
  const F = multiply(inverse, addInto(addInto(identity(down.rows), down, a), returned, a * a))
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

function passageQueue({ D0, D1, serviceScale }: MarkovArrivals, service: Ph, phases: readonly number[]): PassageQueue {
  const speeds = vectorOf(phases.length, (j) => 1 / (serviceScale?.[phases[j]] ?? 1))
  return { D0, entering: submatrix(D1, range(0, D0.rows), phases), phases, speeds, service }
}

const startOf = ({ entering, service }: PassageQueue): Matrix => kron(entering, asRow(service.alpha))

/** The up phases form a block for each listed phase, so only one block for each speed is inverted. */
function queueStep({ D0, phases, speeds, service }: PassageQueue, start: Matrix, shift?: number): Doubling {
  const a = 1 / (shift ?? fastestRate(D0))
  const b = 1 / (shift ?? fastestRate(service.S) * largest(speeds))
  const n = service.alpha.length
  const whole = { resolvent: zeros(start.cols), finish: zeros(start.cols, D0.rows), stay: zeros(start.cols) }
  const blocks: Rising[] = []
  speeds.forEach((speed, j) => {
    blocks[j] =
      blocks[speeds.indexOf(speed)] ?? risingOf(scale(service.S, speed), asColumn(times(service.exits, speed)), a, b)
    placeInto(whole.resolvent, blocks[j].resolvent, j * n, j * n)
    placeInto(whole.finish, blocks[j].finish, j * n, phases[j])
    placeInto(whole.stay, blocks[j].stay, j * n, j * n)
  })
  return firstStep(D0, start, whole, a, b)
}

/**
 * `phases` must hold every phase that an arrival can lead to; more may be listed. The queue must be stable. With many
 * service phases the iteration of shifted-passage.ts is tried first, to `tolerance`, since it carries no square matrix
 * of Psi's height.
 */
export function firstPassage(
  arrivals: MarkovArrivals,
  service: Ph,
  phases: readonly number[],
  tolerance = 1e-8,
): FirstPassage {
  const queue = passageQueue(arrivals, service, phases)
  const start = startOf(queue)
  const isTall = start.cols > Math.max(maxDoubledRows, 2 * start.rows)
  return { Psi: (isTall && shiftedPassage(arrivals, queue, tolerance)) || converged(queueStep(queue, start)), start }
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
  const queue = passageQueue(arrivals, service, phases)
  const start = startOf(queue)
  const Psi = limitOf(queueStep(queue, start, shift), quickTolerance)
  return Psi && { Psi, start }
}

/** Psi of any stable fluid queue: from an up phase, the down phase in which the level first comes back. */
export function fluidPassage({ down, start, up, finish }: Fluid): Matrix {
  const a = 1 / fastestRate(down)
  const b = 1 / fastestRate(up)
  return converged(firstStep(down, start, risingOf(up, finish, a, b), a, b))
}
