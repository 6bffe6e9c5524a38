/** Waiting and response times at a first-come-first-served station, where a request's service is independent of its wait. */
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
  /** What has limited the accuracy of the values asked for so far. */
  warnings(): string[]
}

/** Gives the delays, in seconds, when only `share` of the waits happen and `service` follows the wait. */
export type QueueTimesOf = (service: Ph, share: number) => QueueTimes

export const phaseTypeQueueTimes =
  (fullWait: Ph): QueueTimesOf =>
  (service, share) => {
    const wait = { ...fullWait, alpha: times(fullWait.alpha, share) }
    const [n, s] = [wait.alpha.length, service.alpha.length]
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

/** The wait of a station where nobody waits. */
export const noWait: Ph = { alpha: new Float64Array(0), S: zeros(0), exits: new Float64Array(0) }
