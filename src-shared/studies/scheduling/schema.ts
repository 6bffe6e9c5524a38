/** The scheduling study: a trace replayed under four scheduling policies, side by side. */
import { z } from 'zod'
import { boundariesSchema, simulationLimits, type Discipline, type ResponseSummary } from '../../scenario/simulation'
import type { Server } from '../../server'
import { studyLoad, workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import { nodeFields } from '../played-server'

export const classRules = ['fastest', 'uncorrelated', 'labels'] as const

/** The settings that the scheduling and simulate studies share. */
export const stationFields = {
  workload: workloadSelectionSchema.prefault({ window: 'auto' }),
  /** The workers of each node. When absent they are the learned ones, or else 1. */
  servers: z.int().min(1).max(100_000).optional(),
  ...nodeFields,
  preemptive: z.boolean().default(true),
  /** How priority classes are made: boundaries of service time, or a rule. */
  classes: z.union([z.enum(classRules), boundariesSchema.min(1)]).default('fastest'),
  /** How many classes the rule "fastest" makes. */
  classCount: z.int().min(2).max(simulationLimits.classes).default(4),
}

export const schedulingSettingsSchema = z.object({
  ...stationFields,
  load: studyLoad,
  /** A traffic model to fit, on which the priority classes are also solved exactly. It needs one worker. */
  spec: z.string().max(100).optional(),
})

export type SchedulingSettings = z.output<typeof schedulingSettingsSchema>

/** In order of priority. Times are in seconds at the utilisation that was asked for. */
export interface RequestClass {
  /** The label given at import; null for a class of sizes. */
  label: string | null
  /** The largest service time; null for the last class of sizes, and for labels. */
  upTo: number | null
  share: number
  workShare: number
  meanService: number
}

export interface PolicyOutcome {
  overall: ResponseSummary
  classes: (ResponseSummary | null)[]
}

/** Mean latencies of the priority classes by formula. */
export interface PriorityFormula {
  classes: number[]
  /** Ghosh and Squillante (2003), equation 16. */
  overall: number
}

export interface SchedulingAtLoad {
  load: number
  policies: Record<Discipline, PolicyOutcome>
  /** Both formulas are null with several workers, and `reducedCapacity` also without pre-emption. */
  reducedCapacity: PriorityFormula | null
  mergedClasses: PriorityFormula | null
  /** On the model that the settings name; only at the study's own utilisation. */
  exact?: PriorityFormula | null
}

export interface SchedulingAnswer {
  workload: WorkloadInfo
  load: number
  /** The server that was played, whatever the policy. Absent in older projects. */
  server?: Server
  /** The multiple of the logged traffic at `load`; null when the service times have no known scale. */
  traffic?: number | null
  classes: RequestClass[]
  loads: SchedulingAtLoad[]
  warnings: string[]
}

export function policyName({ discipline, preemptive }: { discipline: Discipline; preemptive: boolean }): string {
  const name = { fcfs: 'FCFS', ps: 'processor sharing', srpt: 'SRPT', priority: 'priority classes' }[discipline]
  return preemptive || discipline === 'fcfs' || discipline === 'ps' ? name : `${name} without pre-emption`
}
