/**
 * The wait in MAP/G/1, from the transform of the service time B alone (Lucantoni 1991). Let y be the distribution of
 * the arrival phase while the worker is idle, and M(s) = s I + D0 + D1 E exp(-s B). Then the unfinished work has the
 * transform (1 - utilization) s y M(s)^(-1).
 */
import { Matrix as DenseMatrix, QrDecomposition } from 'ml-matrix'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { affine, complex, product, quotient, type Complex } from '../../linalg/complex'
import { asComplex, solveComplexInto, type ComplexMatrix } from '../../linalg/complex-matrix'
import type { Transform } from '../../linalg/laplace'
import { withExits } from '../../linalg/markov'
import {
  add,
  asColumn,
  diagonalOf,
  identity,
  leftMultiply,
  rowSums,
  submatrix,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import { dot, largest, range, sum, times, vectorOf, type Vector } from '../../linalg/vector'
import { phaseShares, prunedMap, type MarkovArrivals } from '../../models/map'
import { mixingTime } from '../../models/mixing'

export interface ServiceTransform {
  mean: number
  /** h = (1 - E exp(-s B))/(mean s) and g = 1 - h, each with full relative accuracy. */
  residual(s: Complex): { h: Complex; g: Complex }
}

export interface Wait {
  /** P(W > 0). */
  waiting: number
  /** The Laplace transform of P(W > t). */
  tailTransform: Transform
}

interface Queue {
  Q: Matrix
  D1: Matrix
  rates: Vector
  service: ServiceTransform
}

/** M(s) with its last column replaced by the row sums over s, which removes its singularity at s = 0. */
function deflated({ Q, D1, rates, service }: Queue, s: Complex, h: Complex): ComplexMatrix {
  const n = rates.length
  const work = affine(0, service.mean, product(s, h))
  const M = asComplex(zeros(n))
  for (let at = 0; at < n * n; at++) {
    M.re.data[at] = Q.data[at] - work.re * D1.data[at]
    M.im.data[at] = -work.im * D1.data[at]
  }
  for (let i = 0; i < n; i++) {
    M.re.data[i * n + i] += s.re
    M.im.data[i * n + i] += s.im
    M.re.data[i * n + n - 1] = 1 - service.mean * rates[i] * h.re
    M.im.data[i * n + n - 1] = -service.mean * rates[i] * h.im
  }
  return M
}

/** The order of the zeros, at 0 and at infinity, of the weight function that `idlePhase` integrates with. */
const weightOrder = 4
/** How far that integral runs beyond the smallest and largest poles, in units of log |s|. */
const margin = 9
/** How often the integral's step may be halved before it counts as not converging. */
const maxHalvings = 6

/**
 * y is the one distribution that leaves y M(s)^(-1) without poles in the right half plane. By Cauchy's theorem its
 * integral along the imaginary axis, under an analytic weight, is zero: a linear system for y (Beyn 2012 uses such
 * integrals for nonlinear eigenproblems). The trapezoidal rule in log |s| doubles its digits as its step is halved,
 * and unlike the fixed-point iteration for G its cost grows only with the logarithm of the bursts' length.
 */
function idlePhase(queue: Queue, report: OnProgress): Vector {
  const { Q, rates, service } = queue
  const n = rates.length
  if (n === 1) return Float64Array.of(1)
  // The poles lie between these two in size.
  const slowest = 0.3 / (mixingTime(Q) * Math.max(1, service.mean * largest(rates)))
  const fastest = 4 * (largest(rates) + largest(times(diagonalOf(Q), -1)))
  const from = Math.log(slowest) - margin
  const to = Math.log(fastest) + margin
  const integral = DenseMatrix.zeros(n, n)

  const addNode = (x: number): void => {
    const s = complex(0, Math.exp(x))
    const band = quotient(s, product(affine(slowest, 1, s), affine(1, 1 / fastest, s)))
    const weight = range(0, weightOrder).reduce((power) => product(power, band), complex(s.im))
    const inverse = asComplex(identity(n))
    solveComplexInto(deflated(queue, s, service.residual(s).h), inverse)
    for (let i = 0; i < n; i++) {
      const { re, im } = i < n - 1 ? weight : quotient(weight, s)
      for (let j = 0; j < n; j++)
        integral.set(j, i, integral.get(j, i) + re * inverse.re.data[i * n + j] - im * inverse.im.data[i * n + j])
    }
  }

  let before: Vector | undefined
  for (let halvings = 0, step = 0.5; halvings <= maxHalvings; halvings++, step /= 2) {
    for (let x = from + (halvings ? step : 0); x < to; x += halvings ? 2 * step : step) {
      report({ stage: 'Solving the queue', fraction: 1 - 0.5 ** halvings * (1 - (0.5 * (x - from)) / (to - from)) })
      addNode(x)
    }
    const system = new QrDecomposition(integral.subMatrix(0, n - 1, 0, n - 2))
    if (!system.isFullRank()) break
    const allButLast = system.solve(integral.getColumnVector(n - 1).neg()).getColumn(0)
    const y = Float64Array.of(...allButLast, 1 - sum(allButLast))
    if (before?.every((value, i) => Math.abs(value - y[i]) < 1e-7) && y.every((value) => value > -1e-9)) return y
    before = y
  }
  throw new Refusal(
    'The exact solution did not converge, because the arrivals are almost periodic or their rates lie too far apart; use the method "simulation".',
  )
}

export function refuseOverload(utilization: number): void {
  if (utilization < 1) return
  throw new Refusal(
    `The utilisation would be ${Number((100 * utilization).toPrecision(4))}%, so the queue grows without end and has no steady state; lower the arrival rate or the mean service time until it is under 100%.`,
  )
}

export function mapG1Wait(arrivals: MarkovArrivals, service: ServiceTransform, report = ignoreProgress): Wait {
  const pruned = prunedMap(arrivals)
  // Phases are sorted by falling arrival rate. For N-Burst arrivals, Gaussian elimination then causes little fill-in.
  const unordered = rowSums(pruned.D1)
  const order = range(0, unordered.length).sort((a, b) => unordered[b] - unordered[a])
  const map = { D0: submatrix(pruned.D0, order), D1: submatrix(pruned.D1, order) }
  const n = order.length
  const pi = phaseShares(map)
  const rates = rowSums(map.D1)
  const rate = dot(pi, rates)
  const utilization = rate * service.mean
  refuseOverload(utilization)
  const queue = { Q: withExits(add(map.D0, map.D1), new Float64Array(n)), D1: map.D1, rates, service }
  const y = idlePhase(queue, report)
  const flow = times(leftMultiply(pi, map.D1), service.mean)
  const atZero = vectorOf(n, (j) => pi[j] - flow[j] - (1 - utilization) * y[j])

  return {
    waiting: 1 - ((1 - utilization) * dot(y, rates)) / rate,
    // The tail's transform, (pi - transform of the work)/s, is solved for directly, to avoid cancellation far out.
    tailTransform(s) {
      const { h, g } = service.residual(s)
      const x = asComplex(asColumn(times(rates, 1 / rate)))
      solveComplexInto(deflated(queue, s, h), x)
      let re = 0
      let im = 0
      for (let j = 0; j < n; j++) {
        const side = j < n - 1 ? affine(atZero[j], flow[j], g) : quotient(affine(0, utilization, g), s)
        re += side.re * x.re.data[j] - side.im * x.im.data[j]
        im += side.re * x.im.data[j] + side.im * x.re.data[j]
      }
      return complex(re, im)
    },
  }
}
