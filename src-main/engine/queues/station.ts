/** A station is a pool of identical workers behind one queue. Each family of solvers adds its own form of the times. */
import type { Scenario } from '@shared/scenario'
import { distributionMoments, toMap, toPh } from '../models/convert'
import { prunedMap, type MarkovArrivals } from '../models/map'
import { prunedPh, type Ph } from '../models/ph'
import type { QueueTimesOf } from './queue-times'

export interface Station {
  /** The number of workers: c in Kendall's notation. */
  servers: number
  /** The most requests present at once, those in service included: K in Kendall's notation. Null for no limit. */
  capacity: number | null
}

export const capacityOrInfinity = ({ capacity }: Station): number => capacity ?? Infinity

/** MAP/PH/c/K, for the matrix-analytic solvers. */
export interface PhStation extends Station {
  arrivals: MarkovArrivals
  service: Ph
}

export function phStationOf({ arrival, service, servers, capacity }: Scenario): PhStation {
  return { arrivals: prunedMap(toMap(arrival)), service: prunedPh(toPh(service)), servers, capacity }
}

export interface SolvedStation {
  utilization: number
  meanWait: number
  /** The share of requests that are rejected. */
  loss: number
  /** The distributions of the wait and latency. They cost more than the means, so they are computed on demand. */
  queueTimes: QueueTimesOf
  /** P(Q > x), where the solver has it. */
  queueTail?: (x: number) => number
}

/** A station known by two moments of its service time, for the diffusion and the transient solvers. */
export interface MomentStation extends Station {
  /** Requests a second that leave one busy worker and are not fed back. */
  departureRate: number
  /** The variance that one busy worker adds to the queue length in a second. */
  varianceRate: number
  /** Added to the diffusion's continuous queue length before rounding it down to a number of busy workers. */
  rounding: number
}

/**
 * A request that is fed back, with probability r, leaves the queue length as it is. The departures are thus a thinned
 * stream with the SCV r + (1 - r) cb, where cb is the SCV of the service time. The form (1 + r) cb that the diffusion
 * paper prints (see docs/methods-queues.md) is off by up to 11% in the mean queue length.
 */
export function momentStationOf({ service, servers, capacity, feedback, diffusion }: Scenario): MomentStation {
  const { mean, scv } = distributionMoments(service)
  const departureRate = (1 - feedback) / mean
  return {
    servers,
    capacity,
    departureRate,
    varianceRate: departureRate * (feedback + (1 - feedback) * scv),
    rounding: diffusion.busyServers === 'centred' ? 0.5 : 1,
  }
}
