/**
 * The explicit-duration HMM on slot counts (Riska et al., section 3.1). Counts are Poisson in each control state. A
 * sojourn that mixes geometric distributions makes this an ordinary HMM on pairs (state i, sojourn phase h): leave with
 * probability q_ih, go to another state j with P_ij, and enter its phase h' with p_jh'.
 */
import { entry, matrixOf, rowSums, type Matrix } from '../../linalg/matrix'
import { normalized, type Vector } from '../../linalg/vector'
import { estimate, packParameters, unpackParameters, type EmProblem } from '../em-problem'
import { expectations, type Chain, type ControlHmm, type Expectations } from './hmm-pass'
import type { Slots } from './slots'

/** As in map-em.ts, one more move, from the last slot's state back to the first's, balances the flows. */
function closeCycle({ first, last, leaves, entries, moves }: Expectations): void {
  const stateOf = (s: number): number => Math.floor(s / entries.cols)
  last.forEach((from, s) =>
    first.forEach((to, u) => {
      if (stateOf(s) === stateOf(u)) return
      leaves[s] += from * to
      entries.data[u] += from * to
      moves.data[stateOf(s) * moves.cols + stateOf(u)] += from * to
    }),
  )
}

function rowShares(old: Matrix, counts: Matrix): Matrix {
  const totals = rowSums(counts)
  return matrixOf(old.rows, old.cols, (i, j) => estimate(entry(old, i, j), entry(counts, i, j), totals[i]))
}

function maximized(old: Chain, { arrivals, occupancy, stays, leaves, entries, moves }: Expectations): ControlHmm {
  const slots = rowSums(occupancy)
  const leave = old.leave.data.map((q, s) => Math.min(1 - 1e-12, estimate(q, leaves[s], leaves[s] + stays[s])))
  return {
    rates: old.rates.map((rate, i) => estimate(rate, arrivals[i], slots[i])),
    leave: { ...old.leave, data: leave },
    enter: rowShares(old.enter, entries),
    P: rowShares(old.P, moves),
    occupancy,
  }
}

/**
 * Packs the HMM into EM's parameter vector. Leaving probabilities are stored as odds, so any positive value is valid.
 */
export function hmmParameters({ rates, leave, enter, P }: Chain, initial = enter.data): Vector {
  return packParameters(
    initial,
    rates,
    leave.data.map((q) => q / (1 - q)),
    enter.data,
    P.data,
  )
}

function chainFrom(parameters: Vector, m: number, phases: number): { chain: Chain; initial: Vector } {
  const [initial, rates, odds, enter, P] = unpackParameters(parameters, m * phases, m, m * phases, m * phases, m * m)
  const shares = (cols: number, data: Vector): Matrix => rowShares({ rows: m, cols, data }, { rows: m, cols, data })
  const leave = { rows: m, cols: phases, data: odds.map((value) => Math.min(1 - 1e-12, value / (1 + value))) }
  return { chain: { rates, leave, enter: shares(phases, enter), P: shares(m, P) }, initial: normalized(initial) }
}

/** With `keepRates`, only the sojourns and the moves are fitted. */
export function hmmProblem(slots: Slots, states: number, phases: number, keepRates = false): EmProblem<ControlHmm> {
  return {
    observations: slots.symbols.length,
    step(parameters) {
      const { chain, initial } = chainFrom(parameters, states, phases)
      const found = expectations(chain, initial, slots)
      const { logLikelihood, first, arrivals, leaves, stays, entries, moves } = found
      const improved = (): ControlHmm => ({
        ...maximized(chain, found),
        ...(keepRates && { rates: chain.rates.slice() }),
      })
      let closed: ControlHmm | undefined
      return {
        logLikelihood,
        next: hmmParameters(
          improved(),
          first.map((share, s) => estimate(initial[s], share, 1)),
        ),
        counts: packParameters(
          first,
          arrivals,
          leaves.map((count, s) => Math.min(count, stays[s])),
          entries.data,
          moves.data,
        ),
        model() {
          if (!closed) closeCycle(found)
          return (closed ??= improved())
        },
      }
    },
  }
}
