/** Picks the most accurate method that can follow a queue in a few seconds. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import type { Modulation } from '@shared/scenario/surges'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { distributionMoments } from '../../models/convert'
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

/** Larger chains are not tried, since a simulation is quicker and its noise is slight beside so long a queue. */
const worthTrying = { states: 1.2e5, room: 4e4 }

function candidates(scenario: Scenario): SurgeMethod[] {
  const timeline = timelineWithin(scenario)
  const room = likelyMaxLength(scenario, timeline)
  if (room > worthTrying.room) return ['simulation']
  const exact: SurgeMethod[] =
    hasExactChain(scenario) && room * jointPhases(timeline) <= worthTrying.states ? ['exact'] : []
  // The diffusion needs room between its barriers and some variance, and sees nothing of a service law but two moments.
  const { scv } = distributionMoments(scenario.service)
  if (scenario.capacity === 1 || scv === 0) return [...exact, 'simulation']
  if (scv > measuredScv) return ['simulation', 'idc']
  const ways = diffusionOptions(scenario, timeline).map(({ input }) => input)
  const accurate = ways.filter((way) => way === 'per-phase' || !hasLongBursts(timeline))
  // The per-phase grid is larger than the exact chain, so it cannot fit where that did not.
  const diffusions = accurate.filter((way) => way !== 'per-phase' || !hasExactChain(scenario))
  return [...exact, ...diffusions, 'simulation', 'idc']
}

function followBy(
  method: SurgeMethod,
  scenario: Scenario,
  report: OnProgress,
  work = workLimits.full,
): TransientResult {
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

export function solveSurge(
  wanted: SurgeSettings['method'],
  scenario: Scenario,
  report: OnProgress,
): TransientResult & { method: SurgeMethod } {
  const methods = wanted === 'auto' ? candidates(scenario) : [wanted]
  try {
    return firstThatFits(methods, (method) => ({
      method,
      ...followBy(method, scenario, report, wanted === 'auto' ? workLimits.brief : workLimits.full),
    }))
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error
    throw new Refusal(
      wanted === 'auto'
        ? 'This surge is too large to follow; limit the backlog, shorten the time, or divide both the traffic and the workers by ten.'
        : 'This surge is too large for the chosen method; let Caudal choose the method, limit the backlog, or shorten the time.',
    )
  }
}
