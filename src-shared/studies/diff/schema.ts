/** `caudal diff`: what changed between two logs, or two windows of one, and why. */
import { z } from 'zod'
import type { Headroom, Ranged } from '../../learned-server'
import type { Server } from '../../server'
import { targetSchema, type Target } from '../../target'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const sideNames = ['before', 'after'] as const
export type SideName = (typeof sideNames)[number]
export type Both<Value> = Record<SideName, Value>

export const forBoth = <Value>(make: (side: SideName) => Value): Both<Value> => ({
  before: make('before'),
  after: make('after'),
})

export const gateMetrics = ['mean', 'p50', 'p95', 'p99', 'work', 'endpoint-work', 'rate', 'max-rate', 'errors'] as const

const conditionSchema = z.object({
  metric: z.enum(gateMetrics),
  /** Whether it is met by a change above `change`, or below it. */
  above: z.boolean(),
  /** 0.1 is 10% more than before or, with `points`, an error share that is higher by 0.1. */
  change: z.number().min(-1).max(1e6),
  points: z.boolean().optional(),
})
export type Condition = z.output<typeof conditionSchema>

const sideSchema = workloadSelectionSchema
  .pick({ window: true, clockWindow: true, node: true, server: true })
  .extend({ traceId: z.int() })
export type DiffSelection = z.output<typeof sideSchema>

export const diffSettingsSchema = z.object({
  before: sideSchema,
  after: sideSchema,
  /** Adds the headroom up to this latency. */
  target: targetSchema.optional(),
  failIf: z.array(conditionSchema).max(50).default([]),
  /** Fails a condition on its estimate alone, even when the change is within noise. */
  strict: z.boolean().default(false),
  seed: z.int().min(0).default(1),
})
export type DiffSettings = z.output<typeof diffSettingsSchema>

/** Of 95%. */
export type Interval = [low: number, high: number]

/** After over before. */
export interface Ratio {
  ratio: number
  /** Null when there are too few requests for one. */
  interval: Interval | null
}

/** After less before, of a share. */
export interface Difference {
  difference: number
  interval: Interval
}

export type SideOrigin = Pick<
  WorkloadInfo,
  'traceName' | 'traceStart' | 'traceZone' | 'window' | 'nodeName' | 'peakHourRate'
>

/** A figure is null where the log lacks what it needs; `DiffAnswer.reasons` says what. */
export interface DiffSide extends SideOrigin {
  requests: number
  rate: number
  errorShare: number | null
  /** The latency of every request with a duration, as `caudal inspect` gives it. */
  meanResponse: number | null
  p50: number | null
  p95: number | null
  p99: number | null
  /** A request's own time: its latency without waiting. Failed requests and long-lived connections are left out. */
  meanWork: number | null
  /** The rest of those requests' latency. */
  meanWait: number | null
  /** Of a closed load test. */
  users: number | null
  /** The server whose waiting was taken off; null if no limit is known. */
  server: Server | null
  /** False if that server, or the one learned from this side alone, does not give back the latency of its log. */
  replayAgrees: boolean
  utilization: number | null
  /** The throughput at which the server saturates. */
  maxRate: Ranged | null
  /** The multiple of this side's traffic up to which the target is met. */
  targetHeadroom: Headroom | null
  /** The latency at each of `percentileLevels`. */
  percentiles: number[]
  /** The throughput in successive equal parts of the window. */
  rates: number[]
}

export const percentileLevels = [0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99] as const

export interface EndpointSide {
  /** Its number in that side's trace, from 0. */
  number: number
  requests: number
  share: number
  errorShare: number | null
  meanResponse: number | null
  meanWork: number | null
}

export interface EndpointChange extends Both<EndpointSide | null> {
  /** Its number in the trace after. Those that only the trace before has are numbered on from there. */
  endpoint: number
  name: string
  work: Ratio | null
  /** Whether its work changed by more than chance would give for any one of so many endpoints. */
  workChanged: boolean
  share: Difference
}

export const changeKeys = [
  'rate',
  'meanResponse',
  'p50',
  'p95',
  'p99',
  'meanWork',
  /** The work of the same mix of endpoints: what slower code or a slower dependency changes. */
  'sameMixWork',
  /** `meanWork` over `sameMixWork`: what a shift towards heavier or lighter endpoints changes. */
  'mix',
  'maxRate',
] as const
export type ChangeKey = (typeof changeKeys)[number]

export type Factor = 'traffic' | 'work' | 'mix'

export interface GateOutcome {
  /** As it is typed, such as "p99>+10%". */
  condition: string
  /** "noise": the estimate meets the condition, but its interval includes no change. */
  outcome: 'passed' | 'noise' | 'failed'
  sentence: string
  /** The endpoint that the sentence is about, and what it calls it. */
  endpoint?: number
  name?: string
}

export interface DiffAnswer extends Both<DiffSide> {
  /** Ratios of after to before. */
  change: Record<ChangeKey | 'errorShare', number | null>
  intervals: Record<ChangeKey, Interval | null>
  /** `beyondChance` judges by the counts alone, so that one burst of errors counts. */
  errors: (Difference & { beyondChance: boolean }) | null
  /** For each ratio that is null, why. */
  reasons: Partial<Record<ChangeKey | 'errorShare' | 'targetHeadroom', string>>
  cause: Factor | 'none'
  /** All that changed, the cause first. */
  factors: Factor[]
  /** What changed in the traffic, if it did. */
  traffic: 'rate' | 'users' | 'bursts' | null
  /** How endpoints were matched. "unnamed": a trace no longer has its names. "absent": a log has no URLs. */
  matching: 'template' | 'same-trace' | 'unnamed' | 'absent'
  /** By falling requests. Empty when they could not be matched. */
  endpoints: EndpointChange[]
  /**
   * Where the waiting that was taken off comes from: the server learned on the side named, each side's own server, the
   * logged waits, or nowhere.
   */
  waitingFrom: 'before' | 'after' | 'each' | 'log' | 'none'
  /** Whether the user gave the kind or the size of a server. */
  serverGiven: boolean
  target: Target | null
  gates: GateOutcome[]
  warnings: string[]
}
