/**
 * EM for the levels of a trace's rate: a Markov chain on the level at each boundary between slots, with the counts of
 * slot-counts.ts. It has no states for slots that hold a switch, so its likelihood can say how many levels there are.
 */
import { entry, matrixOf, rowSums, zeros, type Matrix } from '../../linalg/matrix'
import { allocate, dot, filled, pick, range, type Vector } from '../../linalg/vector'
import { runEm, type EmRun } from '../em'
import { estimate, packParameters, unpackParameters, type EmProblem } from '../em-problem'
import { forwardBackward } from '../forward-backward/forward-backward'
import type { ControlHmm } from './hmm-pass'
import { slotCounts } from './slot-counts'
import type { Slots } from './slots'

export interface Levels {
  /** The mean count in a slot, for each level. */
  rates: Vector
  /** Entry (i, j) is the number of slots that start at level i and end at level j, or anything in proportion to its row. */
  moves: Matrix
}

function rowShares(moves: Matrix): Matrix {
  const totals = rowSums(moves)
  return matrixOf(moves.rows, moves.cols, (i, j) => entry(moves, i, j) / totals[i])
}

function levelProblem({ values, uses, symbols }: Slots, m: number): EmProblem<Levels> {
  const sequence = new Uint16Array(symbols)
  return {
    observations: symbols.length,
    step(parameters) {
      const [rates, data] = unpackParameters(parameters, m, m * m)
      const A = rowShares({ rows: m, cols: m, data }).data
      const { probabilities, logScales, timeAtFirst, arrivalsAtFirst } = slotCounts(values, rates)
      const matrices = probabilities.map((probability, at) => probability * A[at % (m * m)])
      const pass = forwardBackward({ order: m, matrices, initial: filled(m, 1 / m) }, sequence)
      const [time, arrivals, moves] = [allocate(m), allocate(m), zeros(m)]
      for (let v = 0, at = 0; v < values.length; v++) {
        for (let i = 0; i < m; i++) {
          for (let j = 0; j < m; j++, at++) {
            const slots = pass.weights[at] * matrices[at]
            moves.data[i * m + j] += slots
            time[i] += slots * timeAtFirst[at]
            time[j] += slots * (1 - timeAtFirst[at])
            arrivals[i] += slots * arrivalsAtFirst[at]
            arrivals[j] += slots * (values[v] - arrivalsAtFirst[at])
          }
        }
      }
      const totals = rowSums(moves)
      const nextRates = rates.map((rate, i) => estimate(rate, arrivals[i], time[i]))
      const nextMoves = A.map((share, at) => estimate(share, moves.data[at], totals[Math.floor(at / m)]))
      return {
        logLikelihood: pass.logLikelihood + dot(uses, logScales),
        next: packParameters(nextRates, nextMoves),
        counts: packParameters(arrivals, moves.data),
        model() {
          const rising = range(0, m).sort((a, b) => nextRates[a] - nextRates[b])
          // As in map-em.ts, one more move, from the last level back to the first, balances the flows.
          const closed = (i: number, j: number): number => entry(moves, i, j) + pass.last[i] * pass.first[j] + 1e-9
          return { rates: pick(nextRates, rising), moves: matrixOf(m, m, (i, j) => closed(rising[i], rising[j])) }
        },
      }
    },
  }
}

/** The levels that it returns are in rising order, and their moves are expected numbers of slots. */
export function fitLevels(slots: Slots, { rates, moves }: Levels, maxSteps: number, onStep: () => void): EmRun<Levels> {
  // Half a unit of log-likelihood, which is small beside what BIC charges for a level.
  const tolerance = Math.min(1e-4, 0.5 / slots.symbols.length)
  const start = packParameters(rates, rowShares(moves).data)
  return runEm(levelProblem(slots, rates.length), start, { maxSteps, tolerance, onStep })
}

/** The same chain as a control-state HMM. With several sojourn phases, they start on either side of each mean. */
export function hmmOfLevels({ rates, moves }: Levels, phases = 1): ControlHmm {
  const m = rates.length
  const slots = rowSums(moves)
  const spread = (h: number): number => (phases === 1 ? 1 : 3 / 9 ** (h / (phases - 1)))
  return {
    rates,
    leave: matrixOf(m, phases, (i, h) => Math.min(0.999, (1 - entry(moves, i, i) / slots[i]) * spread(h))),
    enter: matrixOf(m, phases, () => 1 / phases),
    P: m === 1 ? zeros(1) : rowShares(matrixOf(m, m, (i, j) => (i === j ? 0 : entry(moves, i, j)))),
    occupancy: matrixOf(m, phases, (i) => slots[i] / phases),
  }
}
