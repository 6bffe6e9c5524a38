/**
 * MAP/PH/1 as the calibration needs it, thousands of times: the mean latency, the p99 to about 0.3%, and the
 * derivatives of both by every rate of the arrival process. The latency has the tail theta exp(K t) (1 x s) / rate with
 * K = I x S + Psi U and U = D1 x beta (see queues/map-ph-1.ts). Differentiating Psi's Riccati equation gives a Sylvester
 * equation for each rate. The adjoint method needs just one for the mean and one for the p99.
 */
import { smithSimd } from '../../kernels/doubling'
import { occupancy } from '../../linalg/markov'
import {
  addInto,
  asColumn,
  asRow,
  diagonalOf,
  diagonal,
  kron,
  leftMultiply,
  multiply,
  rightMultiply,
  rowSums,
  scale,
  submatrix,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import {
  allocate,
  dot,
  filled,
  indicesOfPositive,
  kronVector,
  largest,
  pick,
  range,
  sum,
  times,
  vectorOf,
  withScratch,
  type Vector,
} from '../../linalg/vector'
import { phaseShares, type MarkovArrivals } from '../../models/map'
import { phaseTimes, type Ph } from '../../models/ph'
import { quickPassage } from '../../queues/first-passage'
import type { ResponsePoint } from '../../queues/model-curves'
import { p99Of, p99Slopes, type Tail, type TailSlopes } from './percentile'

/** An arrival process with what every solve needs of it. */
export interface SearchArrivals extends MarkovArrivals {
  /** The long-run rate of arrivals into each phase. */
  flow: Vector
  /** The phases that an arrival can lead to. */
  phases: number[]
}

export function searchArrivals(map: MarkovArrivals & { flow?: Vector }): SearchArrivals {
  const flow = map.flow ?? leftMultiply(phaseShares(map), map.D1)
  return { ...map, flow, phases: indicesOfPositive(flow) }
}

/**
 * Partial derivatives of the mean or of the p99. D0's diagonal is fixed by the other rates, so its entries here are
 * zero. `flow` is taken as a variable of its own; its total must not change.
 */
export type Slopes = Pick<SearchArrivals, 'D0' | 'D1' | 'flow' | 'serviceScale'>

export interface SearchQueue extends ResponsePoint {
  /** About the longest time scale of the latency's tail. */
  longestTime: number
  /** Of the mean, and of the p99. It makes many matrices, so call it `withScratch`. */
  slopes(): Slopes[]
}

/** The relative error allowed in the derivatives. */
const slopeTolerance = 1e-4

/** The solutions X of Q X + X K + C = 0 for a generator Q, after a Cayley transform with the given shift. */
function sylvester(Q: Matrix, K: Matrix, shift: number, sources: TailSlopes[], U: Matrix): Matrix[] {
  const left = occupancy(Q, filled(Q.rows, shift))
  const right = occupancy(
    K,
    rowSums(K).map((rate) => shift - rate),
  )
  const entering = scale(multiply(left, U), 2 * shift)
  const size = Q.rows * K.rows
  const stack = zeros(sources.length * Q.rows, K.rows)
  sources.forEach(({ rights, lefts }, f) =>
    stack.data.set(multiply(multiply(entering, rights), multiply(lefts, right)).data, f * size),
  )
  const [A, B] = [left, right].map((resolvent) => {
    const cayley = scale(resolvent, 2 * shift)
    for (let at = 0; at < cayley.data.length; at += cayley.rows + 1) cayley.data[at] -= 1
    return cayley
  })
  smithSimd(A, B, stack, slopeTolerance)
  return sources.map((_, f) => ({ rows: Q.rows, cols: K.rows, data: stack.data.subarray(f * size, (f + 1) * size) }))
}

/** Carries a figure's derivatives by K back to the arrival process, given the solution of its Sylvester equation. */
function byArrivals(
  { flow, phases, serviceScale }: SearchArrivals,
  service: Ph,
  Psi: Matrix,
  { rights, lefts, byLeft }: TailSlopes,
  adjoint: Matrix,
): Slopes {
  const m = flow.length
  const n = service.alpha.length
  const bySilent = multiply(adjoint, Psi)
  const silent = bySilent.data
  const byStart = addInto(multiply(Psi, bySilent), multiply(rights, multiply(lefts, Psi))).data
  const timesInPhase = times(phaseTimes(service), 1 / sum(flow))
  const slopes = { D0: zeros(m), D1: zeros(m), flow: allocate(m) }
  for (let i = 0; i < m; i++)
    for (let j = 0; j < m; j++) slopes.D0.data[i * m + j] = silent[j * m + i] - silent[i * m + i]
  phases.forEach((j, a) => {
    for (let i = 0; i < m; i++) {
      let slope = -silent[i * m + i]
      for (let k = 0; k < n; k++) slope += service.alpha[k] * byStart[(a * n + k) * m + i]
      slopes.D1.data[i * m + j] = slope
    }
    for (let k = 0; k < n; k++) slopes.flow[j] += (serviceScale?.[j] ?? 1) * timesInPhase[k] * byLeft[a * n + k]
  })
  return slopes
}

/** The derivatives by each phase's mark, which slows that phase's block of I x S and of I x s, and scales theta. */
function byMarks(
  { phases, serviceScale }: SearchArrivals & { serviceScale: Vector },
  { S, exits }: Ph,
  Psi: Matrix,
  { left, right }: Tail,
  { rights, lefts, byLeft, byRight }: TailSlopes,
  adjoint: Matrix,
): Vector {
  const { rows: u, cols: m } = Psi
  const n = exits.length
  const slopes = allocate(m)
  phases.forEach((j, a) => {
    let byLog = 0
    for (let k = 0, row = a * n; k < n; k++, row++) {
      let byRates = adjoint.data[j * u + row] * exits[k]
      for (let l = 0, col = a * n; l < n; l++, col++) {
        let byEntry = 0
        for (let c = 0; c < rights.cols; c++) byEntry += rights.data[col * rights.cols + c] * lefts.data[c * u + row]
        for (let i = 0; i < m; i++) byEntry += Psi.data[col * m + i] * adjoint.data[i * u + row]
        byRates += byEntry * S.data[k * n + l]
      }
      byLog += left[row] * byLeft[row] - right[row] * byRight[row] - byRates / serviceScale[j]
    }
    slopes[j] = byLog / serviceScale[j]
  })
  return slopes
}

function tailOf({ flow, phases, serviceScale }: SearchArrivals, service: Ph, Psi: Matrix, U: Matrix): Tail {
  const scales = serviceScale ? pick(serviceScale, phases) : filled(phases.length, 1)
  const speeds = vectorOf(scales.length, (a) => 1 / scales[a])
  const total = sum(flow)
  return {
    left: kronVector(
      vectorOf(scales.length, (a) => (scales[a] * flow[phases[a]]) / total),
      phaseTimes(service),
    ),
    K: addInto(multiply(Psi, U), kron(diagonal(speeds), service.S)),
    right: kronVector(speeds, service.exits),
  }
}

/** A shift at the geometric mean of the slowest and fastest rates needs half as many doublings as one at the fastest. */
const shiftFor = ({ S }: Ph, longestTime: number): number => Math.sqrt(largest(times(diagonalOf(S), -1)) / longestTime)

/** Solves a stable queue; null if that fails. `expected` holds guesses, which decide how long it takes. */
export function solveForSearch(
  arrivals: SearchArrivals,
  service: Ph,
  expected: Pick<SearchQueue, 'p99' | 'longestTime'>,
): SearchQueue | null {
  const { D0, D1, phases, serviceScale } = arrivals
  // Only these outlive the scratch space. The last two are left (-K)^(-1) and (-K)^(-1) right.
  const Psi = zeros(phases.length * service.alpha.length, D0.rows)
  const spent = allocate(Psi.rows)
  const remaining = allocate(Psi.rows)
  const solved = withScratch(() => {
    const passage = quickPassage(arrivals, service, phases, shiftFor(service, expected.longestTime))
    if (!passage) return null
    Psi.data.set(passage.Psi.data)
    const tail = tailOf(arrivals, service, Psi, passage.start)
    const visits = occupancy(tail.K, times(rowSums(tail.K), -1))
    spent.set(leftMultiply(tail.left, visits))
    remaining.set(rightMultiply(visits, tail.right))
    const p99 = spent.every((time) => time >= 0 && time < Infinity) && p99Of(tail, expected.p99)
    const longestTime = largest(vectorOf(spent.length, (i) => spent[i] / tail.left[i] || 0))
    return p99 && { mean: dot(spent, tail.right), p99, longestTime }
  })
  if (!solved) return null
  const slopes = (): Slopes[] => {
    const U = kron(submatrix(D1, range(0, D0.rows), phases), asRow(service.alpha))
    const tail = tailOf(arrivals, service, Psi, U)
    const ofMean = { lefts: asRow(spent), rights: asColumn(remaining), byLeft: remaining, byRight: spent }
    const figures = [ofMean, p99Slopes(tail, solved.p99)]
    const Q = addInto(multiply(U, Psi), D0)
    return sylvester(Q, tail.K, shiftFor(service, solved.longestTime), figures, U).map((adjoint, f) => ({
      ...byArrivals(arrivals, service, Psi, figures[f], adjoint),
      serviceScale: serviceScale && byMarks({ ...arrivals, serviceScale }, service, Psi, tail, figures[f], adjoint),
    }))
  }
  return { ...solved, p99: solved.p99.time, slopes }
}
