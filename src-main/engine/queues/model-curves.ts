/**
 * Latency and queue length of a fitted model at one worker, as functions of the utilisation, to compare with a replay
 * of the log. Arrivals and service are rescaled, so times are in mean service times.
 */
import { implicitMean } from '../models/implicit-ph'
import { withRate, type MarkovArrivals } from '../models/map'
import { phWithMean, type Ph } from '../models/ph'
import { solveMapPh1, type MapPh1 } from './map-ph-1'
import { phDistribution } from './ph-distribution'
import { queueLengthDistribution } from './queue-length'

export interface ResponsePoint {
  mean: number
  p99: number
}

/** A model's mean and p99 latency on the user's server, as a function of the utilisation. */
export type RealLatency = (model: MarkovArrivals) => (load: number) => ResponsePoint

const queueAt = (arrivals: MarkovArrivals, service: Ph, utilization: number, everyPhase = false): MapPh1 =>
  solveMapPh1(withRate(arrivals, utilization), phWithMean(service, 1), everyPhase)

export const meanResponseAtLoad = (arrivals: MarkovArrivals, service: Ph, utilization: number): number =>
  implicitMean(queueAt(arrivals, service, utilization).response)

export function responseAtLoad(arrivals: MarkovArrivals, service: Ph, utilization: number): ResponsePoint {
  const { response } = queueAt(arrivals, service, utilization)
  return { mean: implicitMean(response), p99: phDistribution(response).quantile(0.99) }
}

export interface TailAtLoad {
  tail: number[]
  caudal: number
  constant: number
}

export function queueTailAtLoad(
  arrivals: MarkovArrivals,
  service: Ph,
  utilization: number,
  lengths: readonly number[],
): TailAtLoad {
  const { tail, caudal, constant } = queueLengthDistribution(queueAt(arrivals, service, utilization, true))
  return { tail: lengths.map(tail), caudal, constant }
}
