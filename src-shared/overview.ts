/** What a log measured, with no model. Times are in seconds, and count from the trace's first arrival. */
import { z } from 'zod'
import type { WallClock } from './clock'
import type { TimeRange } from './trace-profile'

/** A status of 500 or more, or none (0) in a log that has statuses: the connection failed. */
export const isError = (status: number): boolean => status >= 500 || status === 0

/** Every request is of one kind. One that fits several is of the last. */
export const requestKinds = ['ordinary', 'health-check', 'long-lived', 'failed'] as const
export type RequestKind = (typeof requestKinds)[number]

/** Indexed by a status's first digit. */
export const statusClasses = ['none', '1xx', '2xx', '3xx', '4xx', '5xx'] as const
export type StatusClass = (typeof statusClasses)[number]

/** A request passes if it matches every field that is given. */
export const overviewFilterSchema = z.object({
  /** Counted from 0. */
  endpoint: z.int().min(0).optional(),
  /** Counted from 0. The number after the last node stands for the requests that reached none. */
  node: z.int().min(0).optional(),
  statusClass: z.enum(statusClasses).optional(),
  requestKind: z.enum(requestKinds).optional(),
})
export type OverviewFilter = z.output<typeof overviewFilterSchema>

/** A percentile is exact: the smallest logged value with at least that share of the values at or under it. */
export interface Latency {
  meanResponse: number
  p50: number
  p95: number
  p99: number
}

type OrNull<Figures> = { [Key in keyof Figures]: Figures[Key] | null }

/** Some of the requests. The latency is null if none of them has a duration. */
export interface Group extends OrNull<Latency> {
  name: string
  requests: number
  /** Null for a log without statuses. */
  errorShare: number | null
  /** Its share of the sum of all the durations. */
  timeShare: number | null
  /** Only where the log has the wait apart from the work. */
  meanWait?: number | null
}

/** Counts of every request, with or without a duration. A table lists only the groups that have requests. */
export interface Breakdown {
  requests: number
  /** Requests a second; null when they all have the same time. */
  rate: number | null
  /** Null for a log without statuses, and when there are no requests. */
  errorShare: number | null
  endpoints: (Group & { endpoint: number })[]
  nodes: (Group & { node: number })[]
  statusClasses: (Group & { name: StatusClass })[]
  requestKinds: (Group & { name: RequestKind })[]
}

export type SlowCause = 'traffic' | 'work' | 'mix'

/** The ratios are of the period to the rest of the log, and are of ordinary requests. */
export interface SlowPeriod extends TimeRange {
  cause: SlowCause
  meanResponse: number
  /** Of the mean latency. */
  factor: number
  /** While the cause lasted: of the requests a second, of each endpoint's own work, and of the work that the mix asks. */
  change: Record<SlowCause, number>
  /** The number of the endpoint whose share of the work grew most; null unless the cause is the mix. */
  heavierEndpoint: number | null
}

/** The latency is that of every request with a duration, whatever its kind. */
export interface Measured extends Latency, Breakdown {
  /** How many of the requests have a duration. */
  timed: number
  /** The two parts of the latency, over the requests that have both; null unless the log has the wait apart. */
  split: { requests: number; wait: Latency; work: Latency } | null
  /** Those of the whole trace, whatever the filter. Their start and end are cut to the window. */
  slowPeriods: SlowPeriod[]
  /** For each field that is null, why. */
  reasons: Record<string, string>
}

/** One value for each slot. A request belongs to the slot in which it arrived. */
export interface OverTime {
  /** One more than there are slots. */
  edges: number[]
  requests: number[]
  /** Null for a log without statuses. */
  errors: number[] | null
  /** Null without durations. A value is null for a slot with none. */
  latency: Record<keyof Latency, (number | null)[]> | null
  /** The time average of the requests that have arrived and not ended. Null without durations. */
  inFlight: number[] | null
  /** Null unless the log has the wait apart. */
  split: Record<'meanWait' | 'meanWork', (number | null)[]> | null
}

/** Requests by slot and by range of latency. */
export interface LatencyGrid {
  /** Rising, and one more than there are ranges. The first range also holds every shorter duration. */
  edges: number[]
  /** Only the cells that hold requests: `cells` numbers them as slot × ranges + range. */
  cells: number[]
  counts: number[]
}

export interface Overview {
  /** Null when no request has a duration. */
  measured: Measured | null
  overview: {
    window: TimeRange
    /** Null for a trace without dates. */
    clock: WallClock | null
    /** Takes the place of `measured` when that is null; otherwise null itself. */
    breakdown: Breakdown | null
    /** Null when all the requests have the same time. */
    overTime: OverTime | null
    grid: LatencyGrid | null
  }
}

export const breakdownOf = ({ measured, overview }: Overview): Breakdown =>
  (measured ?? overview.breakdown) as Breakdown
