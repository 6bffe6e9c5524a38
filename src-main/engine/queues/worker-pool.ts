/**
 * Identical workers with phase-type service. Which worker holds which request does not matter, so a state only counts
 * the busy workers in each service phase (Ramaswami and Lucantoni 1985). For n workers and s phases that is C(n + s -
 * 1, n) states instead of s^n.
 */
import { withExits } from '../linalg/markov'
import { entry, rowSums, zeros, type Matrix } from '../linalg/matrix'
import { range, sum, vectorOf, type Vector } from '../linalg/vector'
import { phaseTimes, type Ph } from '../models/ph'

/** The transition rates of a given number of busy workers. */
export interface BusyWorkers {
  /** Changes of phase; the diagonal also holds the rate of finishing. */
  moves: Matrix
  /** Rates of finishing a request, into the states with one busy worker fewer. */
  finish: Matrix
  /** From a state with one busy worker fewer, the probabilities of each state after a request starts. */
  start: Matrix
}

export function poolStateCount(busy: number, phases: number): number {
  let count = 1
  for (let k = 1; k < phases; k++) count = (count * (busy + k)) / k
  return Math.round(count)
}

function poolStates(busy: number, phases: number): number[][] {
  if (phases === 1) return [[busy]]
  return range(0, busy + 1).flatMap((first) => poolStates(busy - first, phases - 1).map((rest) => [first, ...rest]))
}

/** `busy` is at least 1. */
export function busyWorkers({ alpha, S, exits }: Ph, busy: number): BusyWorkers {
  const phases = alpha.length
  const states = poolStates(busy, phases)
  const fewer = poolStates(busy - 1, phases)
  const indexOf = new Map(states.map((state, index) => [state.join(), index]))
  const size = states.length
  const moves = zeros(size)
  const finish = zeros(size, fewer.length)
  const start = zeros(fewer.length, size)
  fewer.forEach((others, row) => {
    const joined = range(0, phases).map((k) => indexOf.get(others.with(k, others[k] + 1).join()) ?? 0)
    joined.forEach((state, k) => {
      start.data[row * size + state] = alpha[k]
      finish.data[state * fewer.length + row] = (others[k] + 1) * exits[k]
      joined.forEach((target, l) => l !== k && (moves.data[state * size + target] = (others[k] + 1) * entry(S, k, l)))
    })
  })
  return { moves: withExits(moves, rowSums(finish)), finish, start }
}

/** The stationary distribution while all the workers are kept busy: a multinomial, since they are independent. */
export function saturatedShares(service: Ph, busy: number): Vector {
  const spent = phaseTimes(service)
  const logFactorial = [0]
  for (let n = 1; n <= busy; n++) logFactorial.push(logFactorial[n - 1] + Math.log(n))
  const states = poolStates(busy, spent.length)
  return vectorOf(states.length, (i) =>
    Math.exp(logFactorial[busy] + sum(states[i].map((n, k) => n * Math.log(spent[k] / sum(spent)) - logFactorial[n]))),
  )
}
