/** The likelihood study: how probable given arrival models find a trace's interarrival times. Nothing is fitted. */
import { z } from 'zod'
import { processSchema, type Process } from '../../distributions'
import { parseJsonOrRefuse } from '../../refusal'
import { workloadSelectionSchema, type WorkloadInfo } from '../../workload'

export const likelihoodSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  /** Models of the project. */
  modelIds: z.array(z.int()).max(100).default([]),
  /** Models from elsewhere, with their rates in requests a second. */
  given: z
    .array(z.object({ name: z.string().min(1).max(200), arrival: processSchema }))
    .max(100)
    .default([]),
})

/** The arrival process in a JSON document: an exported model, a Scenario, what `fit` prints, or a bare Process. */
export function arrivalIn(document: unknown, what: string): Process {
  const { arrival, model } = Object(document) as { arrival?: unknown; model?: unknown }
  return parseJsonOrRefuse(processSchema, arrival ?? model ?? document, what)
}

export interface ModelScore {
  order: number
  /** The model's own mean rate, in requests a second. */
  rate: number
  /** Of all the interarrival times, in seconds, under the model as it is. */
  logLikelihood: number | null
  /** The same, with the model sped up or slowed down to the trace's mean rate. */
  logLikelihoodAtTraceRate: number | null
  /** For each field that is null, why. */
  reasons: Record<string, string>
  warnings: string[]
}

export interface LikelihoodAnswer {
  workload: WorkloadInfo
  /** How many interarrival times were scored. */
  interarrivals: number
  /** The log-likelihood of Poisson traffic at the trace's mean rate, as a baseline. */
  poissonLogLikelihood: number
  /** `itemId` is the project's model, or 0. */
  models: (ModelScore & { name: string; itemId: number })[]
}
