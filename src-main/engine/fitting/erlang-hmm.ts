/**
 * EM for the Erlang HMM (Okamura and Dohi 2009): each interarrival time is drawn from one Erlang branch, and the
 * branches follow a Markov chain. The chain has only as many states as branches, and no matrix exponential is needed.
 */
import { addInto, entry, matrixOf, rowSums, type Matrix } from '../linalg/matrix'
import { dot, filled, normalized, sum, vectorOf, type Vector } from '../linalg/vector'
import { mapOf, type MarkovArrivals } from '../models/map'
import { hyperErlang } from '../models/ph'
import type { Observations } from './aggregation'
import { estimate, packParameters, unpackParameters, type EmProblem } from './em-problem'
import { branchDensities, branchRates } from './erlang-branches'
import { forwardBackward } from './forward-backward/forward-backward'
import type { ErlangMixture } from './hyper-erlang'
import type { Start } from './multi-start'

const stochastic = (counts: Matrix): Matrix => {
  const totals = rowSums(counts)
  return matrixOf(counts.rows, counts.cols, (i, j) => estimate(1 / counts.cols, entry(counts, i, j), totals[i]))
}

export function erlangHmmMap(shapes: readonly number[], rates: Vector, P: Matrix): MarkovArrivals {
  const { S, exits, alpha: isFirst } = hyperErlang(filled(shapes.length, 1), shapes, rates)
  const branchOf = shapes.flatMap((shape, branch) => Array<number>(shape).fill(branch))
  return mapOf(
    S,
    matrixOf(S.rows, S.rows, (i, j) => exits[i] * entry(P, branchOf[i], branchOf[j]) * isFirst[j]),
  )
}

/** The E-step's result: the moves between branches, the time in each, and the first branch and the one after the last. */
interface BranchStatistics {
  logLikelihood: number
  moves: Matrix
  time: Vector
  first: Vector
  last: Vector
}

/** G_b for each bin: each branch's density there, times its row of P. */
function symbolMatrices({ data: densities, cols: m }: Matrix, { data: P }: Matrix): Vector {
  const G = new Float64Array(densities.length * m)
  for (let row = 0, at = 0; row < densities.length; row += m)
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) G[at++] = densities[row + i] * P[i * m + j]
  return G
}

function branchTotals(G: Vector, weights: Vector, means: Vector, m: number): Pick<BranchStatistics, 'moves' | 'time'> {
  const moves = new Float64Array(m * m)
  const time = new Float64Array(m)
  for (let b = 0, at = 0; b < means.length; b++) {
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++, at++) {
        moves[i * m + j] += weights[at] * G[at]
        time[i] += weights[at] * G[at] * means[b]
      }
    }
  }
  return { moves: { rows: m, cols: m, data: moves }, time }
}

export function erlangHmmProblem(
  { means, weights, sequence }: Observations,
  shapes: readonly number[],
): EmProblem<MarkovArrivals> {
  const m = shapes.length
  return erlangHmmProblemWith(sequence.length, shapes, (initial, rates, P) => {
    const { densities, logScales } = branchDensities(means, shapes, rates)
    const G = symbolMatrices(densities, P)
    const pass = forwardBackward({ order: m, matrices: G, initial }, sequence)
    const { moves, time } = branchTotals(G, pass.weights, means, m)
    return { ...pass, logLikelihood: pass.logLikelihood + dot(weights, logScales), moves, time }
  })
}

/** The M-step, over the given E-step. */
export function erlangHmmProblemWith(
  observations: number,
  shapes: readonly number[],
  eStep: (initial: Vector, rates: Vector, P: Matrix) => BranchStatistics,
): EmProblem<MarkovArrivals> {
  const m = shapes.length
  return {
    observations,
    normalize(parameters) {
      const [initial, rates, data] = unpackParameters(parameters, m, m, m * m)
      return packParameters(normalized(initial), rates, stochastic({ rows: m, cols: m, data }).data)
    },
    step(parameters) {
      const [initial, rates, data] = unpackParameters(parameters, m, m, m * m)
      const { moves, time, ...pass } = eStep(normalized(initial), rates, stochastic({ rows: m, cols: m, data }))
      const visits = rowSums(moves)
      const nextRates = branchRates(rates, shapes, visits, time)
      return {
        logLikelihood: pass.logLikelihood,
        next: packParameters(
          pass.first.map((share) => estimate(1, share, 1)),
          nextRates,
          stochastic(moves).data,
        ),
        counts: packParameters(
          pass.first,
          visits.map((count, i) => count * shapes[i]),
          moves.data,
        ),
        // As in map-em.ts, one move from the last branch back to the first balances the flows.
        model: () =>
          erlangHmmMap(
            shapes,
            nextRates,
            stochastic(
              addInto(
                matrixOf(m, m, (i, j) => pass.last[i] * pass.first[j]),
                moves,
              ),
            ),
          ),
      }
    },
  }
}

/** The mixture's branches, each repeated with probability `stickiness` and otherwise drawn afresh. */
export function erlangHmmStart({ shapes, weights, rates }: ErlangMixture, stickiness: number): Start<MarkovArrivals> {
  const m = shapes.length
  const shares = vectorOf(m, (i) => (0.9 * weights[i]) / sum(weights) + 0.1 / m)
  const P = matrixOf(m, m, (i, j) => (1 - stickiness) * shares[j] + (i === j ? stickiness : 0))
  return { problem: (trace) => erlangHmmProblem(trace, shapes), parameters: packParameters(shares, rates, P.data) }
}
