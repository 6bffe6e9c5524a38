/** The fields of a Scenario and of a Result that concern a queue followed over time. See docs/solve.md. */
import { z } from 'zod'
import { reportProblem, processSchema } from '../distributions'

export const surgeLimits = {
  scheduleSteps: 2000,
  sources: 20,
  /** Joint phases of all the sources that are on together, in the exact chain and in the per-phase diffusion. */
  exactPhases: 5000,
  diffusionPhases: 64,
  /** Queue lengths (or grid nodes) times phases. */
  states: 4_000_000,
} as const

export const instant = z.number().min(0).max(1e12)

/** From `from` on, `arrival` runs `factor` times as fast, or at the speed that gives it the mean `rate`. */
const step = z
  .object({
    from: instant,
    factor: z.number().min(0).max(1e9).optional(),
    rate: z.number().min(0).max(1e15).optional(),
  })
  .superRefine(
    reportProblem(({ factor, rate }) =>
      (factor === undefined) === (rate === undefined) ? 'a step needs a "factor" or a "rate"; give exactly one' : null,
    ),
  )

/** A further, independent stream that is on between two times. */
export const sourceSchema = z
  .object({
    arrival: processSchema,
    from: instant.default(0),
    until: instant.nullable().default(null),
    /** The phase in which it starts; drawn from its long-run distribution when absent. */
    phase: z.int().min(0).optional(),
  })
  .superRefine(
    reportProblem(({ from, until }) =>
      until !== null && until <= from ? 'the source stops before it starts; make "until" later than "from"' : null,
    ),
  )

/**
 * How the diffusion approximates a modulated source: by its phases, its index of dispersion, or the paper's averaging.
 */
export const modulations = ['per-phase', 'idc', 'averaged'] as const
export type Modulation = (typeof modulations)[number]

export const surgeFields = {
  schedule: z
    .array(step)
    .max(surgeLimits.scheduleSteps)
    .superRefine(
      reportProblem((steps) =>
        steps.some(({ from }, i) => i > 0 && from <= steps[i - 1].from)
          ? 'its steps are out of order; list them by rising "from"'
          : null,
      ),
    )
    .default([]),
  sources: z.array(sourceSchema).max(surgeLimits.sources).default([]),
  diffusion: z
    .object({
      modulation: z.enum(['auto', ...modulations]).default('auto'),
      /** How the level is rounded to a number of busy workers; "ceiling" is the paper's rule. */
      busyServers: z.enum(['centred', 'ceiling']).default('centred'),
      /** Grid nodes for each request; 8 where that fits. */
      grid: z
        .int()
        .min(2)
        .max(64)
        .refine((nodes) => nodes % 2 === 0, 'the grid needs a node on every half request; use an even number')
        .optional(),
    })
    .prefault({}),
}

/** Every array lines up with `at.times`. */
export interface Transient {
  meanQueueLength: number[]
  /** Of the mean, when it was simulated. */
  standardError?: number[]
  queueQuantiles: Record<'p50' | 'p95' | 'p99', number[]>
  /** For each time, P(Q > x) at the x of `at.queueLengths`. */
  queueTail: number[][]
  emptyProbability: number[]
  fullProbability: number[]
  /** The chance that a request arriving at that time is rejected. */
  lossProbability: number[]
  /** Given that the queue is not full: the chance that every worker is busy, and the mean number of requests waiting. */
  waitProbability: number[]
  meanWaiting: number[]
  /** The expected numbers of requests that have arrived, and been rejected, since time 0. */
  arrived: number[]
  refused: number[]
}

export interface SurgeResultFields {
  transient: Transient | null
  /** P(Q = x) at the x of `at.queueLengths`, from the steady diffusion. */
  queuePmf?: number[]
}
