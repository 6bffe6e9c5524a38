/** Replay on several first-come-first-served workers, which share one queue. */
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { firstComeWaits } from './first-come'
import { replayLatencies, type ReplayInput } from './replay'
import { arrivalTimes } from './requests'

/** The latency of every request at a utilisation, in mean service times. Each play starts with an empty server. */
export function latenciesOnWorkers(
  input: ReplayInput,
  workers: number,
  utilization: number,
  into: Float64Array = new Float64Array(input.service.length),
): Float64Array {
  if (workers === 1) return replayLatencies(input, utilization, into)
  const { gaps, service } = input
  const arrivals = arrivalTimes(gaps, 1 / (utilization * workers))
  for (let from = 0; from < service.length; from += gaps.length)
    firstComeWaits(arrivals, service.subarray(from), workers, Infinity, into.subarray(from))
  for (let k = 0; k < into.length; k++) into[k] += service[k]
  return into
}

/** The mean and p99 latency at each utilisation, in mean service times. */
export function replayOnWorkers(
  input: ReplayInput,
  workers: number,
  utilizations: readonly number[],
): { mean: number; p99: number }[] {
  const latencies = new Float64Array(input.service.length)
  return utilizations.map((utilization) => ({
    mean: mean(latenciesOnWorkers(input, workers, utilization, latencies)),
    p99: sampleQuantile(latencies, 0.99),
  }))
}
