/** The figures that targets are about, taken from the waits and latencies of played or logged requests. */
import { Refusal } from '@shared/refusal'
import type { Metric } from '@shared/target'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { rejected } from './requests'

/** The mean, or the quantile at a level such as 0.99. */
export type Level = 'mean' | number

/** What requests can be picked by, with one entry for each request. */
export interface Labels {
  endpoints?: ArrayLike<number>
  classes?: ArrayLike<number>
}

export interface Selected {
  level: Level
  /** Of the wait, and not of the whole latency. */
  wait?: boolean
  /** Of the requests with this label alone. */
  only?: { label: keyof Labels; value: number }
  /** A rejected request counts as infinitely slow. Otherwise it is left out. */
  countsRejected?: boolean
}

/** A bare level is of the latency of every answered request. */
export type Statistic = Level | Selected

/** Requests with their outcomes. One whose latency is NaN does not count. Without `waits`, none waited. */
export type Sample = Labels & { latencies: ArrayLike<number>; waits?: ArrayLike<number> }

export const selected = (statistic: Statistic): Selected =>
  typeof statistic === 'object' ? statistic : { level: statistic }

/** The statistic of a target on a time. Its endpoint must be a number, and its class among `classNames`. */
export function statisticFor(metric: Exclude<Metric, { metric: 'loss' }>, classNames: string[] = []): Statistic {
  const { wait, endpoint, class: className } = metric
  const level = metric.metric === 'mean' ? 'mean' : metric.level
  const countsRejected = metric.metric === 'quantile' && metric.slo
  let only: Selected['only']
  if (endpoint !== undefined) only = { label: 'endpoints', value: Number(endpoint) - 1 }
  else if (className !== undefined) only = { label: 'classes', value: classNames.indexOf(className) }
  return wait || only || countsRejected ? { level, wait, only, countsRejected } : level
}

const isSelected = (labels: Labels, { only }: Selected, k: number): boolean =>
  !only || (labels[only.label]?.[k] ?? 0) === only.value

/** The time that the statistic is about for request k: Infinity if it counts as rejected, NaN if it does not count. */
export function timeOf(sample: Sample, statistic: Selected, k: number): number {
  if (!isSelected(sample, statistic, k) || Number.isNaN(sample.latencies[k])) return NaN
  if (sample.latencies[k] === rejected) return statistic.countsRejected ? Infinity : NaN
  return statistic.wait ? (sample.waits?.[k] ?? 0) : sample.latencies[k]
}

/** May reorder `times`. */
export const levelOf = (times: Float64Array, level: Level): number =>
  level === 'mean' ? mean(times) : sampleQuantile(times, level)

/** Whether any request counts towards the statistic. */
export function isCounted(samples: Sample[], statistic: Selected): boolean {
  return samples.some((sample) => {
    for (let k = 0; k < sample.latencies.length; k++) if (!Number.isNaN(timeOf(sample, statistic, k))) return true
    return false
  })
}

export function statisticOf(samples: Sample[], statistic: Statistic): number {
  const wanted = selected(statistic)
  const times = new Float64Array(samples.reduce((count, { latencies }) => count + latencies.length, 0))
  let count = 0
  for (const sample of samples)
    for (let k = 0; k < sample.latencies.length; k++) {
      const time = timeOf(sample, wanted, k)
      if (!Number.isNaN(time)) times[count++] = time
    }
  if (count === 0 && wanted.only)
    throw new Refusal(
      "The target's endpoint or class has too few requests in this period to plan for; choose another, or a longer period.",
    )
  return levelOf(times.subarray(0, count), wanted.level)
}
