/**
 * Approximations of MAP/PH/c/K for more workers than the exact solver can take. Both are exact for exponential
 * service.
 */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { arrivalRate } from '../models/map'
import { surrogateFor } from '../models/moment-match'
import { exponential, phMean, phScv, phSpedUp } from '../models/ph'
import { hasPhases, isPlain, solveStation, stationResult } from './solve-station'
import type { Solver } from './solver'
import { phStationOf, type PhStation, type SolvedStation } from './station'

/**
 * In heavy traffic, c workers act like `few` workers that are c / few times as fast, so that smaller queue is solved
 * exactly. Its wait and rejection probability are then scaled by the ratios between the two queues under exponential
 * service, as Lee and Longton (1959) do for the mean wait of M/G/c.
 */
function solvePooled(station: PhStation, few: number, report: OnProgress): SolvedStation {
  const { arrivals, service, servers, capacity } = station
  const meanService = phMean(service)
  const fast = { arrivals, servers: few, capacity: capacity && capacity - servers + few }
  const many = solveStation({ ...station, service: exponential(1 / meanService) }, report)
  const plainFew = solveStation({ ...fast, service: exponential(servers / few / meanService) })
  const pooled = solveStation({ ...fast, service: phSpedUp(service, servers / few) })
  const ratio = (part: number, whole: number): number => (whole > 0 ? Math.min(1, part / whole) : 1)
  const share = ratio(many.meanWait, plainFew.meanWait)
  const offered = (arrivalRate(arrivals) * meanService) / servers
  const loss = Math.max(1 - 1 / offered, pooled.loss * ratio(many.loss, plainFew.loss))
  return {
    utilization: offered * (1 - loss),
    meanWait: share * pooled.meanWait,
    loss,
    queueTimes: (distribution, part) => pooled.queueTimes(distribution, share * part),
  }
}

export interface Approximation {
  /** Ends the `solver` field of a Result, which scripts may match on. */
  name: string
  warning: string
  solve(station: PhStation, report?: OnProgress): SolvedStation
}

const inTwoPhases = (station: PhStation): PhStation => ({ ...station, service: surrogateFor(station.service) })

const twoPhases: Approximation = {
  name: 'two-phase service',
  warning:
    'Waits were worked out with a two-phase service-time distribution that has the same first moments, so they are approximate; check a close decision by simulation.',
  solve: (station, report) => solveStation(inTwoPhases(station), report),
}

const pooledInto = (few: number): Approximation => ({
  name: 'servers pooled',
  warning:
    'The workers were approximated by fewer and faster ones. With very variable service times that overstates waits, and rare rejections many times over, so check a close decision by simulation.',
  solve: (station, report = ignoreProgress) => solvePooled(few > 1 ? inTwoPhases(station) : station, few, report),
})

/**
 * Keeps as many of the workers as `maxStates` states in a level allow. The choice depends only on sizes and on the
 * shape of the service-time distribution, so it is the same at every utilisation.
 */
export function approximationFor({ arrivals, service, servers }: PhStation, maxStates: number): Approximation {
  // n workers with two-phase service have n + 1 states. No two-phase distribution has an SCV under a half.
  const few = phScv(service) > 0.499 ? Math.floor(maxStates / arrivals.D0.rows) - 1 : 1
  return few >= servers ? twoPhases : pooledInto(Math.max(1, few))
}

export const manyWorkers: Solver = {
  method: 'heavy-traffic',
  accepts: (scenario) => isPlain(scenario) && hasPhases(scenario) && scenario.servers > 1,
  solve(scenario, report) {
    const station = phStationOf(scenario)
    const { name, warning, solve } = approximationFor(station, scenario.approximation.states)
    const result = stationResult(scenario, station, solve(station, report), name)
    return { ...result, approximate: true, warnings: [warning, ...result.warnings] }
  },
}
