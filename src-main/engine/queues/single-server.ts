import type { Distribution, Process } from '@shared/distributions'
import { quantilesFrom } from '@shared/scenario'
import { surrogateWarnings, toMap, toPh } from '../models/convert'
import { implicitMean } from '../models/implicit-ph'
import { heavyTrafficWait } from './heavy-traffic'
import { refuseInaccurate, solveMapPh1 } from './map-ph-1'
import { phDistribution } from './ph-distribution'
import { queueLengthDistribution } from './queue-length'
import { resultOf, type Solver } from './solver'

/**
 * The mean wait of M/G/1 needs only two moments, so it is exact even where the service time's phases approximate it.
 */
function pollaczekKhintchine(arrival: Process, service: Distribution): number | null {
  if (arrival.kind !== 'exponential' || service.kind !== 'moments') return null
  // Under Poisson arrivals, Kingman's formula is this one.
  return heavyTrafficWait(arrival.rate * service.mean, service.mean, 1 + service.scv)
}

/** The steady state of MAP/PH/1, and so of PH/PH/1 and M/PH/1. */
export const singleServer: Solver = {
  method: 'exact',
  accepts: ({ servers, capacity, feedback, at }) =>
    servers === 1 && capacity === null && feedback === 0 && at.times.length === 0,
  solve({ arrival, service, at }) {
    const queue = solveMapPh1(toMap(arrival), toPh(service), true)
    const lengths = queueLengthDistribution(queue)
    const meanResponse = implicitMean(queue.response)
    // Little's law checks two separate derivations: the latency from the unfinished work, the length from the QBD.
    refuseInaccurate(Math.abs(lengths.mean / (queue.rate * meanResponse) - 1))
    const response = phDistribution(queue.response)
    const wait = phDistribution(queue.wait)
    const warnings = surrogateWarnings(arrival, service)
    const waitOfPhases = implicitMean(queue.wait)
    const meanWait = pollaczekKhintchine(arrival, service) ?? waitOfPhases
    const correction = meanWait - waitOfPhases
    return resultOf({
      solver: 'MAP/PH/1, exact',
      approximate: warnings.length > 0,
      utilization: queue.utilization,
      meanQueueLength: queue.rate * (meanResponse + correction),
      meanResponse: meanResponse + correction,
      meanWait,
      lossProbability: 0,
      caudal: lengths.caudal,
      caudalConstant: lengths.constant,
      queueTail: at.queueLengths.map(lengths.tail),
      responseTail: at.responseTimes.map(response.farTail),
      waitTail: at.waits.map(wait.farTail),
      responseQuantiles: quantilesFrom(response.quantile),
      waitQuantiles: quantilesFrom(wait.quantile),
      warnings,
    })
  },
}
