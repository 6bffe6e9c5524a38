/**
 * The latency (response time) and wait of the MAP/PH/1 queue, first come first served. The unfinished work has the
 * density idle (D1 x beta) exp(K x) with K = I x S + Psi (D1 x beta) (Sengupta 1989), where (beta, S) is the service
 * time and Psi comes from first-passage.ts. Reversed in time, K is a proper subgenerator, so both times are phase-type
 * and their quantiles need no sum over queue lengths. The arrivals may have a `serviceScale`.
 */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount, formatNumber } from '@shared/units'
import { stationary } from '../linalg/markov'
import { add, leftMultiply, multiply, rowSums, submatrix, zeros, entry, matrixOf } from '../linalg/matrix'
import { dot, indicesOfPositive, range, sum, times, vectorOf, type Vector } from '../linalg/vector'
import { chainedPh, type ImplicitPh } from '../models/implicit-ph'
import { phaseShares, prunedMap, type MarkovArrivals } from '../models/map'
import { phaseTimes, phOf, phMean, phWithMean, prunedPh, type Ph } from '../models/ph'
import { firstPassage, type FirstPassage } from './first-passage'

export interface MapPh1 {
  /** `arrivals` and `service` are the inputs without their transient and unreachable phases. */
  arrivals: MarkovArrivals
  service: Ph
  rate: number
  /** Over all requests, whatever their `serviceScale`. */
  meanService: number
  utilization: number
  /** The arrival phases that the rows of `passage.Psi` stand for. */
  phases: number[]
  passage: FirstPassage
  /** The probability that the worker is idle, by arrival phase. */
  idle: Vector
  /** The latency. */
  response: ImplicitPh
  /** Differs from `response` only in `alpha`, which sums to P(wait > 0). */
  wait: ImplicitPh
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

/** The service time run backwards, which has the same distribution. `spent` is its expected time in each phase. */
function reversed({ alpha, S, exits }: Ph, spent: Vector): Ph {
  return phOf(
    spent.map((time, k) => time * exits[k]),
    matrixOf(S.rows, S.rows, (k, l) => (entry(S, l, k) * spent[l]) / spent[k]),
    spent.map((time, k) => alpha[k] / time),
  )
}

/**
 * The wait and latency need only the phases that an arrival can lead to, which are few in Coxian models. Set
 * `everyPhase` to compute queue lengths from the result.
 */
export function solveMapPh1(givenArrivals: MarkovArrivals, givenService: Ph, everyPhase = false): MapPh1 {
  const arrivals = prunedMap(givenArrivals)
  const service = prunedPh(
    arrivals.serviceShape ? phWithMean(arrivals.serviceShape, phMean(givenService)) : givenService,
  )
  const n = service.alpha.length
  refuseTooLarge(arrivals.D0.rows, n)
  const flow = leftMultiply(phaseShares(arrivals), arrivals.D1)
  const scales = vectorOf(flow.length, (j) => arrivals.serviceScale?.[j] ?? 1)
  const spent = phaseTimes(service)
  const rate = sum(flow)
  const utilization = dot(flow, scales) * sum(spent)
  refuseUnstable(utilization)

  const entered = indicesOfPositive(flow)
  const phases = everyPhase ? range(0, flow.length) : entered
  // Queue lengths magnify the error of Psi by the length of the queue, and the times do not.
  const passage = firstPassage(arrivals, service, phases, everyPhase ? 1e-13 : 1e-8)
  const idle = times(stationary(add(arrivals.D0, multiply(passage.start, passage.Psi))), 1 - utilization)

  // theta is the share of time in each pair of an entered phase and a service phase. It solves theta (-K) = idle (D1 x
  // beta), and both sides are known without subtraction. They give the time reversal of K: a chain of service times run
  // backwards, each from the state in which the next arrival interrupted it, until one that found the worker idle.
  const all = range(0, flow.length)
  const rows = entered.flatMap((j) => range(0, n).map((k) => phases.indexOf(j) * n + k))
  const interrupts = multiply(submatrix(passage.Psi, rows, all), submatrix(arrivals.D1, all, entered))
  const phaseOf = (state: number): number => entered[Math.floor(state / n)]
  const theta = vectorOf(rows.length, (i) => flow[phaseOf(i)] * scales[phaseOf(i)] * spent[i % n])
  const next = zeros(entered.length, rows.length)
  entered.forEach((phase, j) => {
    for (let i = 0; i < rows.length; i++)
      next.data[j * rows.length + i] = (theta[i] * entry(interrupts, i, j)) / flow[phase]
  })
  const atOnce = leftMultiply(idle, arrivals.D1)
  const visit = reversed(service, spent)
  const response = chainedPh({
    alpha: vectorOf(rows.length, (i) => (flow[phaseOf(i)] * visit.alpha[i % n]) / rate),
    visit,
    speeds: vectorOf(entered.length, (j) => 1 / scales[entered[j]]),
    next,
    last: vectorOf(entered.length, (j) => atOnce[entered[j]] / flow[entered[j]]),
  })
  const wait = { ...response, alpha: rowSums(interrupts).map((each, i) => (theta[i] * each) / rate) }

  // An arrival either waits or finds the worker idle; that holds only if Psi and P(idle) are both right.
  refuseInaccurate(Math.abs(sum(wait.alpha) + sum(atOnce) / rate - 1))
  const meanService = utilization / rate
  return { arrivals, service, rate, meanService, utilization, phases, passage, idle, response, wait }
}
