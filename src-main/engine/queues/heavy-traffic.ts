/** The heavy-traffic approximation of one first-come-first-served server (Ghosh and Squillante 2003). */
import { isHeavy, isRenewal, type Process } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { quantilesFrom } from '@shared/scenario'
import { distributionMoments, processRate, toMap, toPh } from '../models/convert'
import { dispersionLimit, prunedMap } from '../models/map'
import { onPeriod } from '../models/n-burst'
import { exponential, phScv } from '../models/ph'
import { refuseUnstable } from './map-ph-1'
import { noWait, phaseTypeQueueTimes } from './queue-times'
import { isPlain } from './solve-station'
import { resultOf, type Solver } from './solver'

/** Equation 14. `variability` is C_A^2 + C_S^2 - 2 C_AS^2; with the two plain SCVs it is Kingman's formula. */
export const heavyTrafficWait = (load: number, meanService: number, variability: number): number =>
  ((load * meanService) / (1 - load)) * (variability / 2)

/** C_A^2 of equation 7, which equals the long-run index of dispersion. */
export function arrivalVariability(process: Process): number {
  if (isRenewal(process)) return distributionMoments(process).scv
  if (process.kind === 'map') return dispersionLimit(prunedMap(toMap(process)))
  // Independent sources share one source's index, and its time ON is an alternating renewal process.
  const { meanOn, meanOff, peakRate } = process
  return 1 + (peakRate * meanOn * (phScv(onPeriod(process)) + 1)) / (1 + meanOn / meanOff) ** 2
}

/** A request waits with probability `load`, and then for an exponential time, as in the Brownian limit. */
export const heavyTrafficServer: Solver = {
  method: 'heavy-traffic',
  accepts: (scenario) =>
    isPlain(scenario) &&
    scenario.servers === 1 &&
    scenario.capacity === null &&
    ![scenario.arrival, scenario.service].some(isHeavy),
  solve({ arrival, service, at }) {
    const [rate, { mean, scv }] = [processRate(arrival), distributionMoments(service)]
    const load = rate * mean
    if (rate === 0) throw new Refusal('With an arrival rate of 0 there is no traffic to study; make it positive.')
    refuseUnstable(load)
    const meanWait = heavyTrafficWait(load, mean, arrivalVariability(arrival) + scv)
    const queueTimes = phaseTypeQueueTimes(meanWait > 0 ? exponential(load / meanWait) : noWait)
    const { wait, response } = queueTimes(toPh(service), load)
    return resultOf({
      solver: 'G/G/1, heavy-traffic approximation',
      approximate: true,
      utilization: load,
      meanQueueLength: rate * (meanWait + mean),
      meanResponse: meanWait + mean,
      meanWait,
      lossProbability: 0,
      responseTail: at.responseTimes.map(response.tail),
      waitTail: at.waits.map(wait.tail),
      responseQuantiles: quantilesFrom(response.quantile),
      waitQuantiles: quantilesFrom(wait.quantile),
      warnings: [
        'The heavy-traffic formula becomes exact only as the load nears 100%; under that it can overstate the waits of bursty traffic many times over.',
      ],
    })
  },
}
