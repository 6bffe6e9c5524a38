/** What `solve` takes beyond the Scenario of the other studies: classes of request, correlated service and batches. */
import { z } from 'zod'
import { distributionSchema, mapSchema, matrixSchema, processSchema, reportProblem } from '../distributions'
import { mapProblem } from '../markov-checks'
import { scenarioSchema, type Result, type Scenario } from '.'
import { simulationLimits } from './simulation'

export const maxBatchSize = 1000

function markedProblem({ D0, D }: { D0: number[][]; D: number[][][] }): string | null {
  const fits = (matrix: number[][]): boolean =>
    matrix.length === D0.length && matrix.every((row) => row.length === D0.length)
  if (!D.every(fits)) return `every matrix of D must be ${D0.length} by ${D0.length}, as D0 is; correct their sizes`
  if (D.some((matrix) => matrix.flat().some((rate) => rate < 0))) return 'a matrix of D has a negative rate; correct it'
  const total = D0.map((_, i) => D0.map((_, j) => D.reduce((rate, matrix) => rate + matrix[i][j], 0)))
  return mapProblem(D0, total)?.replaceAll('D1', 'the matrices of D') ?? null
}

/** A marked MAP: `D[k]` holds the rates at which a request of class k arrives. */
const markedSchema = z
  .object({ kind: z.literal('mmap'), D0: matrixSchema, D: z.array(matrixSchema).min(1).max(simulationLimits.classes) })
  .superRefine(reportProblem(markedProblem))

/** One distribution for each class, the highest priority first. */
const byClassSchema = z.object({
  kind: z.literal('by-class'),
  classes: z.array(distributionSchema).min(1).max(simulationLimits.classes),
})

export const fullScenarioSchema = scenarioSchema.extend({
  arrival: z.discriminatedUnion('kind', [...processSchema.options, markedSchema]),
  /** A `map` is a sequence of correlated service times, whose phase stands still while the worker is idle. */
  service: z.discriminatedUnion('kind', [...distributionSchema.options, mapSchema, byClassSchema]),
  /** Each arrival brings 1, 2, 3 and so on requests of one class, in proportion to these weights. */
  batchSizes: z
    .array(z.number().min(0).max(1e30))
    .max(maxBatchSize)
    .refine((weights) => weights.some((weight) => weight > 0), 'at least one size needs a weight above zero; give one')
    .optional(),
})

export type FullScenario = z.output<typeof fullScenarioSchema>
export type FullScenarioInput = z.input<typeof fullScenarioSchema>

/** Whether it uses nothing of the above, so that any solver may take it. */
export const isPlain = (scenario: FullScenario): scenario is Scenario =>
  scenario.arrival.kind !== 'mmap' && !['map', 'by-class'].includes(scenario.service.kind) && !scenario.batchSizes

export interface ClassResult extends Pick<Result, 'responseTail' | 'waitTail' | 'responseQuantiles' | 'waitQuantiles'> {
  /** Of the requests. */
  share: number
  meanResponse: number
  meanWait: number
}

export interface FullResult extends Result {
  /** From the exact solver, for several classes: the highest priority first. */
  classes?: ClassResult[]
}
