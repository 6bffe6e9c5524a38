/** One form for a solved first-come-first-served station, whichever solver suits it. Times are in seconds. */
import { isHeavy } from '@shared/distributions'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { quantilesFrom, type Result, type Scenario } from '@shared/scenario'
import { surrogateWarnings } from '../models/convert'
import { arrivalRate } from '../models/map'
import { phMean, phSpedUp } from '../models/ph'
import { caudalCharacteristic } from './caudal'
import { finiteQueueTimes } from './limited-wait'
import { solveMapPh1 } from './map-ph-1'
import { solveMapPhC } from './map-ph-c'
import { noWait, phaseTypeQueueTimes, type QueueTimesOf } from './queue-times'
import { resultOf, type Solver } from './solver'
import { phStationOf, type PhStation } from './station'
import { unlimitedWait } from './unlimited-wait'

export interface SolvedStation {
  utilization: number
  meanWait: number
  loss: number
  /** Costs more than the rest, so it is worked out when called. */
  queueTimes: QueueTimesOf
  /** P(Q > x), where the solver has it. */
  queueTail?: (x: number) => number
}

function stationName({ service, servers, capacity }: PhStation): string {
  return `MAP/${service.alpha.length === 1 ? 'M' : 'PH'}/${servers}${capacity === null ? '' : `/${capacity}`}`
}

export function solveStation(station: PhStation, report: OnProgress = ignoreProgress): SolvedStation {
  if (station.servers === 1 && station.capacity === null) {
    const { utilization, wait } = solveMapPh1(station.arrivals, station.service)
    return { utilization, meanWait: phMean(wait), loss: 0, queueTimes: phaseTypeQueueTimes(wait) }
  }
  const queue = solveMapPhC(station, report)
  const { span, capacity } = queue
  return {
    utilization: queue.utilization,
    meanWait: (queue.unit * queue.meanWaiting) / queue.admitted,
    loss: queue.loss,
    queueTimes: (service, share) =>
      (span && capacity !== null
        ? finiteQueueTimes(queue, span)
        : phaseTypeQueueTimes(span ? unlimitedWait(queue) : noWait))(service, share),
    queueTail: queue.tail,
  }
}

/** The tail decays as at one server that is c times as fast (Neuts and Takahashi 1981); its constant is read far out. */
function decayOf(station: PhStation, tail: SolvedStation['queueTail']): Partial<Result> {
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
export function stationResult(scenario: Scenario, station: PhStation, solved: SolvedStation, how: string): Result {
  const { at } = scenario
  const { wait, response, warnings } = solved.queueTimes(station.service, 1)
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
    const station = phStationOf(scenario)
    return stationResult(scenario, station, solveStation(station, report), 'exact')
  },
}
