/** The steady state of the two queues of a heavy-tail study, where they have one that can be solved. */
import type { HeavyDistribution, PowerTailDistribution, Process } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { scenarioSchema } from '@shared/scenario'
import { exactHeavyPhases, infiniteBecause } from '@shared/scenario/heavy-tails'
import type { HeavyQueue } from '@shared/studies/heavy-tails/schema'
import { distributionMoments, processRate, toMap, toPh } from '../../models/convert'
import { implicitMean } from '../../models/implicit-ph'
import { infiniteMeans } from '../../queues/heavy/infinite-means'
import { isSolvable, phasesOf, solveHeavy } from '../../queues/heavy/solver'
import { solveMapPh1 } from '../../queues/map-ph-1'
import { phDistribution } from '../../queues/ph-distribution'

export type LongRun = Pick<HeavyQueue, 'meanResponse' | 'steady' | 'reasons'>

export const noLongRun = (steady: string, meanResponse = steady): LongRun => ({
  meanResponse: null,
  steady: null,
  reasons: { meanResponse, steady },
})

/** The reasons why an overloaded queue has no steady state; null if it is stable. */
function withoutSteadyState(arrival: Process, service: HeavyDistribution | PowerTailDistribution): LongRun | null {
  const { mean } = distributionMoments(service)
  if (processRate(arrival) * mean < 1) return null
  const cause = mean === Infinity ? 'the mean service time is infinite' : 'the utilisation is 100% or more'
  return noLongRun(
    `There is no steady state, because ${cause}.`,
    infiniteBecause(`${cause}, so the queue grows without end.`),
  )
}

/** Turns a solver's `Refusal` into a reason, so that the simulated runs are still reported. */
function unlessRefused(solve: () => LongRun, meanResponse?: string): LongRun {
  try {
    return solve()
  } catch (error) {
    if (error instanceof Refusal && error.constructor === Refusal) return noLongRun(error.message, meanResponse)
    throw error
  }
}

export function heavyLongRun(
  arrival: Process,
  service: HeavyDistribution,
  waits: number[],
  report: OnProgress,
  warnings: string[],
): LongRun {
  const none = withoutSteadyState(arrival, service)
  if (none) return none
  const scenario = scenarioSchema.parse({ arrival, service, at: { waits } })
  const infinite = infiniteMeans(scenario).reasons?.meanResponse
  if (!isSolvable(service)) return noLongRun('With a tail index of 2 or more the queue is only simulated.', infinite)
  return unlessRefused(() => {
    const { solver, approximate, waitTail, waitQuantiles, reasons, ...result } = solveHeavy(scenario, service, report)
    warnings.push(...result.warnings)
    const steady = { solver, approximate, waitTail: waitTail ?? [], p99Wait: waitQuantiles?.p99 ?? 0 }
    return { meanResponse: null, steady, reasons: { meanResponse: reasons.meanResponse } }
  }, infinite)
}

export function markovianLongRun(arrival: Process, service: PowerTailDistribution, waits: number[]): LongRun {
  const none = withoutSteadyState(arrival, service)
  if (none) return none
  if (phasesOf(arrival) > exactHeavyPhases || phasesOf(arrival) * service.phases > 5 * exactHeavyPhases)
    return noLongRun('The model has too many states to solve, so it is only simulated.')
  return unlessRefused(() => {
    const { wait } = solveMapPh1(toMap(arrival), toPh(service))
    const { farTail, quantile } = phDistribution(wait)
    const steady = {
      solver: 'MAP/PH/1, exact',
      approximate: false,
      waitTail: waits.map(farTail),
      p99Wait: quantile(0.99),
    }
    return { meanResponse: implicitMean(wait) + service.mean, steady, reasons: {} }
  })
}
