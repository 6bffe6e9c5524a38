/** A workload is a time range of a trace with a service time for each request: the input of every study of a trace. */
import { z } from 'zod'
import { distributionSchema, positive, type Distribution } from './distributions'
import { knownServerSchema, type KnownServer, type StudiedServer } from './learned-server'

/** "size", "duration", or the name of one of the trace's measures. */
const column = z.string().min(1).max(200)
const cost = z.number().min(0).max(1e12)

const serviceSpecSchema = z.discriminatedUnion('kind', [
  /** Learned from the durations where the trace has them; else in proportion to sizes, or else exponential. */
  z.object({ kind: z.literal('auto') }),
  z.object({ kind: z.literal('exponential'), mean: positive.optional() }),
  z.object({ kind: z.literal('linear'), base: cost, perByte: cost }),
  /** The logged durations as they are. */
  z.object({ kind: z.literal('duration') }),
  /** A linear function of columns, fitted to the logged durations. */
  z.object({ kind: z.literal('regressed'), on: z.array(column).min(1).max(6).default(['size']) }),
  z.object({
    kind: z.literal('columns'),
    base: cost.default(0),
    terms: z
      .array(z.object({ column, perUnit: cost }))
      .min(1)
      .max(8),
  }),
  /** A column gives the shape of the service times, and each utilisation their scale. */
  z.object({ kind: z.literal('proportional'), column }),
  z.object({ kind: z.literal('distribution'), law: distributionSchema }),
])

export const workloadSelectionSchema = z.object({
  /** May be left out of a request that imports its own files. */
  traceId: z.int().optional(),
  /** Seconds from the trace's first arrival; "auto" is the window that Caudal proposes. */
  window: z
    .union([z.enum(['all', 'auto']), z.object({ start: z.number().min(0), end: z.number().positive() })])
    .default('all'),
  /** Edges as typed, such as "09:15". In a request they replace `window`, which is what a study sees and saves. */
  clockWindow: z.object({ from: z.string().max(100), to: z.string().max(100) }).optional(),
  /** One node of a cluster, counted from 0; all of them merged when absent. */
  node: z.int().min(0).optional(),
  service: serviceSpecSchema.default({ kind: 'auto' }),
  /** What the user knows of the server. It matters only when the server is learned. */
  server: knownServerSchema.optional(),
  seed: z.int().min(0).default(1),
})

/** The whole trace, with every setting at its default. */
export const defaultSelection = workloadSelectionSchema.parse({})

/**
 * The utilisation to study. When absent it is the measured one, or `defaultLoad` if that is unknown, tiny or unstable.
 */
export const studyLoad = z.number().min(0.01).max(0.99).optional()
export const defaultLoad = 0.8

export type ServiceSpec = z.output<typeof serviceSpecSchema>
export type WorkloadSelection = z.output<typeof workloadSelectionSchema>

/** Whether a choice of service times says how long they are, and not only what shape they have. */
export const hasScale = (spec: ServiceSpec): boolean =>
  spec.kind === 'exponential' ? spec.mean !== undefined : spec.kind !== 'auto' && spec.kind !== 'proportional'

export interface WorkloadInfo {
  traceName: string
  /** The instant of the trace's time 0, in ISO 8601. Absent if it has no dates, and from a shared model. */
  traceStart?: string
  /** The time zone that was named at its import. */
  traceZone?: string
  /** Which of its nodes were used, in words; absent for a trace of one node. */
  nodeName?: string
  /** The names of the trace's nodes; empty unless its files were kept apart. */
  nodes: string[]
  /** How many nodes a field of the log names, if it has such a field. */
  upstreamCount?: number
  classNames: string[]
  /** One more than the interarrival times, except for a file of those. */
  requests: number
  window: { start: number; end: number }
  /** Seconds from the window's start, which for counts is an interval's, to the arrival that gaps[0] counts from. */
  firstArrival: number
  /** Requests for each second: one over the mean interarrival time. */
  rate: number
  /** The rate in the busiest hour of the clock; absent for a window of under two hours. */
  peakHourRate?: number
  /** The SCV of the interarrival times. */
  gapScv: number
  /** The length of an interval, when the trace has only counts and the interarrival times were made up from them. */
  countInterval: number | null
  service: {
    /** How the service times were derived, as a phrase. */
    description: string
    mean: number
    scv: number
    /** False when only the shape of the service times is known, so that `mean` is a placeholder. */
    scaleKnown: boolean
    /** The distribution that the service times were drawn from; null when they belong to the trace's requests. */
    law: Distribution | null
    /** True when the user stated `law`. `mean` and `scv` are then its own, unless its variance is infinite. */
    stated?: boolean
  }
  /** Present when the service times are each request's work on a server that was learned from the durations. */
  server?: StudiedServer
  /** What the user gave of that server. */
  known?: KnownServer
  /** Assumptions to show beside any result. */
  notes: string[]
  warnings: string[]
}

/** Whether one of a workload's `notes` is the one on its service times. */
export const isServiceNote = (note: string): boolean => note.startsWith('Service times: ')

export interface Workload {
  /**
   * The interarrival times: gaps[k] is the time from the arrival before to that of request k, whose service time is
   * service[k].
   */
  gaps: Float64Array
  service: Float64Array
  /** Indices into `info.classNames`, when classes were labelled at import. */
  classes?: Uint8Array
  /** With a learned server: each request's own time outside the limit, which its latency includes. */
  outside?: Float64Array
  /** With a learned server: each request's endpoint, where the log has URLs. */
  endpoints?: Uint8Array
  /** With a learned server: each request's node in the trace, or `noNode`, where the log names nodes. */
  nodes?: Uint16Array
  /** Where requests shared timestamps: the clock's tick, and the seconds from the window's start to the first one's. */
  ticks?: { length: number; firstStart: number }
  info: WorkloadInfo
}

/**
 * The mean service time at a utilisation. With known service times, utilisation is changed by running the traffic
 * faster or slower. Otherwise the traffic stays as measured and the server is made slower or faster, as in the papers.
 */
export function meanServiceAt({ service, rate }: WorkloadInfo, load: number): number {
  return service.scaleKnown ? service.mean : load / rate
}

/** The distribution of service times that the user stated; null if they are measured or assumed. */
export const statedDistribution = ({ service }: WorkloadInfo): Distribution | null =>
  service.stated ? service.law : null

/** The utilisation of one worker under the traffic as measured; null when the service times have no known scale. */
export function measuredLoad({ service, rate }: WorkloadInfo): number | null {
  return service.scaleKnown ? rate * service.mean : null
}
