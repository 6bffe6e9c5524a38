/** Confidence intervals for correlated output by batch means: long consecutive batches are treated as independent. */
import type { Estimate, ResponseSummary } from '@shared/scenario/simulation'
import { dot, range } from '../linalg/vector'
import { mean, variance } from '../statistics/moments'
import { sampleQuantiles } from '../statistics/quantiles'

const batchCount = 20

/** The 97.5% point of Student's t, by the Cornish-Fisher expansion; good to three decimals from 4 degrees on. */
export function studentT(degrees: number): number {
  return 1.959964 + (2.372272 + (2.822499 + (2.55585 + 1.589534 / degrees) / degrees) / degrees) / degrees
}

/** Half the width of the 95% interval for the mean of independent values. */
export const halfWidth = (values: ArrayLike<number>): number =>
  studentT(values.length - 1) * Math.sqrt(variance(values) / (values.length - 1))

/** A non-negative `value` from the whole run, with a 95% interval from its values in the batches (none under five). */
export function estimateOf(value: number, inBatches: readonly number[]): Estimate {
  if (inBatches.length < 5) return { value, interval: null }
  const half = halfWidth(inBatches)
  return { value, interval: [Math.max(0, value - half), value + half] }
}

/** Where each batch starts and ends; there are none if they would hold under five values. */
export function batchBounds(length: number): [from: number, to: number][] {
  const edge = (batch: number): number => Math.floor((batch * length) / batchCount)
  return length < 5 * batchCount ? [] : range(0, batchCount).map((batch) => [edge(batch), edge(batch + 1)])
}

export const batchesOf = (values: Float64Array): Float64Array[] =>
  batchBounds(values.length).map(([from, to]) => values.subarray(from, to))

export const meanEstimate = (values: Float64Array): Estimate => estimateOf(mean(values), batchesOf(values).map(mean))

/**
 * The mean, variance and percentiles of latency, with 95% intervals; those of percentiles are by sectioning (Asmussen
 * and Glynn 2007). Reorders `latencies`.
 */
export function summarize(latencies: Float64Array): ResponseSummary {
  const batches = batchesOf(latencies)
  const means = batches.map(mean)
  const ofWhole = (inBatches: number[]): number =>
    dot(
      inBatches,
      batches.map(({ length }) => length),
    ) / latencies.length
  const average = estimateOf(batches.length > 0 ? ofWhole(means) : mean(latencies), means)
  const spreads = batches.map((batch, i) => variance(batch) + (means[i] - average.value) ** 2)
  const spread = estimateOf(batches.length > 0 ? ofWhole(spreads) : variance(latencies), spreads)
  const sections = batches.map(sampleQuantiles)
  const whole = sampleQuantiles(latencies)
  // A batch with no request beyond the quantile says nothing about it.
  const quantile = (name: keyof typeof whole, minBatchSize: number): Estimate =>
    estimateOf(
      whole[name],
      latencies.length < minBatchSize * batchCount ? [] : sections.map((section) => section[name]),
    )
  return {
    requests: latencies.length,
    mean: average,
    variance: spread,
    p50: quantile('p50', 2),
    p95: quantile('p95', 20),
    p99: quantile('p99', 100),
    p999: quantile('p999', 1000),
  }
}
