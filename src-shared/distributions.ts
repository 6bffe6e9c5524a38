/** Distributions and arrival processes as users write them. Rates are per second; matrices are arrays of rows. */
import { z } from 'zod'
import { limits } from './limits'
import { mapProblem, phProblem } from './markov-checks'

/** A rate or a time. The bounds keep every product of two of them inside a double. */
export const positive = z.number().positive().min(1e-30).max(1e30)
const entry = z.number().min(-1e30).max(1e30)
export const matrixSchema = z.array(z.array(entry).max(limits.matrixOrder)).min(1).max(limits.matrixOrder)

/** Adapts a check that returns a problem in words, or null, to zod's `superRefine`. */
export function reportProblem<Value>(
  check: (value: Value) => string | null,
): (value: Value, context: z.RefinementCtx) => void {
  return (value, context) => {
    const message = context.issues.length === 0 ? check(value) : null
    if (message) context.addIssue({ code: 'custom', message })
  }
}

const exponential = z.object({ kind: z.literal('exponential'), rate: positive })
const moments = z.object({ kind: z.literal('moments'), mean: positive, scv: z.number().min(0).max(1e12) })
export const phSchema = z
  .object({ kind: z.literal('ph'), alpha: z.array(z.number().min(0)).min(1).max(limits.matrixOrder), S: matrixSchema })
  .superRefine(reportProblem(({ alpha, S }) => phProblem(alpha, S)))
export const mapSchema = z
  .object({ kind: z.literal('map'), D0: matrixSchema, D1: matrixSchema })
  .superRefine(reportProblem(({ D0, D1 }) => mapProblem(D0, D1)))

const tailIndex = z.number().positive().min(0.05).max(100)
/** The shape of a truncated power tail: `phases` exponentials, each `theta` times as likely as the one before. */
const powerTailShape = {
  phases: z.int().min(1).max(100),
  alpha: tailIndex,
  theta: z.number().gt(0).lt(1).default(0.5),
}

function rangeProblem({ phases, alpha, theta }: { phases: number; alpha: number; theta: number }): string | null {
  return theta ** (-(phases - 1) / alpha) <= 1e30
    ? null
    : 'its slowest phase is over 1e30 times as long as its fastest; use fewer phases, or a larger alpha or theta'
}

const powerTail = z
  .object({ kind: z.literal('truncated-power-tail'), ...powerTailShape, mean: positive })
  .superRefine(reportProblem(rangeProblem))
const boxmaCohen = z.object({
  kind: z.literal('boxma-cohen'),
  nu: z.number().refine((nu) => nu > 1 && nu < 2, 'the tail index must lie strictly between 1 and 2; correct it'),
  s: positive,
  delta: z.number().gt(0).max(1).default(1),
})
/** P(X > x) = (location / x)^shape from `location` on. */
const pareto = z.object({ kind: z.literal('pareto'), shape: tailIndex, location: positive })
export const nBurstSchema = z
  .object({
    kind: z.literal('n-burst'),
    sources: z.int().min(1).max(1000),
    ...powerTailShape,
    meanOn: positive,
    meanOff: positive,
    peakRate: positive,
  })
  .superRefine(reportProblem(rangeProblem))

export const heavyDistributionSchema = z.discriminatedUnion('kind', [boxmaCohen, pareto])
const otherDistributions = [phSchema, moments, powerTail, boxmaCohen, pareto] as const
export const distributionSchema = z.discriminatedUnion('kind', [exponential, ...otherDistributions])
export const processSchema = z.discriminatedUnion('kind', [
  // No arrivals at all is a valid input to a queue that is followed over time.
  exponential.extend({ rate: z.number().min(0).max(1e30) }),
  ...otherDistributions,
  mapSchema,
  nBurstSchema,
])

export type Distribution = z.infer<typeof distributionSchema>
/** A stream of arrivals. A Distribution stands for the renewal stream with those interarrival times. */
export type Process = z.infer<typeof processSchema>
export type PhDistribution = z.infer<typeof phSchema>
export type MapProcess = z.infer<typeof mapSchema>
/** A MAP whose requests take `serviceScale[j]` times the service distribution's time when they arrive into phase j. */
export type MarkedProcess = MapProcess & {
  serviceScale: number[]
  /** Takes the place of that distribution, at its mean: it lacks the few largest requests, which are bursts instead. */
  serviceShape?: PhDistribution
}
/** What a fitter returns. */
export type FittedProcess = z.infer<typeof exponential> | PhDistribution | MapProcess
export type PowerTailDistribution = z.infer<typeof powerTail>
export type BoxmaCohenDistribution = z.infer<typeof boxmaCohen>
export type ParetoDistribution = z.infer<typeof pareto>
export type HeavyDistribution = z.infer<typeof heavyDistributionSchema>
export type NBurstProcess = z.infer<typeof nBurstSchema>

/** Whether the interarrival times are independent draws from one distribution. */
export const isRenewal = (process: Process): process is Distribution =>
  process.kind !== 'map' && process.kind !== 'n-burst'

/** Whether the distribution has a true power tail, which no set of exponential phases has. */
export const isHeavy = (process: Process): process is HeavyDistribution =>
  process.kind === 'boxma-cohen' || process.kind === 'pareto'

export const isSilent = (process: Process): boolean => process.kind === 'exponential' && process.rate === 0

/** Nossenson and Attiya, equation 2. */
export const boxmaCohenMean = ({ nu, s, delta }: BoxmaCohenDistribution): number => (delta * (2 - nu)) / ((nu - 1) * s)

export const boxmaCohenWithMean = (nu: number, mean: number, delta = 1): BoxmaCohenDistribution => ({
  kind: 'boxma-cohen',
  nu,
  s: (delta * (2 - nu)) / ((nu - 1) * mean),
  delta,
})

export const tailIndexOf = (heavy: HeavyDistribution): number => (heavy.kind === 'pareto' ? heavy.shape : heavy.nu)
