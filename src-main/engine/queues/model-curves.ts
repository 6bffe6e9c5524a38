/** A model's counterparts of replay's curves. Only the shapes of the two laws matter; times are in mean service times. */
import { withRate, type MarkovArrivals } from '../models/map'
import { phCurves, phMean, phWithMean, type Ph } from '../models/ph'
import { solveMapPh1, type MapPh1 } from './map-ph-1'
import { queueLengthDistribution } from './queue-length'

export interface ResponsePoint {
  mean: number
  p99: number
}

export const queueAt = (arrivals: MarkovArrivals, service: Ph, load: number, everyPhase = false): MapPh1 =>
  solveMapPh1(withRate(arrivals, load), phWithMean(service, 1), everyPhase)

export const meanResponseAtLoad = (arrivals: MarkovArrivals, service: Ph, load: number): number =>
  phMean(queueAt(arrivals, service, load).response)

export const responseOf = ({ response }: MapPh1): ResponsePoint => ({
  mean: phMean(response),
  p99: phCurves(response).quantile(0.99),
})

export const responseAtLoad = (arrivals: MarkovArrivals, service: Ph, load: number): ResponsePoint =>
  responseOf(queueAt(arrivals, service, load))

export interface TailAtLoad {
  tail: number[]
  caudal: number
  constant: number
}

export function queueTailAtLoad(
  arrivals: MarkovArrivals,
  service: Ph,
  load: number,
  lengths: readonly number[],
): TailAtLoad {
  const { tail, caudal, constant } = queueLengthDistribution(queueAt(arrivals, service, load, true))
  return { tail: lengths.map(tail), caudal, constant }
}
