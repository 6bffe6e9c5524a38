/** The latency of a cluster from its nodes' logs (Ghosh and Squillante 2003, equation 1). */
import { z } from 'zod'
import type { Server } from '../../server'
import { studyLoad, workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import type { Variability } from '../why/schema'

export const clusterSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({ window: 'auto' }),
  /** The utilisation of the busiest node. */
  load: studyLoad,
  /** The workers of each node of a learned server, in place of the learned number. */
  servers: z.int().min(1).max(100_000).optional(),
})

/** Latencies in seconds: the mean by replay and by two formulas, and p99 by replay. */
export interface ClusterTimes {
  replay: number
  heavyTraffic: number
  kingman: number
  p99: number
}

export interface NodeAtLoad extends ClusterTimes {
  load: number
  variability: Variability
}

export interface ClusterAtLoad extends ClusterTimes {
  /** The utilisation of the busiest node. */
  load: number
  /** A placeholder when the service times have no known scale. Absent in older projects. */
  meanService?: number
  /** Lines up with `ClusterAnswer.nodes`. */
  nodes: NodeAtLoad[]
  /** The same requests in one queue in front of all the nodes. */
  sharedQueue: { mean: number; p99: number }
}

export interface ClusterAnswer {
  workload: WorkloadInfo
  load: number
  /** With a learned server: the one that was played, and the multiple of the logged traffic at `load`. */
  server?: Server
  traffic?: number
  nodes: { name: string; requests: number; share: number }[]
  loads: ClusterAtLoad[]
  warnings: string[]
}
