/** A surge as its user describes it, and what Caudal answers. See docs/surge.md. */
import { z } from 'zod'
import { distributionSchema, positive, processSchema } from '../../distributions'
import { instant, modulations } from '../../scenario/surges'
import type { Server } from '../../server'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import { nodeFields } from '../played-server'
import { incidentFields, type IncidentAnswer } from './incident'

export const maxChanges = 12
const rate = z.number().min(0).max(1e9)
const scv = z.number().min(0).max(1e6)

const trafficSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('steady'), rate, scv: scv.default(1) }),
  /** A fitted model of the project, at its own rate unless one is given. */
  z.object({ kind: z.literal('model'), modelId: z.int(), rate: positive.optional() }),
  /** The rate profile of `workload`. */
  z.object({ kind: z.literal('trace') }),
  /** Those of a Scenario. `meanService` and `serviceScv` overrule its service times. */
  z.object({
    kind: z.literal('scenario'),
    arrival: processSchema,
    service: distributionSchema,
    phase: z.int().min(0).optional(),
  }),
  /** The 31-state source of the diffusion paper. */
  z.object({ kind: z.literal('example'), rescaled: z.boolean() }),
])

/** A change with a null duration never ends. */
const period = { from: instant, duration: z.number().positive().max(1e12).nullable() }

const changeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('times'), ...period, factor: z.number().min(0).max(1e6) }),
  z.object({ kind: z.literal('rate'), ...period, rate }),
  /**
   * The others add an independent source: one like the baseline traffic, one that sends in bursts, or a fitted model.
   */
  z.object({ kind: z.literal('copy'), ...period }),
  z.object({ kind: z.literal('on-off'), ...period, peakRate: positive, meanOn: positive, meanOff: positive }),
  z.object({ kind: z.literal('model'), ...period, modelId: z.int() }),
])

export const surgeMethods = ['auto', 'exact', ...modulations, 'simulation'] as const

export const surgeSettingsSchema = z.object({
  traffic: trafficSchema,
  workload: workloadSelectionSchema.optional(),
  /** With steady traffic: whether the server and its service times are those of `workload`. */
  logServer: z.boolean().optional(),
  changes: z.array(changeSchema).max(maxChanges).default([]),
  /** The workers of each node. When absent they are the learned ones, or else 1. */
  workers: z.int().min(1).max(100_000).optional(),
  ...nodeFields,
  ...incidentFields,
  /** The queue limit: requests that can wait, beside those in service; null is unlimited. */
  backlog: z.int().min(0).max(1e9).nullable().default(null),
  /** The share of served requests that come straight back, as on a keep-alive connection. */
  returns: z.number().min(0).max(0.999).default(0),
  /** Those of the model or the trace when absent. */
  meanService: positive.optional(),
  serviceScv: scv.optional(),
  start: z.enum(['settled', 'empty']).default('settled'),
  /** How long to follow the queue; until it has recovered when absent. */
  horizon: z.number().min(1e-6).max(1e12).optional(),
  method: z.enum(surgeMethods).default('auto'),
  /** Whether to lay a simulation over the answer. */
  simulate: z.boolean().default(false),
  seed: z.int().min(0).default(1),
})

export type SurgeSettings = z.output<typeof surgeSettingsSchema>
export const usesLog = ({ traffic, logServer }: Pick<SurgeSettings, 'traffic' | 'logServer'>): boolean =>
  traffic.kind === 'trace' || (traffic.kind === 'steady' && logServer === true)

export type Change = SurgeSettings['changes'][number]

/** The mean queue has recovered once it is within this share, or this many requests, of its value without the surge. */
export const recovered = { share: 0.1, requests: 0.1 } as const

/** A queue whose mean is at this share of its capacity is full: it can hardly grow any more. */
export const fullShare = 0.9

/** Arrays line up with `SurgeAnswer.times`. The queue counts the requests in service too. */
export interface SurgeTrajectory {
  solver: string
  meanQueueLength: number[]
  standardError?: number[]
  p95: number[]
  /** The share of arrivals that are rejected. */
  lossProbability: number[]
  /** The expected numbers of requests that arrive, and that are rejected ("refused"), over the whole time. */
  arrived: number
  refused: number
}

/** Of the requests that arrive at each time and are not rejected; null where none do. Only the simulator gives a p99. */
export interface SurgeLatency {
  mean: (number | null)[]
  p99: (number | null)[] | null
}

/** The queue falls back from a peak, settles at a level, is still rising when the time ends, or grows for ever. */
export type Ending = 'peak' | 'level' | 'rising' | 'unbounded'

export interface SurgeAnswer extends SurgeTrajectory {
  approximate: boolean
  times: number[]
  /** The mean rate of the traffic from each time on. */
  offered: { from: number; rate: number }[]
  /** The max requests a second that the workers can finish. */
  throughput: number
  /** The workers plus the queue limits; null is unlimited. Absent in older projects. */
  capacity?: number | null
  service: { mean: number; scv: number }
  /** From the start of the first change that adds traffic to the end of the last; null when none does. */
  surge: { from: number; until: number | null } | null
  /** The mean queue had there been no surge. */
  withoutSurge: number[] | null
  /** The learned server as it was played; null if none was used. This and the next four are absent in older projects. */
  server?: Server | null
  ending?: Ending
  /** The mean rate once every change that ends has ended; null for a log that just runs out. */
  lastingRate?: number | null
  /** The changes, counted from 0, that the longest queue comes from. */
  causes?: number[]
  latency?: SurgeLatency
  /** The highest value of each figure. All but the rejected share are null if the queue is still growing at the end. */
  peak: {
    time: number | null
    meanQueueLength: number | null
    p95: number | null
    lossProbability: number
    meanResponse?: number | null
    p99Response?: number | null
  }
  /** P(Q > x) when the mean is highest, and as the surge begins. */
  distribution: { lengths: number[]; peak: number[]; before: number[] | null }
  /** From the end of the surge. */
  timeToRecover: number | null
  /** Whether the server gets back to normal once the change is over. This and the next two are absent in older projects. */
  recovers?: boolean
  /** Of the requests sent up to the horizon, the share that never succeed. */
  failureShare?: number
  /** Null without time-outs, retries, a lost node or a starting backlog. */
  incident?: IncidentAnswer | null
  simulation: SurgeTrajectory | null
  /** The logged arrivals themselves, when the traffic is a trace's and is left as it is. */
  replay: SurgeTrajectory | null
  workload: WorkloadInfo | null
  reasons: Record<string, string>
  warnings: string[]
}
