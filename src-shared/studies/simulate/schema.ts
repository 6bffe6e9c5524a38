/** The simulate study: a trace replayed through one server, in depth. */
import { z } from 'zod'
import type { Result } from '../../scenario'
import { disciplines } from '../../scenario/simulation'
import type { WorkloadInfo } from '../../workload'
import { stationFields, type RequestClass } from '../scheduling/schema'

export const simulateSettingsSchema = z.object({
  ...stationFields,
  /** The utilisation. With a queue limit it may pass 1. */
  load: z.number().min(0.001).max(100).optional(),
  /** The queue limit: requests that can wait, beside those in service; null is unlimited. */
  room: z.int().min(0).max(1e9).nullable().default(null),
  discipline: z.enum(disciplines).default('fcfs'),
})

export type SimulateSettings = z.output<typeof simulateSettingsSchema>

export interface SimulateAnswer extends Result {
  workload: WorkloadInfo
  load: number
  classes: RequestClass[]
  at: { queueLengths: number[]; responseTimes: number[]; waits: number[] }
}
