/** The rows of the solver table (solve.ts) for heavy-tailed service, feedback, the diffusion and transient queues. */
import { isHeavy, isRenewal, type Process } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { methods, type Method, type Result, type Scenario } from '@shared/scenario'
import { distributionMoments } from '../models/convert'
import { isSolvable, solveHeavy } from './heavy/solver'
import { singleServer } from './single-server'
import { resultOf, type Solver } from './solver'
import { stationSolvers } from './station-solvers'
import { withFeedback } from './surge/feedback'
import { simulateOverTime } from './surge/simulated'
import {
  solveDiffusionTransient,
  solveExactTransient,
  hasExactChain,
  solveSteadyDiffusion,
  type TransientResult,
} from './surge/solvers'
import { varies } from './surge/timeline'

const isSteady = ({ at }: Scenario): boolean => at.times.length === 0
const arrivalsOf = ({ arrival, sources }: Scenario): Process[] => [arrival, ...sources.map((source) => source.arrival)]

const hasFiniteVariance = (scenario: Scenario): boolean =>
  [scenario.service, ...arrivalsOf(scenario)].every(
    (distribution) => !isRenewal(distribution) || distributionMoments(distribution).scv < Infinity,
  )

/**
 * Rows that reject a kind of scenario with a specific message. Each accepts only the method that the scenario names,
 * so it is never suggested as an alternative.
 */
const refusals = (affected: readonly Method[], when: (scenario: Scenario) => boolean, sentence: string): Solver[] =>
  affected.map((method) => ({
    method,
    accepts: (scenario) => scenario.method === method && when(scenario),
    solve() {
      throw new Refusal(sentence)
    },
  }))

const plainSolvers = [...stationSolvers, singleServer]
const feedbackSolvers = plainSolvers.map(withFeedback)

const steadyDiffusion: Solver = {
  method: 'diffusion',
  accepts: (scenario) => isSteady(scenario) && hasFiniteVariance(scenario),
  solve: solveSteadyDiffusion,
}

const heavyService: Solver = {
  method: 'exact',
  accepts: (scenario) => {
    const { arrival, service, servers, capacity, feedback } = scenario
    const alone = servers === 1 && capacity === null && feedback === 0
    return isSteady(scenario) && alone && isHeavy(service) && isSolvable(service) && !isHeavy(arrival)
  },
  solve(scenario, report) {
    if (!isHeavy(scenario.service)) throw new Error('only heavy-tailed service is accepted')
    return solveHeavy(scenario, scenario.service, report)
  },
}

/** The steady state that goes with a transient answer, or the reason why there is none. */
function steadyPart(scenario: Scenario): Result | string {
  if (varies(scenario)) return 'The traffic changes with time, so there is no one steady state.'
  const steady = { ...scenario, at: { ...scenario.at, times: [] } }
  const solver = [steadyDiffusion, ...feedbackSolvers, ...plainSolvers].find(
    (candidate) => candidate.method === scenario.method && candidate.accepts(steady),
  )
  if (!solver || scenario.method === 'simulation') return 'Leave out "at.times" to get the steady state.'
  try {
    return solver.solve(steady, () => {})
  } catch (error) {
    if (error instanceof Refusal) return error.message
    throw error
  }
}

/** A row for a transient solver. Its result also holds the steady state, where there is one. */
const overTime = (
  method: Method,
  accepts: (scenario: Scenario) => boolean,
  solve: (scenario: Scenario, report: OnProgress) => TransientResult,
): Solver => ({
  method,
  accepts: (scenario) => !isSteady(scenario) && accepts(scenario),
  solve(scenario, report) {
    const found = solve(scenario, report)
    const steady = steadyPart(scenario)
    if (typeof steady === 'string') {
      const result = resultOf(found)
      return { ...result, reasons: Object.fromEntries(Object.keys(result.reasons).map((field) => [field, steady])) }
    }
    const { transient, ...reasons } = steady.reasons
    return { ...steady, ...found, reasons, warnings: [...new Set([...found.warnings, ...steady.warnings])] }
  },
})

export const generalSolvers: readonly Solver[] = [
  ...refusals(
    methods,
    (scenario) => isSteady(scenario) && varies(scenario),
    'Traffic with a "schedule" or further "sources" has no one steady state; list the times to report under "at.times".',
  ),
  ...refusals(
    methods,
    (scenario) => isSteady(scenario) && distributionMoments(scenario.service).mean === Infinity,
    'Pareto service times with a shape of 1 or less have an infinite mean, so the queue has no steady state; raise the shape above 1, or list "at.times" and use the method "simulation".',
  ),
  ...refusals(
    ['diffusion'],
    (scenario) => !hasFiniteVariance(scenario),
    'The diffusion needs finite variances, and this scenario has a heavy-tailed distribution with an infinite one; use the method "simulation", or "exact" for heavy-tailed service at one worker with no queue limit.',
  ),
  heavyService,
  steadyDiffusion,
  ...feedbackSolvers,
  overTime('exact', hasExactChain, solveExactTransient),
  overTime('diffusion', hasFiniteVariance, solveDiffusionTransient),
  overTime('simulation', ({ discipline }) => discipline === 'fcfs', simulateOverTime),
]
