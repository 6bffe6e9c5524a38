/** The capacity study: how much traffic a target allows, and what it takes to meet it. */
import { z } from 'zod'
import { distributionSchema, positive, processSchema } from '../../distributions'
import type { ScenarioInput } from '../../scenario'
import { targetSchema, type Target } from '../../target'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const growthKinds = ['faster', 'added'] as const
export type Growth = (typeof growthKinds)[number]
export const addedKinds = ['alike', 'poisson'] as const

export const capacityLimits = { servers: 10_000, room: 1e9, quickStates: 130, exactStates: 1000 } as const

const factor = z.number().min(1e-6).max(1e6)

export const capacitySettingsSchema = z.object({
  /** The traffic and service: a saved model, or else `laws`, or else a model of `spec` fitted to a workload. */
  modelId: z.int().optional(),
  /** An arrival process and a service-time distribution, written by hand. */
  laws: z.object({ arrival: processSchema, service: distributionSchema }).optional(),
  workload: workloadSelectionSchema.optional(),
  spec: z.string().max(100).optional(),
  /** Today's mean service time, in place of the model's. */
  meanService: positive.optional(),

  target: targetSchema.default({ metric: 'quantile', level: 0.99 }),
  /** The workers: one when absent, or as many as today's traffic needs to keep up. */
  servers: z.int().min(1).max(capacityLimits.servers).optional(),
  /** The queue limit: requests that can wait, beside those in service; null is unlimited. */
  room: z.int().min(0).max(capacityLimits.room).nullable().default(null),
  /** The speed of each worker and the traffic to plan for, as multiples of today's. */
  speed: factor.default(1),
  traffic: factor.default(1),
  /** Sets `traffic` to what gives this utilisation. */
  load: z.number().min(1e-6).max(100).optional(),
  /** How today's traffic becomes the planned one. The highest utilisation is given for both kinds. */
  growth: z.enum(growthKinds).default('faster'),
  /** Whether added traffic has bursts like today's, at other moments, or has none. */
  addedTraffic: z.enum(addedKinds).default('alike'),
  /** Several workers are solved exactly up to this many states for each queue length, and approximately past it. */
  exactStates: z.int().min(1).max(capacityLimits.exactStates).default(capacityLimits.quickStates),
})

export type CapacitySettings = z.output<typeof capacitySettingsSchema>

/** What can be changed about a server and its traffic. `servers` is the workers, and `room` the queue limit. */
export interface Setup {
  traffic: number
  growth: Growth
  servers: number
  room: number | null
  speed: number
}

/** The settings with every default filled in. */
export interface Plan extends Setup, Pick<CapacitySettings, 'addedTraffic' | 'exactStates'> {
  target: Target
  /** Today's requests a second, and their mean service time at today's speed. */
  rate: number
  meanService: number
}

/** A setup, solved. The four measures are null when the queue grows without end. */
export interface Outcome extends Setup {
  rate: number
  /** The utilisation: the work offered to each worker in a unit of time. With a queue limit it can pass 1. */
  load: number
  /** The measure that the target is about. */
  value: number | null
  meanResponse: number | null
  /** The latency at the target's percentile, or p99. */
  quantile: number | null
  /** The share of requests rejected. */
  loss: number | null
  meets: boolean
  /** Sentences for each approximation that was used; empty when the figures are exact for the model. */
  approximations: string[]
}

/** A setup that just meets the target, or why there is none. */
export type SearchResult =
  | (Outcome & {
      /** Gives the same figures when handed to the solver. */
      scenario: ScenarioInput
      reason: null
    })
  | { value: null; reason: string }

export const isFound = (result: SearchResult | null): result is Extract<SearchResult, { reason: null }> =>
  result?.reason === null

/** The min speed, workers and queue limit that meet the target, each with the rest of the setup as planned. */
export interface Needs {
  speed: SearchResult
  servers: SearchResult
  /** Null unless the target is on the rejection rate. */
  room: SearchResult | null
}

export interface WhatIf {
  /** Null when the distributions were written by hand. */
  workload: WorkloadInfo | null
  modelName: string
  plan: Plan
  /** The target's measure for the service time alone, at the planned speed. */
  floor: number
  planned: Outcome
  /** P(response > t) at the planned setup; empty when its queue grows without end. */
  tail: { times: number[]; model: number[]; poisson: number[] }
  byLoad: Record<Growth | 'poisson', Outcome[]>
  warnings: string[]
}

/** The log itself, run faster or slower through the planned workers. */
export interface ReplayCheck {
  requests: number
  byLoad: { load: number; meanResponse: number; quantile: number | null; loss: number | null }[]
  /** Null, with the reason, when the log cannot show it. */
  highestLoad: number | null
  reason: string | null
}

export interface CapacityAnswer extends WhatIf, Needs {
  /** The most traffic that meets the target. Its `traffic` is the headroom, as a multiple of today's. */
  highest: Record<Growth, SearchResult>
  byServers: Record<'model' | 'poisson', Outcome[]>
  /** The same searches with Poisson arrivals at the same rate. */
  poisson: Needs & {
    highest: SearchResult
    /** What the model's traffic, running faster, does at that utilisation. */
    actual: Outcome | null
  }
  /** Null when the project does not hold the model's trace. */
  replay: ReplayCheck | null
}

export const loadOf = ({ rate, meanService }: Plan, { traffic, servers, speed }: Setup): number =>
  (traffic * rate * meanService) / (speed * servers)

export const levelOf = (target: Target): number => (target.metric === 'quantile' ? target.level : 0.99)
