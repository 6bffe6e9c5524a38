/** The server study: what a log's arrivals and durations tell of the server that wrote it. */
import { z } from 'zod'
import type { KnownServer, Ranged, StudiedServer } from '../../learned-server'
import type { ClosedLoad, UsersPoint } from '../../load-test'
import type { Limit } from '../../server'
import { workloadSelectionSchema } from '../../workload'
import type { LatencyCurve } from './latency-chart'

/** What the user knows is `workload.server`. The service times are always learned, whatever `workload.service` says. */
export const serverSettingsSchema = z.object({ workload: workloadSelectionSchema.prefault({ window: 'auto' }) })

export interface ServerSummary {
  kind: Limit['kind']
  /** Of each node: a pool's workers, or a stage's slots. */
  workers: number | null
  /** Of each node. */
  cores: number | null
  nodes: number
  /** A request's mean time at the limit without waiting, in seconds. For an unknown limit, all of its time. */
  meanWork: number
  /** Of the limit today, from 0 to 1. */
  utilization: number | null
  /** The requests a second at which the limit saturates. */
  maxRate: number | null
}

/** What would follow if a server that showed no limit were a pool of this many workers on each node. */
export interface SupposedPool {
  workers: number
  utilization: number | null
  maxRate: number | null
  /** Latency at twice the traffic. Null for a closed load test, whose traffic cannot be doubled. */
  doubled: { meanResponse: Ranged; p99: Ranged } | null
}

export interface ServerAnswer {
  server: ServerSummary
  closed: ClosedLoad | null
  /** For each field that is null, by its path, why. */
  reasons: Record<string, string>
  learned: StudiedServer
  /** What the user gave. */
  known: KnownServer
  curve: LatencyCurve | null
  /** In place of `curve`, for a closed load test whose limit is known. */
  byUsers?: UsersPoint[]
  /** Empty unless the limit is unknown. */
  supposed: SupposedPool[]
  /** What it was learned from. Null for a server that was shared without its log. */
  log: {
    name: string
    traceStart?: string
    traceZone?: string
    nodeName?: string
    window: { start: number; end: number }
    peakHourRate?: number
    node: number | null
    warnings: string[]
  } | null
}
