/** The fit study: one arrival model fitted to a workload, and the aggregation that the fit works on. */
import { z } from 'zod'
import type { KeptScenario } from '../../scenario/kept'
import {
  positive,
  type FittedProcess,
  type MapProcess,
  type MarkedProcess,
  type PhDistribution,
} from '../../distributions'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const maxBins = 4000

export const aggregationMethods = ['logarithmic', 'uniform', 'none'] as const

export const aggregationSchema = z.object({
  /** With "none", EM runs on every interarrival time as it is. */
  method: z.enum(aggregationMethods).default('logarithmic'),
  /** The max number of bins to use; empty ones are dropped. */
  bins: z.int().min(2).max(maxBins).default(300),
})

export const fitOptionsSchema = z.object({
  seed: z.int().min(0).default(1),
  /** How many starts to try; each family has its own default. */
  starts: z.int().min(1).max(200).optional(),
  /** The max number of E-steps of each start. */
  iterations: z.int().min(1).max(1_000_000).optional(),
  aggregation: aggregationSchema.prefault({}),
  /** For control-state models, in seconds; chosen automatically when absent. */
  slotWidth: positive.optional(),
  /** Gives a control-state MAP the slot width and the states of its MMPP, instead of a search of its own. */
  statesOfMmpp: z.boolean().optional(),
  /** Calibrated is tuned for this many first-come workers; 1 when absent. */
  workers: z.int().min(1).max(100_000).optional(),
})

/** A model spec as the user writes it, such as "MAP(3)". */
export const specSchema = z.string().max(100)

export const fitSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  spec: specSchema,
  options: fitOptionsSchema.prefault({}),
})

export const aggregationSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  aggregation: aggregationSchema.prefault({}),
})

export const modelMeansSettingsSchema = z.object({ modelId: z.int() })

/** A model's own mean rate and service time, which can differ a little from its trace's. */
export interface ModelMeans {
  rate: number
  meanService: number
}

export type AggregationSettings = z.output<typeof aggregationSchema>
export type FitOptions = z.output<typeof fitOptionsSchema>

/** How the number of control states was chosen: it has the least BIC of those whose levels are distinct. */
export interface StateChoice {
  /** Of the slots in which the numbers were compared. */
  slotWidth: number
  /** False if the levels are many or brief, so that they only approximate a rate that varies all the time. */
  resolved: boolean
  /**
   * `logLikelihood` and `bic` are of the slots' counts. `error` is the MMPP's typical error against replay, and null if
   * its queue cannot be solved.
   */
  tried: { states: number; logLikelihood: number; bic: number; distinct: boolean; error: number | null }[]
}

/** The hidden Markov model behind a control-state fit. States are in rising order of rate. */
export interface ControlStates {
  slotWidth: number
  /**
   * The widths tried, each with its model's typical error against replay at the tuning utilisations. Empty if one was
   * given.
   */
  widthsTried: { slotWidth: number; error: number }[]
  /** Absent when the number of states was given. */
  choice?: StateChoice
  /** `meanSojourn` is the mean duration of one visit to the state. */
  states: { rate: number; share: number; meanSojourn: number | null }[]
  /** transitions[i][j] is the probability that state j follows state i. */
  transitions: number[][]
}

/** The trace's interarrival times beside the model's. Each curve's two arrays line up with its first. */
export interface GapDiagnostics {
  /** The share of interarrival times in each decade. */
  density: { gaps: number[]; trace: number[]; model: number[] }
  tail: { gaps: number[]; trace: number[]; model: number[] }
  autocorrelation: { lags: number[]; trace: number[]; model: number[] }
}

/** A fitted arrival process, and how the fit went. */
export interface Fit {
  spec: string
  model: FittedProcess
  /**
   * For Calibrated, where service times depend on the arrivals: a process that follows replay more closely, because its
   * busy periods have service times of their own. Latency at one worker is predicted from it.
   */
  marked?: MarkedProcess
  /**
   * For Calibrated on several first-come workers, where `model` misses or the work is very uneven: traffic that, with
   * exponential service, makes the log's waits on exactly those workers. Latency there is predicted from it.
   */
  equivalent?: { workers: number; arrival: MapProcess }
  order: number
  /** The E-steps of the start that won; for Calibrated, its least-squares rounds. */
  iterations: number
  converged: boolean
  /** Of the original interarrival times, in seconds. */
  logLikelihood: number | null
  /** The number of free parameters, and the information criteria that charge for them; lower is better. */
  parameters: number
  aic: number | null
  bic: number | null
  /**
   * The log-likelihood for each observation after each accepted step: a binned interarrival time over the mean, or a
   * slot's count.
   */
  likelihoods: number[]
  control?: ControlStates
  /** The number of first-come workers that a Calibrated model was tuned for; 1 when absent. */
  workers?: number
  /** The time that the fit took; the only field that differs between runs. */
  seconds: number
  /** For each field that is null, why. */
  reasons: Record<string, string>
  warnings: string[]
}

/**
 * The decoded control states over the window: times in seconds from the trace's start, and the rate and state there.
 */
export interface StateTimeline {
  times: number[]
  rates: number[]
  states: number[]
}

/** What a fit shows of the trace itself. It is left out when a model is shared without its trace. */
export interface FitEvidence {
  diagnostics: GapDiagnostics
  timeline?: StateTimeline
}

export interface ServiceFit {
  /** The service-time distribution, which has the workload's mean service time. */
  law: PhDistribution
  order: number
  scv: number
  warnings: string[]
}

/** A model holds all that is needed to solve queues with it, and none of the trace's requests. */
export interface Model extends Fit {
  service: ServiceFit
  workload: WorkloadInfo
  evidence?: FitEvidence
  /** For a model that was read from a Scenario. Only exports use it. */
  scenario?: KeptScenario
}

/** What an aggregation does to a trace's interarrival times. */
export interface AggregationReport {
  gaps: number
  /** The bins that are not empty; none without aggregation. */
  bins: { lower: number; upper: number; mean: number; weight: number }[]
  /** The share of interarrival times in each decade, on a fine grid. */
  histogram: { gaps: number[]; shares: number[] }
  /** The first three moments of the aggregated interarrival times, over those of the original ones, minus 1. */
  momentErrors: number[]
  /** True for a trace of counts, whose interarrival times are made up. */
  fromCounts?: boolean
}
