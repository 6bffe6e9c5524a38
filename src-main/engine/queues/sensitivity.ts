/**
 * The derivatives of MAP/PH/1's mean latency and of one quantile with respect to every rate of the arrival process,
 * for less than the cost of one more solve. The latency has the tail theta exp(K t) (1 x s) / rate with K = I x S +
 * Psi U and U = D1 x beta (see map-ph-1.ts). Differentiating Psi's Riccati equation gives a Sylvester equation for
 * each rate. The adjoint method needs just one for the mean and one for the quantile.
 */
import { occupancy } from '../linalg/markov'
import {
  add,
  addInto,
  asColumn,
  asRow,
  diagonalOf,
  entry,
  flushTinyInto,
  identity,
  leftMultiply,
  matrixOf,
  multiply,
  rowSums,
  scale,
  scaleRowsInto,
  transpose,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { allocate, dot, filled, largest, sum, times, type Vector } from '../linalg/vector'
import type { Ph } from '../models/ph'
import type { MapPh1 } from './map-ph-1'

/**
 * Partial derivatives of the mean or of the quantile. D0's diagonal is fixed by the other rates, so its entries here
 * are zero. `flow` is the long-run rate of arrivals into each phase, taken as a variable of its own; its total must
 * not change.
 */
export interface Slopes {
  D0: Matrix
  D1: Matrix
  flow: Vector
}

/** Derivatives of a phase-type mean or quantile with respect to each entry of S and the logarithm of each of theta. */
interface PhSlopes {
  S: Matrix
  logTheta: Vector
}

const fastestRate = (generator: Matrix): number => largest(times(diagonalOf(generator), -1))

function meanSlopes({ alpha }: Ph, visits: Matrix): PhSlopes {
  const spent = leftMultiply(alpha, visits)
  return { S: multiply(asColumn(spent), asRow(rowSums(visits))), logTheta: spent }
}

/**
 * A quantile's derivatives are those of the tail at `time`, divided by the density there. The integral of matrix
 * exponentials (Van Loan 1978) is computed by doubling a short step.
 */
function quantileSlopes({ alpha, S, exits }: Ph, time: number): PhSlopes {
  const doublings = Math.max(8, Math.ceil(Math.log2(64 * time * fastestRate(S))))
  const step = time / 2 ** doublings
  let E = addInto(addInto(identity(S.rows), S, step), multiply(S, S), (step * step) / 2)
  let integral = multiply(asColumn(filled(S.rows, step / 2)), asRow(alpha))
  integral = addInto(multiply(E, integral), multiply(integral, E))
  for (let k = 0; k < doublings; k++) {
    integral = flushTinyInto(addInto(multiply(E, integral), multiply(integral, E)))
    E = flushTinyInto(multiply(E, E))
  }
  const left = leftMultiply(alpha, E)
  const density = dot(left, exits)
  return { S: scale(transpose(integral), 1 / density), logTheta: times(left, 1 / density) }
}

/**
 * The solutions X of Q X + X S^T + C = 0 for a generator Q, by Smith's (1968) doubling. A shift at the geometric
 * mean of the slowest and fastest rates needs half as many doublings as one at the fastest.
 */
function sylvester(Q: Matrix, { S, exits }: Ph, slowestRate: number, sources: Matrix[]): Matrix[] {
  const shift = Math.sqrt(slowestRate * fastestRate(S))
  const left = occupancy(Q, filled(Q.rows, shift))
  const right = transpose(
    occupancy(
      S,
      exits.map((rate) => rate + shift),
    ),
  )
  const solutions = sources.map((C) => scale(multiply(multiply(left, C), right), 2 * shift))
  let [A, B] = [left, right].map((resolvent) => add(scale(resolvent, 2 * shift), identity(resolvent.rows), -1))
  for (let round = 0; round < 60 && dot(B.data, B.data) > 1e-16; round++) {
    for (const X of solutions) addInto(X, multiply(multiply(A, X), B))
    ;[A, B] = [flushTinyInto(multiply(A, A)), flushTinyInto(multiply(B, B))]
  }
  return solutions
}

/**
 * The derivatives of the mean latency, and of the quantile whose value is `quantileTime`. The queue must come from
 * `solveMapPh1` without `everyPhase`.
 */
export function responseSlopes(queue: MapPh1, quantileTime: number): Slopes[] {
  const { arrivals, service, response, theta, phases, passage } = queue
  const m = arrivals.D0.rows
  const n = service.alpha.length
  const visits = occupancy(response.S, response.exits)
  const figures = [meanSlopes(response, visits), quantileSlopes(response, quantileTime)]

  // The latency's subgenerator is K reversed in time, which scales its phases by theta.
  const weightedPsi = scale(passage.Psi, 1)
  scaleRowsInto(weightedPsi, theta)
  const perTheta = theta.map((value) => 1 / value)
  for (const { S } of figures) scaleRowsInto(S, perTheta)
  const adjoints = sylvester(
    addInto(multiply(passage.start, passage.Psi), arrivals.D0),
    response,
    1 / largest(rowSums(visits)),
    figures.map(({ S }) => multiply(passage.start, S)),
  )

  return figures.map(({ S, logTheta }, f) => {
    const bySilent = multiply(adjoints[f], weightedPsi)
    const byStart = addInto(multiply(passage.Psi, bySilent), multiply(S, weightedPsi))
    const D1 = zeros(m)
    const flow = allocate(m)
    phases.forEach((j, a) => {
      for (let i = 0; i < m; i++) {
        D1.data[i * m + j] = -entry(bySilent, i, i)
        for (let k = 0; k < n; k++) D1.data[i * m + j] += service.alpha[k] * entry(byStart, a * n + k, i)
      }
      const ofPhase = (vector: Vector): number => sum(vector.subarray(a * n, (a + 1) * n))
      flow[j] = (ofPhase(logTheta) * queue.meanService) / ofPhase(theta)
    })
    return { D0: matrixOf(m, m, (i, j) => entry(bySilent, j, i) - entry(bySilent, i, i)), D1, flow }
  })
}
