/** The number of requests in a MAP/PH/1 queue at a random time (Riska et al., equations 5 to 14). */
import { occupancy } from '../linalg/markov'
import {
  addInto,
  asRow,
  flushTinyInto,
  identity,
  kron,
  kronSum,
  leftMultiply,
  multiply,
  rightMultiply,
  rowSums,
  type Matrix,
} from '../linalg/matrix'
import { dot, filled, kronVector, largest, normalized, sum, type Vector } from '../linalg/vector'
import { caudalCharacteristic } from './caudal'
import type { MapPh1 } from './map-ph-1'

export interface QueueLengthDistribution {
  mean: number
  /** P(Q > x). */
  tail(x: number): number
  /** P(Q > x) approaches constant * caudal^x. */
  caudal: number
  constant: number
}

/** (shift I - R)^(-1), for a shift above the spectral radius of R. */
const resolvent = (R: Matrix, shift: number): Matrix =>
  occupancy(
    R,
    rowSums(R).map((total) => shift - total),
  )

/** Returns the function (x, k) -> x R^k, by binary powers that are kept between calls. */
function powersOf(R: Matrix): (x: Vector, k: number) => Vector {
  const squares = [R]
  return (x, k) => {
    for (let level = 0; k > 0 && largest(x) > 0; level++, k = Math.floor(k / 2)) {
      squares[level] ??= flushTinyInto(multiply(squares[level - 1], squares[level - 1]))
      if (k % 2 === 1) x = leftMultiply(x, squares[level])
    }
    return x
  }
}

/** The limit of P(Q > x) / eta^x (equation 13), from R's two eigenvectors for eta, found by inverse iteration. */
function asymptoteConstant(R: Matrix, busy: Vector, eta: number): number {
  const inverse = resolvent(R, eta + Math.max(1e-11, 1e-6 * Math.min(eta, 1 - eta)))
  let u = filled(R.rows, 1)
  let v = filled(R.rows, 1)
  for (let round = 0; round < 8; round++)
    [u, v] = [normalized(leftMultiply(u, inverse)), normalized(rightMultiply(inverse, v))]
  return dot(busy, v) / dot(u, v)
}

/** The matrix-geometric solution. The queue must come from `solveMapPh1` with `everyPhase` set. */
export function queueLengthDistribution({ arrivals, service, passage, idle }: MapPh1): QueueLengthDistribution {
  if (arrivals.serviceScale) throw new Error('Queue lengths take no service scale.')
  const m = arrivals.D0.rows
  const A0 = kron(arrivals.D1, identity(service.alpha.length))
  const returns = kron(multiply(A0, passage.Psi), asRow(service.alpha))
  // The expected time in each state of a level before the level below is reached.
  const sojourn = occupancy(addInto(returns, kronSum(arrivals.D0, service.S)), kronVector(filled(m, 1), service.exits))
  const R = multiply(A0, sojourn)
  const levelSum = resolvent(R, 1)
  const busy = leftMultiply(leftMultiply(leftMultiply(idle, passage.start), sojourn), levelSum)
  const caudal = caudalCharacteristic(arrivals, service)
  const power = powersOf(R)
  return {
    mean: sum(leftMultiply(busy, levelSum)),
    tail: (x) => Math.min(1, sum(power(busy, x))),
    caudal,
    constant: asymptoteConstant(R, busy, caudal),
  }
}
