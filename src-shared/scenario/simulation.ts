/**
 * What a scenario says about the scheduling policy ("discipline") and about a simulation, and what a simulation adds to
 * a Result.
 */
import { z } from 'zod'
import { positive } from '../distributions'

export const simulationLimits = { requests: 20_000_000, classes: 8 } as const

export const disciplines = ['fcfs', 'ps', 'srpt', 'priority'] as const
export type Discipline = (typeof disciplines)[number]

/** The largest service time of each class but the last. */
export const boundariesSchema = z
  .array(positive)
  .max(simulationLimits.classes - 1)
  .refine(
    (values) => values.every((value, i) => i === 0 || value > values[i - 1]),
    'the class boundaries must rise; list them from the smallest to the largest',
  )

export const simulationFields = {
  discipline: z.enum(disciplines).default('fcfs'),
  /** Whether "srpt" and "priority" interrupt a request in service. It resumes where it stopped. */
  preemptive: z.boolean().default(true),
  /** Classes by service time, or drawn at random in the given shares. The first has the highest priority. */
  classes: z
    .union(
      [
        z.strictObject({ boundaries: boundariesSchema }),
        z.strictObject({ shares: z.array(positive).min(1).max(simulationLimits.classes) }),
      ],
      `it needs either rising "boundaries" or positive "shares", for up to ${simulationLimits.classes} classes`,
    )
    .optional(),
  simulation: z
    .object({
      requests: z.int().min(1000).max(simulationLimits.requests).default(2_000_000),
      seed: z.int().min(0).default(1),
    })
    .prefault({}),
  /** The max number of states for each queue length that "heavy-traffic" spends on several workers; more is closer. */
  approximation: z.object({ states: z.int().min(1).max(1000).default(300) }).prefault({}),
}

/** A 95% confidence interval. */
export type Interval = [low: number, high: number]

export interface Estimate {
  value: number
  /** Null when there are too few requests for one. */
  interval: Interval | null
}

/** The latencies of a set of simulated requests. */
export interface ResponseSummary {
  requests: number
  mean: Estimate
  variance: Estimate
  p50: Estimate
  p95: Estimate
  p99: Estimate
  p999: Estimate
}

export interface SimulationSummary {
  response: ResponseSummary
  /** Null for a class that no served request fell in. */
  classes: (ResponseSummary | null)[]
  utilization: Estimate
  meanQueueLength: Estimate
  meanWait: Estimate
  lossProbability: Estimate
}

export interface SimulationResultFields {
  simulation?: SimulationSummary
}
