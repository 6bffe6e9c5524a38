/** Large phase-type distributions, known by how to solve with their subgenerator S and not by its entries. */
import { applierSimd } from '../kernels/blocks'
import { occupancy, withExits } from '../linalg/markov'
import {
  addInto,
  asColumn,
  asRow,
  diagonal,
  kron,
  leftMultiply,
  multiply,
  placeInto,
  rightMultiply,
  rowSums,
  scale,
  transpose,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { MatrixExponential } from '../linalg/transient'
import { allocate, dot, kronVector, sum, times, vectorOf, type Vector } from '../linalg/vector'
import type { Ph } from './ph'

/** Writes x (shift I - S)^(-1) into y, for a row vector x. */
export type Resolvent = (x: Vector, y: Vector) => void

/** Copies that differ only in `alpha` share the inverses and the squares, which are made once. */
export interface ImplicitPh extends Pick<Ph, 'alpha' | 'exits'> {
  resolvent(shift: number): Resolvent
  /** The off-diagonal entries of S. */
  rates(): Matrix
  exponential(): MatrixExponential
}

function implicitPh({ alpha, exits, resolvent, rates }: Omit<ImplicitPh, 'exponential'>): ImplicitPh {
  const resolvents = new Map<number, Resolvent>()
  let squares: MatrixExponential | undefined
  return {
    alpha,
    exits,
    rates,
    resolvent(shift) {
      const known = resolvents.get(shift) ?? resolvent(shift)
      resolvents.set(shift, known)
      return known
    },
    exponential: () => (squares ??= new MatrixExponential(withExits(rates(), exits), exits)),
  }
}

const inverseOf = ({ S, exits }: Pick<Ph, 'S' | 'exits'>, shift: number): Matrix =>
  occupancy(
    S,
    exits.map((rate) => rate + shift),
  )

export const implicitOf = (ph: Ph): ImplicitPh =>
  implicitPh({
    alpha: ph.alpha,
    exits: ph.exits,
    resolvent: (shift) => applierSimd(transpose(inverseOf(ph, shift))),
    rates: () => ph.S,
  })

export function implicitMean({ alpha, resolvent }: ImplicitPh): number {
  const spent = allocate(alpha.length)
  resolvent(0)(alpha, spent)
  return sum(spent)
}

/** The sum of two independent times. */
export function followedBy(first: ImplicitPh, second: Ph): ImplicitPh {
  const n = first.alpha.length
  const alpha = allocate(n + second.alpha.length)
  alpha.set(first.alpha)
  alpha.set(times(second.alpha, Math.max(0, 1 - sum(first.alpha))), n)
  return implicitPh({
    alpha,
    exits: vectorOf(alpha.length, (i) => (i < n ? 0 : second.exits[i - n])),
    resolvent(shift) {
      const inFirst = first.resolvent(shift)
      const inSecond = inverseOf(second, shift)
      return (x, y) => {
        inFirst(x.subarray(0, n), y.subarray(0, n))
        const passing = dot(first.exits, y)
        const entering = vectorOf(inSecond.rows, (k) => x[n + k] + passing * second.alpha[k])
        y.set(leftMultiply(entering, inSecond), n)
      }
    },
    rates() {
      const rates = zeros(alpha.length)
      placeInto(rates, first.rates(), 0, 0)
      placeInto(rates, multiply(asColumn(first.exits), asRow(second.alpha)), 0, n)
      placeInto(rates, second.S, n, n)
      return rates
    },
  })
}

/** The time of a Markov chain of visits. A state is a kind of visit and a phase within it. */
export interface Visits {
  alpha: Vector
  /** The moves within a visit, and the rates at which it ends. */
  visit: Pick<Ph, 'S' | 'exits'>
  /** For each kind of visit, how many times as fast as `visit` it runs. */
  speeds: Vector
  /** For each kind of visit, the probabilities of the state in which the next one begins. */
  next: Matrix
  /** For each kind of visit, the probability that none follows. */
  last: Vector
}

/** Adds to y the product of x with the block-diagonal matrix of `blocks`. */
function addBlockProduct(x: Vector, blocks: Matrix[], y: Vector): void {
  const n = blocks[0].rows
  for (let j = 0, first = 0; j < blocks.length; j++, first += n) {
    const { data } = blocks[j]
    for (let k = 0; k < n; k++) {
      const weight = x[first + k]
      for (let l = 0; l < n; l++) y[first + l] += weight * data[k * n + l]
    }
  }
}

/**
 * S is block diagonal but for a term whose rank is the number of kinds, so only a matrix of that order is inverted
 * (Woodbury's identity), and without subtraction.
 */
function visitsResolvent({ visit, speeds, next, last }: Visits, shift: number): Resolvent {
  const kinds = speeds.length
  const n = visit.exits.length
  const blocks: Matrix[] = []
  // By state: the expected time until the visit ends or is killed at the rate `shift`, and the probability that it ends.
  const spent = allocate(kinds * n)
  const ending = allocate(kinds * n)
  speeds.forEach((speed, j) => {
    blocks[j] = blocks[speeds.indexOf(speed)] ?? scale(inverseOf(visit, shift / speed), 1 / speed)
    spent.set(rowSums(blocks[j]), j * n)
    ending.set(times(rightMultiply(blocks[j], visit.exits), speed), j * n)
  })
  function endings(x: Vector, from: number, into: Vector, to: number): void {
    for (let j = 0, state = 0; j < kinds; j++) {
      let total = 0
      for (let k = 0; k < n; k++, state++) total += x[from + state] * ending[state]
      into[to + j] = total
    }
  }
  const steps = zeros(kinds)
  for (let j = 0; j < kinds; j++) endings(next.data, j * next.cols, steps.data, j * kinds)
  const stops = rightMultiply(next, spent).map((time, j) => last[j] + shift * time)
  const restarts = applierSimd(transpose(multiply(occupancy(steps, stops), next)))
  const ended = allocate(kinds)
  const begun = allocate(kinds * n)
  return (x, y) => {
    endings(x, 0, ended, 0)
    restarts(ended, begun)
    for (let i = 0; i < begun.length; i++) begun[i] += x[i]
    addBlockProduct(begun, blocks, y.fill(0))
  }
}

export function chainedPh(visits: Visits): ImplicitPh {
  const { alpha, visit, speeds, next, last } = visits
  return implicitPh({
    alpha,
    exits: kronVector(
      last.map((share, j) => share * speeds[j]),
      visit.exits,
    ),
    resolvent: (shift) => visitsResolvent(visits, shift),
    rates: () =>
      addInto(kron(diagonal(speeds), visit.S), multiply(kron(diagonal(speeds), asColumn(visit.exits)), next)),
  })
}
