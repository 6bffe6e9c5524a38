/** One Scenario describes a queue, whichever method solves it; every method answers with a Result. */
import { z } from 'zod'
import { distributionSchema, processSchema } from '../distributions'
import { limits } from '../limits'
import { heavyTailFields, type HeavyTailResultFields } from './heavy-tails'
import { simulationFields, type SimulationResultFields } from './simulation'
import { surgeFields, type SurgeResultFields } from './surges'

export const methods = ['exact', 'diffusion', 'heavy-traffic', 'simulation'] as const

const points = z.array(z.number().min(0).max(1e30)).max(limits.points).default([])

export const scenarioSchema = z.object({
  arrival: processSchema,
  service: distributionSchema,
  /** The number of workers. */
  servers: z.int().min(1).max(100_000).default(1),
  /** The workers plus the queue limit: max requests in the system. Null is unlimited. */
  capacity: z.int().min(1).nullable().default(null),
  /** The probability that a served request joins the queue again. */
  feedback: z.number().min(0).lt(1).default(0),
  method: z.enum(methods).default('exact'),
  initial: z
    .object({
      queueLength: z.int().min(0).default(0),
      phase: z.int().min(0).optional(),
      /** Start in the long-run state of the traffic at time 0, whatever the two fields above say. */
      settled: z.boolean().default(false),
    })
    .prefault({}),
  at: z
    .object({
      queueLengths: z.array(z.int().min(0)).max(limits.points).default([]),
      responseTimes: points,
      waits: points,
      times: points,
    })
    .prefault({}),
  ...simulationFields,
  ...surgeFields,
  ...heavyTailFields,
})

export type Scenario = z.output<typeof scenarioSchema>
export type ScenarioInput = z.input<typeof scenarioSchema>
export type Method = Scenario['method']

const quantileLevels = { p50: 0.5, p95: 0.95, p99: 0.99, p999: 0.999 } as const
export type Quantiles = Record<keyof typeof quantileLevels, number>

export function quantilesFrom(quantile: (level: number) => number): Quantiles {
  const { p50, p95, p99, p999 } = quantileLevels
  return { p50: quantile(p50), p95: quantile(p95), p99: quantile(p99), p999: quantile(p999) }
}

/**
 * A solved queue. The queue length Q counts requests in service too, and is taken at a random time. Latency
 * ("response"), wait and the share of requests rejected ("loss") are as arrivals see them. Arrays line up with those in
 * `at`.
 */
export interface Result extends SimulationResultFields, SurgeResultFields, HeavyTailResultFields {
  /** The queue and the way it was solved, such as "MAP/PH/1, exact". */
  solver: string
  approximate: boolean
  utilization: number | null
  meanQueueLength: number | null
  meanResponse: number | null
  meanWait: number | null
  lossProbability: number | null
  /** P(Q > x) falls like caudalConstant * caudal^x for large x. */
  caudal: number | null
  caudalConstant: number | null
  queueTail: number[] | null
  responseTail: number[] | null
  waitTail: number[] | null
  responseQuantiles: Quantiles | null
  waitQuantiles: Quantiles | null
  /** For each field that is null, why. */
  reasons: Record<string, string>
  warnings: string[]
}
