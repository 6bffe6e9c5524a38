/** What is in a trace: its rate over time, and the statistics of a time range in it. Times are in seconds. */
import type { WorkloadInfo } from './workload'

export interface TimeRange {
  start: number
  end: number
}

export interface Period extends TimeRange {
  requests: number
}

/** Requests in equal slots from `start`; the last slot stops at `end`. */
export interface Timeline extends TimeRange {
  slot: number
  counts: number[]
}

export interface Activity extends Timeline {
  /** Periods with no lasting change of rate, in order. */
  periods: Period[]
  /** Silences far longer than the traffic round them explains, the longest first. */
  holes: TimeRange[]
  /** The steady period round the peak hour, or a short log's busiest long period; null when the whole trace will do. */
  proposed: Period | null
}

/** The distribution of one quantity, such as the sizes, whatever their order. */
export interface Marginal {
  count: number
  mean: number
  /** Null for values that are all zero; the skewness also for values that are all equal. */
  scv: number | null
  skewness: number | null
  min: number
  median: number
  p99: number
  max: number
  zeros: number
  /** The share of the values in bins of equal ratio, by each bin's middle. */
  histogram: [value: number, share: number][]
  /** P(X >= x). */
  tail: [x: number, probability: number][]
  /** Hill's estimate from the largest `from` values; `steady` if it is much the same from more and from fewer. */
  hill: { index: number; error: number; from: number; steady: boolean } | null
}

export interface Correlogram {
  points: [lag: number, correlation: number][]
  /** Independent values stay within plus and minus this at 95% of the lags. */
  band: number
}

export interface Profile {
  timeline: Timeline
  /** The interarrival times. */
  gaps: Marginal
  sizes: Marginal | null
  durations: Marginal | null
  gapCorrelation: Correlogram
  /**
   * The correlation of the interarrival time before request k with the size or service time of request k + lag; null
   * when that is random or constant.
   */
  crossCorrelation: (Correlogram & { of: 'sizes' | 'service times' }) | null
  /** The variance of the count in a slot over its mean, by the slot's width. */
  dispersion: [width: number, index: number][]
  hurst: { varianceTime: number; wavelet: number; from: number; to: number } | null
}

export interface WindowProfile {
  workload: WorkloadInfo
  profile: Profile
}
