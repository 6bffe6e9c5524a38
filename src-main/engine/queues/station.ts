/** One form for a solved first-come-first-served station, whichever solver suits it. Times are in seconds. */
import { isHeavy } from '@shared/distributions'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { quantilesFrom, type Result, type Scenario } from '@shared/scenario'
import { surrogateWarnings, toMap, toPh } from '../models/convert'
import { arrivalRate, prunedMap } from '../models/map'
import { phMean, phSpedUp, prunedPh } from '../models/ph'
import { caudalCharacteristic } from './caudal'
import { noWait, phaseTypeDelays, type DelaysOf } from './delays'
import { limitedDelays } from './limited-wait'
import { solveMapPh1 } from './map-ph-1'
import { solveMapPhC, type Station } from './map-ph-c'
import { resultOf, type Solver } from './solver'
import { unlimitedWait } from './unlimited-wait'

export interface SolvedStation {
  utilization: number
  meanWait: number
  loss: number
  /** Costs more than the rest, so it is worked out when called. */
  delays: DelaysOf
  /** P(Q > x), where the solver has it. */
  queueTail?: (x: number) => number
}

export function stationOf({ arrival, service, servers, capacity }: Scenario): Station {
  return { arrivals: prunedMap(toMap(arrival)), service: prunedPh(toPh(service)), servers, capacity }
}

function stationName({ service, servers, capacity }: Station): string {
  return `MAP/${service.alpha.length === 1 ? 'M' : 'PH'}/${servers}${capacity === null ? '' : `/${capacity}`}`
}

export function solveStation(station: Station, report: OnProgress = ignoreProgress): SolvedStation {
  if (station.servers === 1 && station.capacity === null) {
    const { utilization, wait } = solveMapPh1(station.arrivals, station.service)
    return { utilization, meanWait: phMean(wait), loss: 0, delays: phaseTypeDelays(wait) }
  }
  const queue = solveMapPhC(station, report)
  const { span, capacity } = queue
  return {
    utilization: queue.utilization,
    meanWait: (queue.unit * queue.meanWaiting) / queue.admitted,
    loss: queue.loss,
    delays: (service, share) =>
      (span && capacity !== null ? limitedDelays(queue, span) : phaseTypeDelays(span ? unlimitedWait(queue) : noWait))(
        service,
        share,
      ),
    queueTail: queue.tail,
  }
}

/** The tail decays as at one server that is c times as fast (Neuts and Takahashi 1981); its constant is read far out. */
function decayOf(station: Station, tail: SolvedStation['queueTail']): Partial<Result> {
  if (station.capacity !== null) {
    const reason = 'The queue cannot grow past its capacity, so its tail has no rate of decay.'
    return { reasons: { caudal: reason, caudalConstant: reason } }
  }
  const caudal = caudalCharacteristic(station.arrivals, phSpedUp(station.service, station.servers))
  if (!tail) return { caudal }
  const far = station.servers + Math.ceil(Math.log(1e-60) / Math.log(caudal))
  const caudalConstant = Math.exp(Math.log(tail(far)) - far * Math.log(caudal))
  if (caudalConstant > 0 && caudalConstant < Infinity) return { caudal, caudalConstant }
  return { caudal, reasons: { caudalConstant: 'It lies beyond the range of floating-point numbers.' } }
}

/** Every field of a Result that a solved station has. */
export function stationResult(scenario: Scenario, station: Station, solved: SolvedStation, how: string): Result {
  const { at } = scenario
  const { wait, response, warnings } = solved.delays(station.service, 1)
  const meanService = phMean(station.service)
  const meanResponse = solved.meanWait + meanService
  const admitted =
    station.capacity === null ? arrivalRate(station.arrivals) : (solved.utilization * station.servers) / meanService
  const standIns = surrogateWarnings(scenario.arrival, scenario.service)
  return resultOf({
    solver: `${stationName(station)}, ${how}`,
    approximate: standIns.length > 0,
    utilization: solved.utilization,
    meanQueueLength: admitted * meanResponse,
    meanResponse,
    meanWait: solved.meanWait,
    lossProbability: solved.loss,
    queueTail: solved.queueTail ? at.queueLengths.map(solved.queueTail) : null,
    responseTail: at.responseTimes.map(response.tail),
    waitTail: at.waits.map(wait.tail),
    responseQuantiles: quantilesFrom(response.quantile),
    waitQuantiles: quantilesFrom(wait.quantile),
    ...decayOf(station, solved.queueTail),
    warnings: [...standIns, ...warnings()],
  })
}

/** The steady state of a first-come-first-served queue that no request visits twice. */
export const isPlain = ({ discipline, feedback, at }: Scenario): boolean =>
  discipline === 'fcfs' && feedback === 0 && at.times.length === 0

/** Whether both laws can be written with exponential phases. */
export const hasPhases = ({ arrival, service }: Scenario): boolean => !isHeavy(arrival) && !isHeavy(service)

export const exactStation: Solver = {
  method: 'exact',
  accepts: (scenario) =>
    isPlain(scenario) && hasPhases(scenario) && (scenario.servers > 1 || scenario.capacity !== null),
  solve(scenario, report) {
    const station = stationOf(scenario)
    return stationResult(scenario, station, solveStation(station, report), 'exact')
  },
}
