/** Picks the most accurate transient method that can solve a surge in a few seconds. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import type { Modulation } from '@shared/scenario/surges'
import type { SurgeLatency, SurgeSettings } from '@shared/studies/surge/schema'
import { distributionMoments } from '../../models/convert'
import { momentStationOf } from '../../queues/station'
import { TooLarge } from '../../queues/surge/budget'
import { simulateOverTime } from '../../queues/surge/simulated'
import {
  diffusionOptions,
  firstThatFits,
  hasLongBursts,
  jointPhases,
  likelyMaxLength,
  measuredScv,
} from '../../queues/surge/solver-options'
import {
  solveDiffusionTransient,
  solveExactTransient,
  hasExactChain,
  workLimits,
  timelineWithin,
  type TransientResult,
} from '../../queues/surge/solvers'

export type SurgeMethod = Exclude<SurgeSettings['method'], 'auto'>

export interface Solution extends TransientResult {
  method: SurgeMethod
  latency: SurgeLatency
}

/**
 * The largest number of states and queue length to solve numerically. Beyond them a simulation is quicker, and its
 * noise is small beside so long a queue.
 */
const solverLimits = { states: 1.2e5, queueLength: 4e4 }

/** The methods to try, most accurate first. */
function candidates(scenario: Scenario): SurgeMethod[] {
  const timeline = timelineWithin(scenario)
  const maxLength = likelyMaxLength(scenario, timeline)
  if (maxLength > solverLimits.queueLength) return ['simulation']
  const exact: SurgeMethod[] =
    hasExactChain(scenario) && maxLength * jointPhases(timeline) <= solverLimits.states ? ['exact'] : []
  // The diffusion needs space between its barriers and some variance, and uses only two moments of the service time.
  const { scv } = distributionMoments(scenario.service)
  if (scenario.capacity === 1 || scv === 0) return [...exact, 'simulation']
  if (scv > measuredScv) return ['simulation', 'idc']
  const modulations = diffusionOptions(scenario, timeline).map(({ arrivalModel }) => arrivalModel)
  const accurate = modulations.filter((modulation) => modulation === 'per-phase' || !hasLongBursts(timeline))
  // The per-phase grid is larger than the exact chain, so it cannot fit where that did not.
  const diffusions = accurate.filter((modulation) => modulation !== 'per-phase' || !hasExactChain(scenario))
  return [...exact, ...diffusions, 'simulation', 'idc']
}

export const fitsExactChain = (scenario: Scenario): boolean => candidates(scenario)[0] === 'exact'

/**
 * The mean latency of a request that is admitted at each time: its service time, the residual time to the next
 * departure if every worker is busy, and one departure for each request that waits. Exact for M/M/c.
 */
function latencyOf(scenario: Scenario, { transient }: TransientResult): SurgeLatency {
  const { servers, departureRate, varianceRate } = momentStationOf(scenario)
  const scv = varianceRate / departureRate
  const residual = Number.isFinite(scv) ? (1 + scv) / 2 : 1
  const mean = transient.meanWaiting.map(
    (waiting, i) => (1 + (waiting + residual * transient.waitProbability[i]) / servers) / departureRate,
  )
  return { mean, p99: null }
}

function solveBy(method: SurgeMethod, scenario: Scenario, report: OnProgress, work = workLimits.full): TransientResult {
  if (method === 'simulation') return simulateOverTime(scenario, report)
  if (method !== 'exact') {
    const modulation: Modulation = method
    return solveDiffusionTransient({ ...scenario, diffusion: { ...scenario.diffusion, modulation } }, report, work)
  }
  if (hasExactChain(scenario)) return solveExactTransient(scenario, report, work)
  throw new Refusal(
    'The exact chain needs exponential service times; set their variability (SCV) to 1, or let Caudal choose the method.',
  )
}

export function solveSurge(wanted: SurgeSettings['method'], scenario: Scenario, report: OnProgress): Solution {
  const methods = wanted === 'auto' ? candidates(scenario) : [wanted]
  try {
    return firstThatFits(methods, (method) => {
      const found = solveBy(method, scenario, report, wanted === 'auto' ? workLimits.brief : workLimits.full)
      return { ...found, method, latency: latencyOf(scenario, found) }
    })
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error
    throw new Refusal(
      wanted === 'auto'
        ? 'This surge is too large to solve; set a queue limit, shorten the time, or divide both the traffic and the workers by ten.'
        : 'This surge is too large for the chosen method; let Caudal choose the method, set a queue limit, or shorten the time.',
    )
  }
}
