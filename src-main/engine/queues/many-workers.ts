/** Approximations for more servers than the exact solver can count the states of. Both are exact for exponential service. */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { arrivalRate } from '../models/map'
import { surrogateFor } from '../models/moment-match'
import { exponential, phMean, phScv, phSpedUp } from '../models/ph'
import { hasPhases, isPlain, solveStation, stationResult, type SolvedStation } from './solve-station'
import type { Solver } from './solver'
import { phStationOf, type PhStation } from './station'

/**
 * In heavy traffic c servers act as `few` that are c / few times as fast, so that queue is solved exactly. Its waits and its
 * loss are then thinned by the ratio that the two queues have under exponential service, as Lee and Longton (1959)
 * do for the mean wait of M/G/c.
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
  const load = (arrivalRate(arrivals) * meanService) / servers
  const loss = Math.max(1 - 1 / load, pooled.loss * ratio(many.loss, plainFew.loss))
  return {
    utilization: load * (1 - loss),
    meanWait: share * pooled.meanWait,
    loss,
    queueTimes: (law, part) => pooled.queueTimes(law, share * part),
  }
}

export interface Approximation {
  name: string
  warning: string
  solve(station: PhStation, report?: OnProgress): SolvedStation
}

const inTwoPhases = (station: PhStation): PhStation => ({ ...station, service: surrogateFor(station.service) })

const twoPhases: Approximation = {
  name: 'two-phase service',
  warning:
    'Waits were worked out with a two-phase service law that has the same first moments, so they are approximate; check a close decision by simulation.',
  solve: (station, report) => solveStation(inTwoPhases(station), report),
}

const pooledInto = (few: number): Approximation => ({
  name: 'servers pooled',
  warning:
    'The servers were approximated by fewer and faster ones. With very variable service times that overstates waits, and rare losses many times over, so check a close decision by simulation.',
  solve: (station, report = ignoreProgress) => solvePooled(few > 1 ? inTwoPhases(station) : station, few, report),
})

/**
 * Keeps as many of the servers as `mostStates` states in a level allow. The choice depends on sizes and on the shape of
 * the service law alone, so it is the same at every load and speed.
 */
export function approximationFor({ arrivals, service, servers }: PhStation, mostStates: number): Approximation {
  // n servers of two phases have n + 1 states. Two phases cannot be steadier than an SCV of a half.
  const few = phScv(service) > 0.499 ? Math.floor(mostStates / arrivals.D0.rows) - 1 : 1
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
