/**
 * The distributions of the wait and the latency (response time) at a first-come-first-served station, where a
 * request's service time is independent of its wait.
 */
import { asColumn, asRow, multiply, placeInto, zeros } from '../linalg/matrix'
import { sum, times } from '../linalg/vector'
import { phCurves, phOf, type Ph } from '../models/ph'

export interface TimeDistribution {
  /** P(X > t). */
  tail(t: number): number
  quantile(level: number): number
}

export interface QueueTimes {
  wait: TimeDistribution
  response: TimeDistribution
  /** Sentences on the numerical accuracy of the values computed so far. Call it last. */
  warnings(): string[]
}

/**
 * Builds both distributions, in seconds, for a given service time. The probability of waiting is multiplied by
 * `share`, which is 1 except in the approximations.
 */
export type QueueTimesOf = (service: Ph, share: number) => QueueTimes

/** For a phase-type wait. The latency is then phase-type too: the convolution of the wait and the service time. */
export const phaseTypeQueueTimes =
  (fullWait: Ph): QueueTimesOf =>
  (service, share) => {
    const wait = { ...fullWait, alpha: times(fullWait.alpha, share) }
    const n = wait.alpha.length
    const s = service.alpha.length
    const rates = zeros(n + s)
    placeInto(rates, wait.S, 0, 0)
    placeInto(rates, multiply(asColumn(wait.exits), asRow(service.alpha)), 0, n)
    placeInto(rates, service.S, n, n)
    const response = phOf(
      Float64Array.of(...wait.alpha, ...times(service.alpha, Math.max(0, 1 - sum(wait.alpha)))),
      rates,
      Float64Array.of(...new Float64Array(n), ...service.exits),
    )
    const never = { tail: () => 0, quantile: () => 0 }
    return {
      wait: n > 0 ? phCurves(wait) : never,
      response: phCurves(response),
      warnings: () => [],
    }
  }

/** A wait that is always zero. */
export const noWait: Ph = { alpha: new Float64Array(0), S: zeros(0), exits: new Float64Array(0) }
