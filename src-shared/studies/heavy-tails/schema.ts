/**
 * The comparison of N-Burst/G/1 with N-Burst/ME/1 and with the traffic that they stand for. See docs/heavy-tails.md.
 */
import { z } from 'zod'
import {
  heavyDistributionSchema,
  nBurstSchema,
  positive,
  type HeavyDistribution,
  type PowerTailDistribution,
  type Process,
} from '../../distributions'
import type { BurstLevels } from '../../scenario/heavy-tails'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

/** The ON and OFF times need a mean, or no N-Burst could be matched to them. */
const period = z.object({
  location: positive,
  shape: z
    .number()
    .max(100)
    .refine((shape) => shape >= 1.05, 'a shape under 1.05 leaves next to no mean to match; raise it'),
})

const sourceSchema = z.discriminatedUnion('kind', [
  /** Both models are fitted to `workload` and checked against its replay. */
  z.object({
    kind: z.literal('trace'),
    /** The utilisation: as measured where that is known and between 5% and 90%, else 50%. */
    load: z.number().min(0.01).max(0.99).optional(),
    /** Estimated from the service times when absent. */
    tailIndex: z.number().min(0.3).max(10).optional(),
    law: z.enum(['auto', 'boxma-cohen', 'pareto']).default('auto'),
    /** A fitted model of the project to use for the arrivals, in place of an N-Burst. */
    modelId: z.int().optional(),
  }),
  z.object({ kind: z.literal('n-burst'), arrival: nBurstSchema, service: heavyDistributionSchema }),
  /** The paper's "realistic" process: sources whose ON times, OFF times and interarrival times are all Pareto. */
  z.object({
    kind: z.literal('on-off'),
    sources: z.int().min(1).max(100),
    on: period,
    off: period,
    gap: period,
    service: heavyDistributionSchema,
  }),
])

export const heavyTailsSettingsSchema = z.object({
  source: sourceSchema,
  workload: workloadSelectionSchema.optional(),
  /** The phases of the ME server's truncated power tail. */
  servicePhases: z.int().min(1).max(20).default(5),
  /** Requests in each run; a trace has its own number. */
  requests: z.int().min(1000).max(2_000_000).default(100_000),
  /** The two servers are also run with these tail indices of the service times. Not for a trace. */
  tailIndices: z.array(z.number().min(0.3).max(10)).min(1).max(8).optional(),
  seed: z.int().min(0).default(1),
})

export type HeavyTailsSettings = z.output<typeof heavyTailsSettingsSchema>
export type HeavySource = HeavyTailsSettings['source']

export type HeavyPreset = { label: string } & Pick<HeavyTailsSettings, 'source' | 'tailIndices'>

const paretoService = (shape: number): HeavyDistribution => ({ kind: 'pareto', shape, location: 0.05 })
const paperBursts = {
  kind: 'n-burst',
  sources: 2,
  phases: 5,
  alpha: 1.3,
  theta: 0.5,
  meanOn: 1,
  meanOff: 100,
  peakRate: 2,
} as const

/** The shape parameters of the paper's table 1. */
export const paperTailIndices = [1.3, 1.1, 0.8, 0.6]

export const heavyPresets = {
  bursts: {
    label: 'Bursts that overload the server',
    source: {
      kind: 'n-burst',
      arrival: { ...paperBursts, sources: 4, phases: 4, alpha: 1.4, meanOn: 20, meanOff: 60, peakRate: 1 },
      service: { kind: 'boxma-cohen', nu: 1.5, s: 2.5, delta: 1 },
    },
  },
  servers: {
    label: "The paper's two servers",
    source: { kind: 'n-burst', arrival: paperBursts, service: paretoService(1.1) },
  },
  table1: {
    label: "The paper's table 1: four tail indices",
    source: { kind: 'n-burst', arrival: paperBursts, service: paretoService(1.3) },
    tailIndices: paperTailIndices,
  },
  realistic: {
    label: "The paper's Pareto ON/OFF traffic",
    source: {
      kind: 'on-off',
      sources: 2,
      on: { location: 1, shape: 1.3 },
      off: { location: 50, shape: 1.3 },
      gap: { location: 0.1, shape: 1.3 },
      service: paretoService(0.8),
    },
  },
} satisfies Record<string, HeavyPreset>

/** A figure of one run: its median over the runs, and its 5th and 95th percentiles. */
export interface OverRuns {
  median: number
  low: number
  high: number
}

/**
 * The reference over the model, as in the paper: above 1 the model is too optimistic. Null where the model has zero.
 */
export type ErrorFactors = Record<'maxClients' | 'averageResponse' | 'p99Wait', number | null>

export interface HeavyQueue {
  name: string
  runs: number
  /** The max requests in the system at once. */
  maxClients: OverRuns
  /** The mean latency of one run. It is no estimate of `meanResponse` where that is infinite. */
  averageResponse: OverRuns
  p99Wait: OverRuns
  /**
   * The share of a run's requests that waited longer than each of `HeavyTailsAnswer.waits`: the median over the runs.
   */
  waitTail: number[]
  /** The max requests in the system in each period, for the run whose overall max is the median. */
  clients: { times: number[]; counts: number[] }
  errorFactors: ErrorFactors | null
  /** The mean latency in the long run. */
  meanResponse: number | null
  steady: { solver: string; approximate: boolean; waitTail: number[]; p99Wait: number } | null
  reasons: Record<string, string>
}

export interface TailIndexRow extends Record<
  'heavy' | 'markovian',
  Pick<HeavyQueue, 'maxClients' | 'averageResponse'>
> {
  tailIndex: number
}

/** A fitted curve beside the measured one. `miss` is the typical factor between them, 1 being a perfect fit. */
export interface FitQuality {
  at: number[]
  measured: number[]
  fitted: number[]
  miss: number
}

export interface HeavyTailsAnswer {
  arrival: Process
  service: HeavyDistribution
  /** The ME server's distribution. With an infinite mean service time, its mean is that of the median run. */
  truncated: PowerTailDistribution
  tailIndex: number
  meanService: number | null
  load: number | null
  requests: number
  bursts: BurstLevels | null
  waits: number[]
  /** Replay, or the Pareto ON/OFF process. */
  reference: HeavyQueue | null
  heavy: HeavyQueue
  markovian: HeavyQueue
  /** A row for each of the settings' `tailIndices`. */
  byTailIndex?: TailIndexRow[]
  /** The tail of the service times, and the index of dispersion of the counts at each time scale. */
  fit: { service: (FitQuality & { truncated: number[] }) | null; bursts: FitQuality | null }
  workload: WorkloadInfo | null
  reasons: Record<string, string>
  warnings: string[]
}
