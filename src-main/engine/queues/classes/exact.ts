/** The exact steady state of one worker with classes of request, priorities, correlated service times or batches. */
import { isHeavy } from '@shared/distributions'
import { quantilesFrom } from '@shared/scenario'
import type { ClassResult, FullResult, FullScenario } from '@shared/scenario/classes'
import { policyName } from '@shared/studies/scheduling/schema'
import { dot, sum } from '../../linalg/vector'
import { surrogateWarnings } from '../../models/convert'
import { refuseUnstable } from '../map-ph-1'
import type { TimeDistribution } from '../time-distribution'
import { resultOf } from '../solver'
import { firstComeTimes, maxInvertedPhases, priorityTimes } from './class-times'
import { partsOf, requestClassesOf, utilizationOf } from './requests'

/** Under priorities, requests are served in another order than they came, which correlated service times would feel. */
export function hasExactClasses(scenario: FullScenario): boolean {
  const { servers, capacity, discipline, classes, service } = scenario
  const isOrdered = discipline === 'fcfs' || (discipline === 'priority' && service.kind !== 'map')
  const isBySize = classes !== undefined && 'boundaries' in classes
  return servers === 1 && capacity === null && isOrdered && !isBySize && !partsOf(scenario).some(isHeavy)
}

/** The time of a request of any class; null unless every class has one. */
function mixture(given: (TimeDistribution | null)[], shares: number[]): TimeDistribution | null {
  const parts = given.filter((part) => part !== null)
  if (parts.length < given.length) return null
  const tail = (t: number): number => sum(parts.map((part, k) => shares[k] * part.tail(t)))
  const farTail = (t: number): number => sum(parts.map((part, k) => shares[k] * (part.farTail ?? part.tail)(t)))
  function quantile(level: number): number {
    if (tail(0) <= 1 - level) return 0
    const own = parts.map((part) => part.quantile(level))
    let [low, high] = [Math.min(...own), Math.max(...own)]
    while (high - low > 1e-10 * high) {
      if (tail((low + high) / 2) > 1 - level) low = (low + high) / 2
      else high = (low + high) / 2
    }
    return high
  }
  return { tail, farTail, quantile }
}

export function solveClasses(scenario: FullScenario): FullResult {
  const { at, discipline, preemptive, service, batchSizes } = scenario
  const requests = requestClassesOf(scenario)
  const { classes } = requests
  const utilization = utilizationOf(classes)
  refuseUnstable(utilization)
  const times = discipline === 'priority' ? priorityTimes(requests, preemptive) : firstComeTimes(requests)
  const rate = sum(classes.map((each) => each.rate))
  const shares = classes.map((each) => each.rate / rate)
  const tailsOf = (
    response: TimeDistribution | null,
    wait: TimeDistribution | null,
  ): Pick<ClassResult, 'responseTail' | 'responseQuantiles' | 'waitTail' | 'waitQuantiles'> => ({
    responseTail: response && at.responseTimes.map(response.farTail ?? response.tail),
    responseQuantiles: response && quantilesFrom(response.quantile),
    waitTail: wait && at.waits.map(wait.farTail ?? wait.tail),
    waitQuantiles: wait && quantilesFrom(wait.quantile),
  })
  const results = times.map(({ meanWait, response, wait }, k) => ({
    share: shares[k],
    meanResponse: meanWait + classes[k].meanService,
    meanWait,
    ...tailsOf(response, wait),
  }))
  const [response, wait] = (['response', 'wait'] as const).map((time) =>
    mixture(
      times.map((each) => each[time]),
      shares,
    ),
  )
  const meanWait = dot(
    shares,
    results.map((each) => each.meanWait),
  )
  const meanResponse = meanWait + utilization / rate
  const warnings = surrogateWarnings(...partsOf(scenario))
  const tooLarge = `The tails of the lower classes are solved for up to ${maxInvertedPhases} phases; use smaller models, or the method "simulation".`
  const noWait = response
    ? 'A request that can be interrupted waits in pieces; the method "simulation" adds them up.'
    : tooLarge
  const queue = service.kind === 'map' ? 'MAP/MAP/1' : classes.length > 1 ? 'MMAP[K]/PH[K]/1' : 'MAP/PH/1'
  const overall = resultOf({
    solver: `${queue}${batchSizes ? ' with batches' : ''}${discipline === 'fcfs' ? '' : `, ${policyName(scenario)}`}, exact`,
    approximate: warnings.length > 0,
    utilization,
    meanQueueLength: rate * meanResponse,
    meanResponse,
    meanWait,
    lossProbability: 0,
    ...tailsOf(response, wait),
    reasons: {
      ...(!response && { responseTail: tooLarge, responseQuantiles: tooLarge }),
      ...(!wait && { waitTail: noWait, waitQuantiles: noWait }),
    },
    warnings,
  })
  return classes.length > 1 || discipline === 'priority' ? { ...overall, classes: results } : overall
}
