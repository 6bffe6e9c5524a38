/** From the control-state HMM to an arrival process (Riska et al., section 3.2). Time is counted in slots. */
import { stationary } from '../../linalg/markov'
import { addInto, entry, matrixOf, placeInto, rowSums, zeros, type Matrix } from '../../linalg/matrix'
import { dot, indicesOfPositive, normalized, vectorOf, type Vector } from '../../linalg/vector'
import { mapOf, renewal, type MarkovArrivals } from '../../models/map'
import { phaseTimes, phWithMean, type Ph } from '../../models/ph'
import type { ControlHmm } from './hmm-pass'

/** The (state, sojourn phase) pairs in use, as a continuous-time Markov chain. A sojourn is one visit to a state. */
export interface ControlChain {
  stateOf: number[]
  /** Equation 19's Phi V. The rate q_ih, not -ln(1 - q_ih), keeps the mean sojourns and the states' shares. */
  switching: Matrix
  shares: Vector
  rates: Vector
}

/** The rates are rescaled so that their long-run mean is exactly `meanCount`. */
export function controlChain({ rates, leave, enter, P }: ControlHmm, meanCount: number): ControlChain {
  const pairs = indicesOfPositive(enter.data)
  const stateOf = pairs.map((s) => Math.floor(s / enter.cols))
  const totals = rowSums(P)
  const n = pairs.length
  const switching = matrixOf(n, n, (a, b) =>
    stateOf[a] === stateOf[b]
      ? 0
      : (leave.data[pairs[a]] * entry(P, stateOf[a], stateOf[b]) * enter.data[pairs[b]]) / totals[stateOf[a]],
  )
  const shares = stationary(switching)
  const pairRates = vectorOf(n, (a) => rates[stateOf[a]])
  const factor = meanCount / dot(shares, pairRates)
  return { stateOf, switching, shares, rates: pairRates.map((rate) => rate * factor) }
}

/** MMPP(s,d): equation 19. */
export const controlMmpp = ({ switching, rates }: ControlChain): MarkovArrivals =>
  mapOf(
    switching,
    matrixOf(rates.length, rates.length, (a, b) => (a === b ? rates[a] : 0)),
  )

/**
 * MAP(s,Exp,d). Equation 21 multiplies on the wrong side, and adds switching at arrivals on top of the switching in
 * D0. Here the switching is moved: at an arrival with probability min(1, mu / lambda), and only the rest stays in D0.
 */
export function controlMap({ switching, rates }: ControlChain): MarkovArrivals {
  const n = rates.length
  const leaving = rowSums(switching)
  const moved = leaving.map((mu, a) => Math.min(1, rates[a] / mu))
  return mapOf(
    matrixOf(n, n, (a, b) => (1 - moved[a]) * entry(switching, a, b)),
    matrixOf(n, n, (a, b) => (a === b ? Math.max(0, rates[a] - leaving[a]) : moved[a] * entry(switching, a, b))),
  )
}

/**
 * MAP(s,CoxY,d). Equation 22 is a Kronecker product of two generators, which is no generator. Here each state runs
 * its own Coxian, scaled to its rate, and a switch enters the new state's Coxian in its time-stationary phase.
 */
export function controlCoxianMap(
  { stateOf, switching, rates }: ControlChain,
  interarrivals: readonly Ph[],
): MarkovArrivals {
  const distributions = stateOf.map((state, a) => phWithMean(interarrivals[state], 1 / rates[a]))
  const phases = distributions.flatMap((ph, pair) => [...normalized(phaseTimes(ph))].map((share) => ({ pair, share })))
  const n = phases.length
  const within = zeros(n)
  const D1 = zeros(n)
  distributions.forEach((ph, pair) => {
    const corner = phases.findIndex((phase) => phase.pair === pair)
    placeInto(within, ph.S, corner, corner)
    placeInto(D1, renewal(ph).D1, corner, corner)
  })
  return mapOf(
    addInto(
      within,
      matrixOf(n, n, (i, j) => entry(switching, phases[i].pair, phases[j].pair) * phases[j].share),
    ),
    D1,
  )
}
