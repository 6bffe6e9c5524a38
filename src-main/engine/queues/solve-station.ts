/** Solves a first-come-first-served station by whichever exact solver suits it, with one type of result, in seconds. */
import { isHeavy } from '@shared/distributions'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { quantilesFrom, type Result, type Scenario } from '@shared/scenario'
import { surrogateWarnings } from '../models/convert'
import { implicitMean, implicitOf } from '../models/implicit-ph'
import { arrivalRate } from '../models/map'
import { phMean, phSpedUp } from '../models/ph'
import { caudalCharacteristic } from './caudal'
import { finiteQueueTimes } from './limited-wait'
import { solveMapPh1 } from './map-ph-1'
import { isSolvedByLevels, solveByLevels } from './map-ph-1-k'
import { solveMapPhC } from './map-ph-c'
import { phDistribution } from './ph-distribution'
import { noWait, phaseTypeQueueTimes, type QueueTimesOf } from './queue-times'
import { resultOf, type Solver } from './solver'
import { phStationOf, type PhStation, type SolvedStation } from './station'
import { unlimitedWait } from './unlimited-wait'

function stationName({ service, servers, capacity }: PhStation): string {
  return `MAP/${service.alpha.length === 1 ? 'M' : 'PH'}/${servers}${capacity === null ? '' : `/${capacity}`}`
}

export function solveStation(station: PhStation, report: OnProgress = ignoreProgress): SolvedStation {
  if (station.servers === 1 && station.capacity === null) {
    const { utilization, wait, response } = solveMapPh1(station.arrivals, station.service)
    // With a service scale, a request's wait and its service time depend on each other.
    const queueTimes: QueueTimesOf = station.arrivals.serviceScale
      ? () => ({ wait: phDistribution(wait), response: phDistribution(response), warnings: () => [] })
      : phaseTypeQueueTimes(wait)
    return { utilization, meanWait: implicitMean(wait), loss: 0, queueTimes }
  }
  if (station.arrivals.serviceScale) throw new Error('Several workers and queue limits take no service scale.')
  if (station.capacity !== null && isSolvedByLevels(station)) return solveByLevels(station, station.capacity, report)
  const queue = solveMapPhC(station, report)
  const { solvedRange, capacity } = queue
  return {
    utilization: queue.utilization,
    meanWait: (queue.unit * queue.meanWaiting) / queue.admitted,
    loss: queue.loss,
    queueTimes: (service, share) =>
      (solvedRange && capacity !== null
        ? finiteQueueTimes(queue, solvedRange)
        : phaseTypeQueueTimes(implicitOf(solvedRange ? unlimitedWait(queue) : noWait)))(service, share),
    queueTail: queue.tail,
  }
}

/**
 * The geometric decay of P(Q > x). Its rate is that of one worker c times as fast (Neuts and Takahashi 1981), and its
 * constant is read from the tail where that has fallen to about 1e-60.
 */
function decayOf(station: PhStation, tail: SolvedStation['queueTail']): Partial<Result> {
  if (station.capacity !== null) {
    const reason = 'The queue cannot grow past its limit, so its tail has no rate of decay.'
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
  const surrogateNotes = surrogateWarnings(scenario.arrival, scenario.service)
  return resultOf({
    solver: `${stationName(station)}, ${how}`,
    approximate: surrogateNotes.length > 0,
    utilization: solved.utilization,
    meanQueueLength: admitted * meanResponse,
    meanResponse,
    meanWait: solved.meanWait,
    lossProbability: solved.loss,
    queueTail: solved.queueTail ? at.queueLengths.map(solved.queueTail) : null,
    responseTail: at.responseTimes.map(response.farTail ?? response.tail),
    waitTail: at.waits.map(wait.farTail ?? wait.tail),
    responseQuantiles: quantilesFrom(response.quantile),
    waitQuantiles: quantilesFrom(wait.quantile),
    ...decayOf(station, solved.queueTail),
    warnings: [...surrogateNotes, ...warnings()],
  })
}

/** Whether the scenario asks for the steady state of a first-come-first-served queue without feedback. */
export const isPlain = ({ discipline, feedback, at }: Scenario): boolean =>
  discipline === 'fcfs' && feedback === 0 && at.times.length === 0

/** Whether the arrivals are a MAP and the service time is phase-type, or can be approximated so. */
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
