/**
 * The heavy-traffic approximation of G/G/1, first come first served. Equations are those of Ghosh and Squillante
 * (2003).
 */
import { isHeavy, isRenewal, type Process } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { quantilesFrom } from '@shared/scenario'
import { distributionMoments, processRate, toMap, toPh } from '../models/convert'
import { implicitOf } from '../models/implicit-ph'
import { dispersionLimit, prunedMap } from '../models/map'
import { onPeriod } from '../models/n-burst'
import { exponential, phScv } from '../models/ph'
import { refuseUnstable } from './map-ph-1'
import { noWait, phaseTypeQueueTimes } from './queue-times'
import { isPlain } from './solve-station'
import { resultOf, type Solver } from './solver'

/**
 * The mean wait (equation 14). `variability` is C_A^2 + C_S^2 - 2 C_AS^2. With the SCVs (squared coefficients of
 * variation) of the interarrival and service times, it is Kingman's formula.
 */
export const heavyTrafficWait = (utilization: number, meanService: number, variability: number): number =>
  ((utilization * meanService) / (1 - utilization)) * (variability / 2)

/** C_A^2 of equation 7, which equals the long-run index of dispersion. */
export function arrivalVariability(process: Process): number {
  if (isRenewal(process)) return distributionMoments(process).scv
  if (process.kind === 'map') return dispersionLimit(prunedMap(toMap(process)))
  // A sum of independent, identical sources has the index of one. A source's ON and OFF periods form an alternating
  // renewal process.
  const { meanOn, meanOff, peakRate } = process
  return 1 + (peakRate * meanOn * (phScv(onPeriod(process)) + 1)) / (1 + meanOn / meanOff) ** 2
}

/**
 * A request waits with a probability equal to the utilisation, and then for an exponential time (the Brownian limit).
 */
export const heavyTrafficServer: Solver = {
  method: 'heavy-traffic',
  accepts: (scenario) =>
    isPlain(scenario) &&
    scenario.servers === 1 &&
    scenario.capacity === null &&
    ![scenario.arrival, scenario.service].some(isHeavy),
  solve({ arrival, service, at }) {
    const rate = processRate(arrival)
    const { mean, scv } = distributionMoments(service)
    const utilization = rate * mean
    if (rate === 0) throw new Refusal('With an arrival rate of 0 there is no traffic to study; make it positive.')
    refuseUnstable(utilization)
    const meanWait = heavyTrafficWait(utilization, mean, arrivalVariability(arrival) + scv)
    const queueTimes = phaseTypeQueueTimes(implicitOf(meanWait > 0 ? exponential(utilization / meanWait) : noWait))
    const { wait, response } = queueTimes(toPh(service), utilization)
    return resultOf({
      solver: 'G/G/1, heavy-traffic approximation',
      approximate: true,
      utilization,
      meanQueueLength: rate * (meanWait + mean),
      meanResponse: meanWait + mean,
      meanWait,
      lossProbability: 0,
      responseTail: at.responseTimes.map(response.farTail ?? response.tail),
      waitTail: at.waits.map(wait.tail),
      responseQuantiles: quantilesFrom(response.quantile),
      waitQuantiles: quantilesFrom(wait.quantile),
      warnings: [
        'The heavy-traffic formula becomes exact only as the utilisation nears 100%; under that it can overstate the waits of bursty traffic many times over.',
      ],
    })
  },
}
