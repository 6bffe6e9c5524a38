/** The simulate study: a trace replayed through one server, in depth. */
import { z } from 'zod'
import type { Result } from '../../scenario'
import { disciplines, type Discipline } from '../../scenario/simulation'
import type { Server } from '../../server'
import type { WorkloadInfo } from '../../workload'
import { stationFields, type RequestClass } from '../scheduling/schema'

export const simulateSettingsSchema = z.object({
  ...stationFields,
  /** The utilisation. With a queue limit it may pass 1. */
  load: z.number().min(0.001).max(100).optional(),
  /** The queue limit: requests that can wait, beside those in service; null is unlimited. */
  room: z.int().min(0).max(1e9).nullable().default(null),
  /** When absent it is that of the learned server, or else first come, first served. */
  discipline: z.enum(disciplines).optional(),
})

export type SimulateSettings = z.output<typeof simulateSettingsSchema>

export interface SimulateAnswer extends Result {
  workload: WorkloadInfo
  load: number
  /** The server that was played, whatever the policy. Absent in older projects. */
  server?: Server
  /** The multiple of the logged traffic at `load`; null when the service times have no known scale. */
  traffic?: number | null
  discipline?: Discipline
  classes: RequestClass[]
  at: { queueLengths: number[]; responseTimes: number[]; waits: number[] }
}
