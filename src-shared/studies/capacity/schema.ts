/** The capacity study: how much traffic a target allows, and what it takes to meet it. */
import { z } from 'zod'
import type { Compliance } from '../../compliance'
import { distributionSchema, positive, processSchema } from '../../distributions'
import type { Headroom, Ranged } from '../../learned-server'
import type { FullScenarioInput } from '../../scenario/classes'
import { balancers, sizeOf, type Balancer, type Server } from '../../server'
import { targetSchema, type Target } from '../../target'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import type { LatencyCurve } from '../server/latency-chart'

export type { Headroom }

export const growthKinds = ['faster', 'added'] as const
export type Growth = (typeof growthKinds)[number]
export const addedKinds = ['alike', 'poisson'] as const

export const capacityLimits = {
  servers: 10_000,
  nodes: 1000,
  users: 100_000,
  room: 1e9,
  quickStates: 130,
  exactStates: 1000,
} as const

const factor = z.number().min(1e-6).max(1e6)

export const capacitySettingsSchema = z.object({
  /**
   * The traffic and service: a saved model, or else `laws`, or else a workload. A workload whose server can be learned
   * is replayed through it; any other, or one with a `spec`, gets a model fitted.
   */
  modelId: z.int().optional(),
  /** An arrival process and a service-time distribution, written by hand. */
  laws: z.object({ arrival: processSchema, service: distributionSchema }).optional(),
  workload: workloadSelectionSchema.optional(),
  spec: z.string().max(100).optional(),
  /** Today's mean service time, in place of the model's. */
  meanService: positive.optional(),
  /** How the service times vary, as their SCV, in place of the model's shape. */
  serviceScv: z.number().min(0).max(1000).optional(),

  target: targetSchema.default({ metric: 'quantile', level: 0.99 }),
  /** Further targets, which must all be met too. */
  otherTargets: z.array(targetSchema).max(9).default([]),
  /** The workers of each node. When absent: the learned ones, or else one, or as many as today's traffic needs. */
  servers: z.int().min(1).max(capacityLimits.servers).optional(),
  /** The queue limit: requests that can wait, beside those in service; null is unlimited. */
  room: z.int().min(0).max(capacityLimits.room).nullable().default(null),
  /** The speed of each worker and the traffic to plan for, as multiples of today's. */
  speed: factor.default(1),
  traffic: factor.default(1),
  /** Sets `traffic` to what gives this utilisation. */
  load: z.number().min(1e-6).max(100).optional(),
  /** The users of a closed load test, in place of `traffic`. It needs a learned server, as does `endpoint`. */
  users: z.int().min(1).max(capacityLimits.users).optional(),
  nodeCount: z.int().min(1).max(capacityLimits.nodes).optional(),
  balancer: z.enum(balancers).optional(),
  /** Makes one endpoint faster, by its number from 1. A template is turned into that before anything is saved. */
  endpoint: z.object({ endpoint: z.union([z.int().min(1), z.string().min(1).max(500)]), speed: factor }).optional(),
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
  /** `servers` is for each node. Absent for one node with stated service times. */
  nodes?: number
}

/** The settings with every default filled in. Results that were saved by an earlier release lack the optional fields. */
export interface Plan extends Setup, Pick<CapacitySettings, 'addedTraffic' | 'exactStates'> {
  target: Target
  /** Today's requests a second, and their mean service time at today's speed. */
  rate: number
  meanService: number
  otherTargets?: Target[]
  /** Percentiles of the service times themselves, as multiples of their mean, where a fit would blur them. */
  serviceTimes?: { nearlyConstant: boolean; quantiles: { level: number; multiple: number }[] }
  /** The server as it was learned, before the setup changes it. Absent when the service times were given or assumed. */
  server?: Server
  balancer?: Balancer
  /** Whether the log shows no limit and the user gave none, so that `servers` is only the fewest that it allows. */
  workersSupposed?: boolean
  /** The endpoint that is made faster, by its number in the trace, from 0. */
  endpoint?: { endpoint: number; speed: number }
}

/** A setup, solved. The four measures are null when the queue grows without end. */
export interface SolvedSetup extends Setup {
  rate: number
  /** Requests answered a second. */
  throughput?: number
  /** Of a closed load test. */
  users?: number
  /** The utilisation: the work offered to each worker in a unit of time. With a queue limit it can pass 1. */
  load: number
  /** The measure that the target is about. */
  value: number | null
  /** The same for each of `targetsOf(plan)`, and the index of the one that is nearest its limit or furthest past it. */
  values?: (number | null)[]
  binding?: number
  meanResponse: number | null
  /** The latency at the target's percentile, or p99. */
  quantile: number | null
  /** The share of requests rejected. */
  loss: number | null
  /** Whether it meets every target. */
  meets: boolean
  /** What the log does not rule out. A null end is unbounded. */
  range?: {
    meanResponse: Ranged['range']
    quantile: Ranged['range']
    values: Ranged['range'][]
    throughput?: Ranged['range']
  }
  /** Sentences for each approximation that was used; empty when the figures are exact for the model. */
  approximations: string[]
}

/** A setup that just meets the target, or why there is none. */
export type SearchResult =
  | (SolvedSetup & {
      /**
       * Gives the same figures when handed to the solver, if they came from it. For figures from replay or a learned
       * server it is the nearest queue that the solver takes, for one node.
       */
      scenario: FullScenarioInput
      /** On a learned server: the range of what was searched for. A null end is unbounded. */
      within?: [low: number, high: number | null]
      reason: null
    })
  | { value: null; reason: string }

export const isFound = (result: SearchResult | null): result is Extract<SearchResult, { reason: null }> =>
  result?.reason === null

export function headroomOf(highest: SearchResult): Headroom {
  if (!isFound(highest)) return { estimate: null, range: [null, null] }
  return { estimate: highest.traffic, range: highest.within ?? [highest.traffic, highest.traffic] }
}

/** The min speed, workers and queue limit that meet the target, each with the rest of the setup as planned. */
export interface Needs {
  speed: SearchResult
  servers: SearchResult
  /** Null unless the target is on the rejection rate. */
  room: SearchResult | null
  /** For several nodes, and on a learned server unless its nodes share one limit. */
  nodes?: SearchResult
}

/** How one target is kept today, and as planned. Either is null if the server saturates or cannot tell. */
export interface TargetCheck {
  /** Whether `value` and `today` were counted in the log, and not predicted. */
  measured: boolean
  /** The target's measure today. */
  value: number | null
  today: Compliance | null
  planned: Compliance | null
}

export interface WhatIf {
  /** Null when the distributions were written by hand. */
  workload: WorkloadInfo | null
  modelName: string
  /** On a learned server: the kinds of growth that the traffic model drives. The others are played from the log. */
  modelled?: Growth[]
  /** True when stated service times were replayed with the log's arrivals, and no traffic model was used. */
  fromReplay?: boolean
  /** Replay's own searches, while the model of a full answer is still being fitted. */
  replay?: ReplayCheck | null
  plan: Plan
  /** The target's measure for the service time alone, at the planned speed. */
  floor: number
  planned: SolvedSetup
  /** For each of `targetsOf(plan)`; null for a target on rejections. */
  targetChecks?: (TargetCheck | null)[]
  /** P(response > t) at the planned setup; empty when its queue grows without end. */
  tail: { times: number[]; model: number[]; poisson: number[] }
  byLoad: Record<Growth | 'poisson', SolvedSetup[]>
  warnings: string[]
  /**
   * What neither the log nor the user gave. With an assumed `serviceTime`, only utilisations and multiples of the
   * service time mean anything. `serviceShape` is how service times vary round their mean. `traffic` is true when
   * the planned traffic was worked out from a utilisation and an assumed service time.
   */
  assumed?: { serviceTime: boolean; serviceShape: boolean; target: boolean; traffic?: boolean }
  /** On a learned server with open traffic. */
  curve?: LatencyCurve
  /** For a closed load test: the knee of the planned server, and Poisson arrivals at the planned throughput. */
  loadTest?: { kneeUsers: number | null; open: Pick<SolvedSetup, 'rate' | 'meanResponse' | 'quantile'> }
}

/** The log itself, run faster or slower through the planned workers. */
export interface ReplayCheck {
  requests: number
  /** `value` is the target's measure. */
  byLoad: { load: number; value?: number | null; meanResponse: number; quantile: number | null; loss: number | null }[]
  /** Null, with the reason, when the log cannot show it. */
  highestLoad: number | null
  reason: string | null
  /** The study's questions as replay answers them, where it can. */
  highest?: SearchResult
  planned?: SolvedSetup
  servers?: SearchResult
  speed?: SearchResult
  room?: SearchResult
  /** Replay with the fewest workers that the model asks for. */
  atModelWorkers?: SolvedSetup
}

export interface CapacityAnswer extends WhatIf, Needs {
  /** The most traffic that meets the target. Its `traffic` is the headroom, as a multiple of today's. */
  highest: Record<Growth, SearchResult>
  byServers: Record<'model' | 'poisson', SolvedSetup[]>
  /** The same searches with Poisson arrivals at the same rate. */
  poisson: Needs & {
    highest: SearchResult
    /** What the model's traffic, running faster, does at that utilisation. */
    actual: SolvedSetup | null
  }
  /** Null when the project does not hold the model's trace. */
  replay: ReplayCheck | null
  /** The multiple of today's traffic up to which the targets hold, as the answer states it. */
  headroom?: Headroom
  /** The model's own answers, where replay refuted them and took their place. */
  refuted?: Partial<Needs>
  /** For an unknown limit: what each number of workers that the log allows would give. */
  ifWorkers?: { planned: SolvedSetup; highest: SearchResult }[]
  /** With several nodes: the same plan with one fewer. */
  nodeLost?: { planned: SolvedSetup; highest: SearchResult }
  /** With a faster endpoint: the same plan without that change. */
  unchanged?: { planned: SolvedSetup; highest: SearchResult }
}

export const loadOf = ({ rate, meanService }: Plan, { traffic, servers, speed, nodes = 1 }: Setup): number =>
  (traffic * rate * meanService) / (speed * servers * nodes)

/** Whether the plan changes a learned server. Workers that are given for an unknown limit describe it as it is. */
export function changesServer({ server, servers, nodes = 1, balancer, speed, room, endpoint }: Plan): boolean {
  if (!server) return false
  const isResized = server.limit.kind !== 'unknown' && servers !== sizeOf(server.limit)
  const isRebalanced = nodes !== server.nodes || (nodes > 1 && balancer !== server.balancer)
  return isResized || isRebalanced || speed !== 1 || room !== null || endpoint !== undefined
}

export const targetsOf = ({ target, otherTargets = [] }: Plan): Target[] => [target, ...otherTargets]

/** The percentile that is reported: that of a target, or p99. */
export const levelOf = (plan: Plan): number =>
  targetsOf(plan).find((target) => target.metric === 'quantile')?.level ?? 0.99

type AnyTarget = CapacitySettings['target']

/** The share of requests that decide whether a target is met. */
export const eventShareOf = (target: AnyTarget): number =>
  target.metric === 'mean' ? 1 : target.metric === 'loss' ? target.limit : 1 - target.level

/** A percentile or a rejection rate is measured only if at least this many requests would lie beyond it. */
const minEvents = 20

export const isRare = (target: AnyTarget, requests: number): boolean => eventShareOf(target) * requests < minEvents
