/**
 * The latency (response time) and wait of the MAP/PH/1 queue, first come first served. The unfinished work has the
 * density idle (D1 x beta) exp(K x) with K = I x S + Psi (D1 x beta) (Sengupta 1989), where (beta, S) is the service
 * time and Psi comes from first-passage.ts. Reversed in time, K is a proper subgenerator, so both times are phase-type
 * and their quantiles need no sum over queue lengths.
 */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount, formatNumber } from '@shared/units'
import { stationary } from '../linalg/markov'
import {
  add,
  addInto,
  entry,
  identity,
  kron,
  leftMultiply,
  matrixOf,
  multiply,
  rightMultiply,
  rowSums,
} from '../linalg/matrix'
import {
  dot,
  filled,
  indicesOfPositive,
  kronVector,
  pick,
  range,
  sum,
  times,
  vectorOf,
  type Vector,
} from '../linalg/vector'
import { phaseShares, prunedMap, type MarkovArrivals } from '../models/map'
import { phaseTimes, phOf, prunedPh, type Ph } from '../models/ph'
import { firstPassage, type FirstPassage } from './first-passage'

export interface MapPh1 {
  /** `arrivals` and `service` are the inputs without their transient and unreachable phases. */
  arrivals: MarkovArrivals
  service: Ph
  rate: number
  meanService: number
  utilization: number
  /** The arrival phases that the rows of `passage.Psi` stand for. */
  phases: number[]
  /** The share of time spent in each pair of one of `phases` and a service phase. */
  theta: Vector
  passage: FirstPassage
  /** The probability that the worker is idle, by arrival phase. */
  idle: Vector
  /** The latency. */
  response: Ph
  /** Differs from `response` only in `alpha`, which sums to P(wait > 0). */
  wait: Ph
}

export function refuseUnstable(utilization: number): void {
  if (utilization < 1 - 1e-12) return
  throw new Refusal(
    `The queue is unstable because work arrives at ${formatNumber(100 * utilization, 4)}% of what can be served, so it grows without end; lower the arrival rate, speed up the service, add workers or set a queue limit.`,
  )
}

/** `error` is the relative error in an identity that the exact solution satisfies. */
export function refuseInaccurate(error: number): void {
  if (error < 1e-6) return
  throw new Refusal(
    'This queue could not be solved to six digits, because it is too close to saturation or its rates lie too far apart; lower the utilisation or use the method "simulation".',
  )
}

function refuseTooLarge(arrivalPhases: number, servicePhases: number): void {
  if (arrivalPhases * servicePhases <= limits.queuePhases) return
  throw new Refusal(
    `This queue has ${formatCount(arrivalPhases * servicePhases)} phases (${arrivalPhases} of arrival times ${servicePhases} of service) and the exact solver takes ${formatCount(limits.queuePhases)}; use smaller models or the method "simulation".`,
  )
}

/**
 * The wait and latency need only the phases that an arrival can lead to, which are few in Coxian models. Set
 * `everyPhase` to compute queue lengths from the result.
 */
export function solveMapPh1(givenArrivals: MarkovArrivals, givenService: Ph, everyPhase = false): MapPh1 {
  const arrivals = prunedMap(givenArrivals)
  const service = prunedPh(givenService)
  refuseTooLarge(arrivals.D0.rows, service.alpha.length)
  const flow = leftMultiply(phaseShares(arrivals), arrivals.D1)
  const serviceTimes = phaseTimes(service)
  const rate = sum(flow)
  const meanService = sum(serviceTimes)
  const utilization = rate * meanService
  refuseUnstable(utilization)

  const phases = everyPhase ? range(0, flow.length) : indicesOfPositive(flow)
  const passage = firstPassage(arrivals, service, phases)
  const { Psi, start } = passage
  const idle = times(stationary(add(arrivals.D0, multiply(start, Psi))), 1 - utilization)

  // theta (-K) = opening, and both sides are known without subtraction. They give the time reversal of K and its exit
  // rates.
  const K = addInto(multiply(Psi, start), kron(identity(phases.length), service.S))
  const theta = kronVector(pick(flow, phases), serviceTimes)
  const opening = leftMultiply(idle, start)
  const kept = indicesOfPositive(theta)
  const size = kept.length
  const reversed = matrixOf(size, size, (i, j) => (entry(K, kept[j], kept[i]) * theta[kept[j]]) / theta[kept[i]])
  const weighted = (closing: Vector): Vector => vectorOf(size, (i) => (theta[kept[i]] * closing[kept[i]]) / rate)
  const response = phOf(
    weighted(kronVector(filled(phases.length, 1), service.exits)),
    reversed,
    vectorOf(size, (i) => opening[kept[i]] / theta[kept[i]]),
  )
  const wait = { ...response, alpha: weighted(rightMultiply(Psi, rowSums(arrivals.D1))) }

  // An arrival either waits or finds the worker idle; that holds only if Psi and P(idle) are both right.
  refuseInaccurate(Math.abs(sum(wait.alpha) + dot(idle, rowSums(arrivals.D1)) / rate - 1))
  return { arrivals, service, rate, meanService, utilization, phases, theta, passage, idle, response, wait }
}
