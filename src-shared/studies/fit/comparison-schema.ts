/** EM on bins beside EM on the whole trace, after Kriege and Buchholz (2014). */
import { z } from 'zod'
import type { FittedProcess } from '../../distributions'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import { aggregationSchema, specSchema, type AggregationSettings } from './schema'

export const maxComparedSteps = 1000
export const maxComparedQueueLimit = 200

/** The defaults of `iterations`, `queueLimit` and `loads` are the paper's. */
export const aggregationComparisonSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  spec: specSchema,
  bins: aggregationSchema.shape.bins,
  /** The steps of every run. */
  iterations: z.int().min(1).max(maxComparedSteps).default(50),
  /** How many requests can wait for the one worker. */
  queueLimit: z.int().min(0).max(maxComparedQueueLimit).default(9),
  /** The utilisations offered to that worker, rejected requests included. */
  loads: z.array(z.number().min(0.01).max(0.99)).min(1).max(6).default([0.5, 0.8]),
  seed: z.int().min(0).default(1),
})

export type AggregationMethod = AggregationSettings['method']

export interface LimitedQueue {
  /** The share of time with 0, 1, 2... requests in the system. */
  probabilities: number[]
  meanQueueLength: number
  lossProbability: number
}

export interface AggregationRun {
  method: AggregationMethod
  /** The bins that are not empty; null without aggregation. */
  bins: number | null
  /** The steps after which the model was scored. */
  steps: number[]
  /** Of the original interarrival times, in seconds; null where the model gives some of them no probability. */
  logLikelihoods: (number | null)[]
  model: FittedProcess
  /** Lines up with `AggregationComparison.loads`. */
  queues: LimitedQueue[]
}

export interface RunTiming {
  /** Since the run began, at each of its `steps`. */
  seconds: number[]
  /** The time of the run without aggregation over this one's; null until that has finished. */
  speedUp: number | null
}

export interface AggregationComparison {
  workload: WorkloadInfo
  spec: string
  /** The number of interarrival times. */
  gaps: number
  queueLimit: number
  loads: number[]
  /** The trace's own queue at each of `loads`. */
  replay: LimitedQueue[]
  runs: AggregationRun[]
  failures: { method: AggregationMethod; reason: string }[]
  /** The runs that have not finished, in a partial result. */
  pending: AggregationMethod[]
  /** Lines up with `runs`. These are measured, and are all that differs between two runs of the study. */
  timing: RunTiming[]
}
