/** Fits the control-state HMM from a start, dropping the states and phases that the data does not support. */
import { entry, matrixOf, rowSums, submatrix } from '../../linalg/matrix'
import { pick, range, sum, vectorOf } from '../../linalg/vector'
import type { Random } from '../../simulation/random'
import { runEm, type EmRun } from '../em'
import { hmmParameters, hmmProblem } from './hmm'
import type { ControlHmm } from './hmm-pass'
import type { Slots } from './slots'

/** Rates closer than this share belong to one state. */
const sameRate = 0.02
/** A state or phase expected in fewer slots than this is unvisited. */
const minOccupancy = 0.5

/**
 * The paper spreads the starting rates evenly up to the largest count, which wastes states on outliers; these are
 * blended with the quantiles of the counts. With `random`, the blend varies. The phases of a sojourn start unequal,
 * or they would stay equal.
 */
export function hmmStart({ values, symbols }: Slots, states: number, phases: number, random?: Random): ControlHmm {
  const sorted = symbols.toSorted()
  const rates = vectorOf(states, (i) => {
    const level = (i + (random?.uniform() ?? 0.5)) / states
    // The top states lean on the even spread, so that rare bursts get a state.
    const even = level ** 2 * (random?.uniform() ?? 0.5)
    return (
      (1 - even) * values[sorted[Math.floor(level * sorted.length)]] +
      even * level * values[values.length - 1] +
      0.01 * (i + 1)
    )
  })
  return {
    rates,
    leave: matrixOf(states, phases, (_, h) => (states === 1 ? 0 : phases === 1 ? 0.1 : 0.4 / 30 ** (h / (phases - 1)))),
    enter: matrixOf(states, phases, (_, h) => 2 ** -h),
    P: matrixOf(states, states, (i, j) => (i === j ? 0 : 1 / Math.abs(i - j))),
    occupancy: matrixOf(states, phases, () => 1),
  }
}

/** The states worth keeping, in rising order of rate. Of two with the same rate, the more visited is kept. */
function statesToKeep({ rates, occupancy }: ControlHmm): number[] {
  const slots = rowSums(occupancy)
  const kept: number[] = []
  for (const i of range(0, rates.length).sort((a, b) => slots[b] - slots[a])) {
    const isSilent = (state: number): boolean => rates[state] * slots[state] < 0.5
    const hasTwin = kept.some(
      (j) => Math.abs(rates[i] - rates[j]) <= sameRate * rates[j] || (isSilent(i) && isSilent(j)),
    )
    if (slots[i] >= minOccupancy && !hasTwin) kept.push(i)
  }
  return kept.sort((a, b) => rates[a] - rates[b])
}

function restricted({ rates, leave, enter, P, occupancy }: ControlHmm, kept: number[]): ControlHmm {
  const phases = range(0, leave.cols)
  return {
    rates: pick(rates, kept),
    leave: matrixOf(kept.length, leave.cols, (i, h) => (kept.length === 1 ? 0 : entry(leave, kept[i], h))),
    enter: submatrix(enter, kept, phases),
    P: submatrix(P, kept),
    occupancy: submatrix(occupancy, kept, phases),
  }
}

/**
 * Merges each phase that is unvisited, or has the same duration as another, into that other or the most visited one.
 */
function withoutSparePhases(hmm: ControlHmm): ControlHmm {
  const [enter, occupancy] = [hmm.enter, hmm.occupancy].map((matrix) => ({ ...matrix, data: matrix.data.slice() }))
  const q = hmm.leave.data
  for (let i = 0; i < enter.rows; i++) {
    const pairs = range(i * enter.cols, (i + 1) * enter.cols).sort((a, b) => occupancy.data[b] - occupancy.data[a])
    pairs.forEach((s, rank) => {
      const twin = pairs.slice(0, rank).find((u) => enter.data[u] > 0 && Math.abs(q[s] - q[u]) <= 5 * sameRate * q[u])
      const mergeInto = twin ?? (rank > 0 && occupancy.data[s] < minOccupancy ? pairs[0] : undefined)
      if (mergeInto === undefined) return
      for (const { data } of [enter, occupancy]) [data[mergeInto], data[s]] = [data[mergeInto] + data[s], 0]
    })
  }
  return { ...hmm, enter, occupancy }
}

export function trainHmm(
  slots: Slots,
  start: ControlHmm,
  maxSteps: number,
  onStep: (steps: number, likelihoods: number[]) => void,
  { keepRates = false } = {},
): EmRun<ControlHmm> {
  let hmm = start
  let steps = 0
  for (;;) {
    // A looser tolerance than for interarrival times, since each slot holds many requests.
    const settings = {
      maxSteps: maxSteps - steps,
      tolerance: 1e-4,
      onStep: (taken: number, likelihoods: number[]) => onStep(steps + taken, likelihoods),
    }
    const run = runEm(hmmProblem(slots, hmm.rates.length, hmm.leave.cols, keepRates), hmmParameters(hmm), settings)
    const kept = keepRates ? range(0, hmm.rates.length) : statesToKeep(run.model)
    const keptAll = kept.length === hmm.rates.length
    ;[hmm, steps] = [restricted(run.model, kept), steps + run.steps]
    if (keptAll || steps >= maxSteps)
      return { ...run, model: withoutSparePhases(hmm), steps, converged: run.converged && keptAll }
  }
}

/** The mean number of slots in a visit to state i. */
export function meanSojourn({ enter, leave }: ControlHmm, i: number): number {
  return sum(range(0, enter.cols).map((h) => (entry(enter, i, h) > 0 ? entry(enter, i, h) / entry(leave, i, h) : 0)))
}
