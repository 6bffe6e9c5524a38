/**
 * The distributions of the wait and the latency (response time) at a first-come-first-served station, where a
 * request's service time is independent of its wait.
 */
import { zeros } from '../linalg/matrix'
import { times } from '../linalg/vector'
import { followedBy, type ImplicitPh } from '../models/implicit-ph'
import type { Ph } from '../models/ph'
import { phDistribution } from './ph-distribution'
import type { TimeDistribution } from './time-distribution'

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
  (fullWait: ImplicitPh): QueueTimesOf =>
  (service, share) => {
    const wait = { ...fullWait, alpha: times(fullWait.alpha, share) }
    return { wait: phDistribution(wait), response: phDistribution(followedBy(wait, service)), warnings: () => [] }
  }

/** A wait that is always zero. */
export const noWait: Ph = { alpha: new Float64Array(0), S: zeros(0), exits: new Float64Array(0) }
