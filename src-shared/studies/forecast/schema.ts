/** The forecast: when the peak hour of growing traffic first misses the target. */
import type { z } from 'zod'
import type { Ranged } from '../../learned-server'
import { growthRateSchema } from '../../parse/growth-rate'
import type { TimeRange } from '../../trace-profile'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import { capacitySettingsSchema, type Plan } from '../capacity/schema'

export const forecastSettingsSchema = capacitySettingsSchema
  .pick({
    target: true,
    otherTargets: true,
    meanService: true,
    serviceScv: true,
    servers: true,
    nodeCount: true,
    balancer: true,
    room: true,
    speed: true,
  })
  .extend({
    /** The window "auto" is the whole log. */
    workload: workloadSelectionSchema.prefault({ window: 'auto' }),
    /** The growth to come, in place of the log's own. */
    growthRate: growthRateSchema.optional(),
  })

export type ForecastSettings = z.output<typeof forecastSettingsSchema>

export type Interval = [low: number, high: number]

/** No date is given beyond this many days. */
export const maxDays = 3650

export type Verdict =
  | 'runs-out'
  /** The peak hour misses the target today. */
  | 'missed'
  /** No amount of traffic is light enough for the target, or it can never be missed. */
  | 'no-boundary'
  /** The traffic is flat, falls, or cannot be told from flat. */
  | 'no-growth'
  | 'needs-growth'
  | 'needs-service'
  /** The log has durations, but shows no limit. */
  | 'needs-limit'
  /** The log has counts over more than an hour each. */
  | 'needs-hours'

/** The forecast from the log without its last days, beside what those days measured. Odd days are left out. */
export interface ForecastCheck {
  days: number
  peakRate: { forecast: number; measured: number }
  meanRate: { forecast: number; measured: number }
  agrees: boolean
}

/** What the peak hour needs at some time. A count is null if no search was made, or none was enough. */
export interface MonthlyNeed {
  /** As "2026-03", for that month's last day. Null for today, and for a log without dates. */
  month: string | null
  /** From the log's end. */
  days: number
  rate: number
  rateRange: Interval
  /** On each node. */
  workers: number | null
  nodes: number | null
  /** The nodes if the server has several, and else the workers, at the top of `rateRange`. */
  atMost: number | null
}

/** The part of a forecast that needs no server. Times are the log's seconds, and rates are requests a second. */
export interface TrafficForecast {
  /** The busiest hour of the last week as measured, even on an odd day or in a spike. `length` is its seconds. */
  peak: { start: number; length: number; rate: number; isOneOff: boolean }
  /**
   * The busiest hour of an ordinary week, at the level of the log's end. This is what grows, and what headroom is a
   * multiple of. `hourOfWeek` is where the cycle peaks, as an index into `week`.
   */
  typicalPeak: { rate: number; range: Interval; hourOfWeek: number }
  /** The ratio of one week's traffic to that of the week before: the given one, or else the log's. */
  growthPerWeek: number | null
  growthRange: Interval | null
  /** The log's own, with its 95% interval; null if the log is too short. */
  measuredGrowth: { perWeek: number; range: Interval; days: number; dayToDayCorrelation: number } | null
  /** The rate in each hour of an ordinary week, from Monday 00:00 UTC or else the log's start. Empty under a day. */
  week: (number | null)[]
  /** The busiest hour of each day. */
  days: { start: number; peakRate: number; odd: boolean }[]
  /** With each day's traffic as a multiple of what was expected. */
  oddDays: { start: number; ratio: number }[]
  /** A lasting change of level, which is not counted as growth. */
  step: { start: number; ratio: number } | null
  holes: TimeRange[]
  /** Null if the log is too short to spare its last days. */
  check: ForecastCheck | null
}

export interface ForecastAnswer extends TrafficForecast {
  workload: WorkloadInfo
  verdict: Verdict
  /** The server and the targets; null when no service time is known. */
  plan: Plan | null
  /** What neither the log nor the user gave. */
  assumed: { target: boolean; workers: boolean; serviceShape: boolean }
  /** The mean rate of a peak hour at which the targets are just met. */
  maxPeakRate: Ranged
  /** That, as a multiple of `typicalPeak`. */
  headroom: Ranged
  /** From the log's end. The low end is null if even the fastest growth that the log allows never gets there. */
  runsOutInDays: Ranged
  /** The same as days of the calendar in the trace's time zone, such as "2026-03-03"; null too for a log without dates. */
  runsOutOn: { estimate: string | null; range: [low: string | null, high: string | null] }
  /** In days, if traffic grows by a fixed amount each week, and not by a fixed share. */
  runsOutIfLinear: number | null
  /** A target that was measured in the last week's busiest ordinary hour: the one nearest its limit, or past it. */
  atPeak: { start: number; target: number; value: number; meets: boolean } | null
  /** Today, and then the end of each month. */
  months: MonthlyNeed[]
  /** The typical peak to come, for the chart. */
  outlook: { days: number; rate: number; rateRange: Interval }[]
  /** For each field that is null, why. */
  reasons: Record<string, string>
  warnings: string[]
}
