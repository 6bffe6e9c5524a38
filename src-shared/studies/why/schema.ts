/** "Why is it slow?": the split of latency by replay, and the variability terms of Ghosh and Squillante (2003). */
import { z } from 'zod'
import type { Estimate } from '../../scenario/simulation'
import type { Correlogram } from '../../trace-profile'
import { studyLoad, workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const whySettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({ window: 'auto' }),
  load: studyLoad,
})

/** C_A^2, C_S^2 and C_AS^2 at one batch size, and their sum C_A^2 + C_S^2 - 2 C_AS^2. */
export interface Variability {
  batchSize: number
  arrival: Estimate
  service: Estimate
  cross: Estimate
  total: Estimate
}

/** Seconds of the mean latency. They add up to replay's; the last three can be negative. */
export interface LatencyParts {
  /** On a learned server, the request's own time: its work and its time outside the limit. */
  service: number
  /** The wait under Poisson arrivals. */
  chance: number
  gapVariability: number
  bursts: number
  dependence: number
}

/** Times are mean latencies in seconds. */
export interface WhyAtLoad {
  load: number
  parts: LatencyParts
  /** A random order of the same service times gives a `dependence` within this, 95 times in 100; 0 if not measured. */
  dependenceNoise: number
  replay: number
  /** On a learned server, this and `heavyTraffic` are Allen and Cunneen's form for all its workers behind one queue. */
  kingman: number
  /**
   * Ghosh and Squillante's equation 15, at the batch size of `variability`, which is chosen without looking at replay.
   */
  heavyTraffic: Estimate
  heavyTrafficWait: number
  variability: Variability
  /** False when the trace is too short for the batch size that the rule asks for. */
  longEnough: boolean
  /** The batch size that comes closest to replay: a diagnostic, not a prediction. */
  hindsight: { batchSize: number; response: number }
}

/**
 * The correlation of an interarrival time with the service time `lag` requests later, in multiples of the 95% limit of
 * independence.
 */
export interface CrossCorrelation {
  requests: number
  /** Lines up with `SizeClasses.lags`. */
  multiples: number[]
  worst: number
}

export interface SizeClasses {
  lags: number[]
  whole: CrossCorrelation
  /** For 2, 3, ... classes, the lowest correlation that the worst class can have. */
  tried: { classes: number; worst: number }[]
  /** The largest service time of each class but the last; empty when there is nothing to remove. */
  boundaries: number[]
  classes: CrossCorrelation[]
  /** Whether the correlation in every class is within twice the 95% limit of independence. */
  removed: boolean
}

/** What the answer adds when the replays are through the server in `workload.server`. */
export interface WhyOnServer {
  /** Today's utilisation of the limit, or of the supposed one. */
  todayLoad: number
  /** Whether the answer is for today's traffic. Its parts then add up to the measured mean latency. */
  today: boolean
  /** Whether the log showed no limit, so that other utilisations are those of a supposed pool. */
  assumed: boolean
  /** The measured mean latency less replay's at today's traffic. It is counted in `parts.service`. */
  unexplained: number
  /** The share of requests in slow periods that traffic did not cause, and the measured means. Null if there are none. */
  slowPeriods: { share: number; meanInside: number; meanOutside: number } | null
}

/** Each is null where the log does not measure it, where its values are all alike, or where they are too few. */
export type Autocorrelations = Record<'interarrival' | 'service' | 'size', Correlogram | null>

export interface WhyAnswer {
  workload: WorkloadInfo
  load: number
  loads: WhyAtLoad[]
  /** At batch sizes 1, 2, 4, ... */
  byBatchSize: Variability[]
  /** The estimate of the limits in equations 7 to 9; it is only a floor unless `trend` is "settled". */
  longRun: Variability
  trend: 'settled' | 'rising' | 'unclear'
  /** Null when the service times were drawn at random or are all alike. */
  sizeClasses: SizeClasses | null
  /** Absent from a result of release 0.1.0. */
  autocorrelation?: Autocorrelations
  onServer?: WhyOnServer
  warnings: string[]
}
