/** The autoscale study: the nodes needed in each hour, and the log replayed under Kubernetes' horizontal autoscaler. */
import { z } from 'zod'
import type { WallClock } from '../../clock'
import type { Compliance } from '../../compliance'
import { balancers, type Server } from '../../server'
import { targetSchema, type Target, type TimeMetric } from '../../target'
import type { TimeRange } from '../../trace-profile'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const autoscaleLimits = { replicas: 1000, traffic: 1000 } as const
export const policySelections = ['max', 'min', 'disabled'] as const

const replicas = z.int().min(1).max(autoscaleLimits.replicas)
/** Kubernetes takes up to an hour. */
const stabilization = z.number().min(0).max(3600)

/** Within any `period` seconds, the replicas change by at most `value` pods or percent. */
const policySchema = z.object({
  type: z.enum(['pods', 'percent']),
  value: z.int().min(1).max(100_000),
  period: z.number().min(1).max(1800),
})
export type ScalingPolicy = z.output<typeof policySchema>

const policies = z.array(policySchema).min(1).max(10)
/** Whether the policy that allows the most change holds, or the least; or no change is allowed. */
const select = z.enum(policySelections).default('max')

/** The default policies are those of Kubernetes. */
const allAtOnce: ScalingPolicy = { type: 'percent', value: 100, period: 15 }

export const autoscaleSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  target: targetSchema.default({ metric: 'quantile', level: 0.99 }),
  /** A multiple of the logged traffic, at the same hours. */
  traffic: z.number().min(0.01).max(autoscaleLimits.traffic).default(1),
  /** Of each node. When absent: the learned ones, or else one. */
  workers: z.int().min(1).max(100_000).optional(),
  balancer: z.enum(balancers).optional(),
  /** The seconds from asking for a node until it takes requests. */
  startupDelay: z.number().min(0).max(86_400).default(60),
  /** When given, the answer is about these settings. The study searches for the next three unless they are given. */
  targetUtilization: z.number().min(0.01).max(1).optional(),
  minReplicas: replicas.optional(),
  maxReplicas: replicas.optional(),
  scaleDownWindow: stabilization.optional(),
  scaleUpWindow: stabilization.default(0),
  tolerance: z.number().min(0).max(0.9).default(0.1),
  syncPeriod: z.number().min(1).max(3600).default(15),
  scaleUp: z
    .object({ policies: policies.default([allAtOnce, { type: 'pods', value: 4, period: 15 }]), select })
    .prefault({}),
  scaleDown: z.object({ policies: policies.default([allAtOnce]), select }).prefault({}),
})
export type AutoscaleSettings = z.output<typeof autoscaleSettingsSchema>

/** What Kubernetes takes when nothing is set. */
export const kubernetesDefaults = { targetUtilization: 0.8, minReplicas: 1, scaleDownWindow: 300 } as const

/** Every setting of one autoscaler. */
export type Autoscaler = Required<Omit<AutoscaleSettings, 'workload' | 'target' | 'traffic' | 'workers' | 'balancer'>>

/** The replayed traffic on one fleet. */
export interface Fleet {
  /** Null for a fixed number of nodes. */
  autoscaler: Autoscaler | null
  /** The fewest and most nodes that it had. Nodes that are starting count, as they are paid for. */
  nodes: [min: number, max: number]
  nodeHours: number
  /** The target's measure over the whole period. */
  value: number
  meets: boolean
  compliance: Compliance
  /** For each step of the answer's `timeline`: the mean nodes, and the target's measure, null without a request. */
  nodesOverTime: number[]
  valueOverTime: (number | null)[]
}

export interface HourOfWeek {
  /** 0 is Monday 00:00 UTC, or the first hour of a log without dates. */
  hour: number
  /** Requests a second, in an ordinary week at the planned traffic. */
  rate: number
  /** The fewest that meet the target within that hour; null if no number does. */
  nodes: number | null
}

export interface AutoscaleAnswer {
  workload: WorkloadInfo
  /** Null for a log without dates. */
  clock: WallClock | null
  /** The learned or stated server; its number of nodes is today's. */
  server: Server
  target: TimeMetric & Target
  traffic: number
  /** What neither the log nor the user gave. */
  assumed: { target: boolean; workers: boolean }
  /** The hours of the week that the log covers. */
  week: HourOfWeek[]
  /** What was replayed, in seconds from the trace's start. Of a large log it is the busiest part. */
  timeline: TimeRange & { steps: number; requests: number; isWhole: boolean }
  /** The target's measure and compliance as logged in that period; null when service times were stated. */
  measured: { value: number; compliance: Compliance } | null
  /** The target's measure when no request waits. */
  floor: number
  /** The fewest nodes that meet the target; null if no number does, and then so are the next two. */
  fixed: Fleet | null
  /** The user's autoscaler if a target utilisation was given, or else one with Kubernetes' defaults. */
  given: Fleet | null
  /** The cheapest autoscaler found that meets the target; null if none does. */
  cheapest: Fleet | null
  /** The fixed fleet is recommended unless the cheapest autoscaler saves enough to be worth having. */
  recommended: 'fixed' | 'cheapest' | null
  warnings: string[]
}
