/**
 * What may leave a project: in "share models only", in an export and in a report's attachments. It is built by parsing
 * with schemas that list the allowed fields, so a field that is not listed stays behind, however deep it lies.
 */
import { z } from 'zod'
import { distributionSchema, processSchema } from '@shared/distributions'
import { knownServerSchema, type StudiedServer } from '@shared/learned-server'
import { parseJsonOrRefuse } from '@shared/refusal'
import { keptScenarioSchema } from '@shared/scenario/kept'
import { isKind, type Item, type ItemHeader } from '@shared/studies'
import { fitOptionsSchema, specSchema, type Model } from '@shared/studies/fit/schema'
import type { ServerAnswer } from '@shared/studies/server/schema'
import { summaryOf } from '@shared/studies/server/summary'
import { workloadSelectionSchema } from '@shared/workload'
import { fitSchema, workloadSchema } from '../import/model-file-schema'
import { studiedServerSchema } from '../import/server-schema'

const orNull = z.number().nullable()
const ranged = z.object({ estimate: orNull, range: z.tuple([orNull, orNull]) })

const modelSchema = fitSchema.extend({
  model: processSchema.refine(
    (process) => process.kind === 'exponential' || process.kind === 'ph' || process.kind === 'map',
  ),
  order: z.int(),
  service: z.object({
    law: distributionSchema.refine((distribution) => distribution.kind === 'ph'),
    order: z.int(),
    scv: z.number(),
    warnings: z.array(z.string()),
  }),
  workload: workloadSchema,
  scenario: keptScenarioSchema.optional(),
})

const curveSchema = z.object({
  level: z.number(),
  points: z.array(z.object({ rate: z.number(), meanResponse: ranged, quantile: ranged })),
  today: z.object({ rate: z.number(), meanResponse: orNull, quantile: orNull }),
  kneeRate: orNull,
  maxRate: orNull,
  boundRate: orNull,
})

const answerSchema = z.object({
  learned: studiedServerSchema,
  known: knownServerSchema,
  curve: curveSchema.nullable(),
  supposed: z.array(
    z.object({
      workers: z.int(),
      utilization: orNull,
      maxRate: orNull,
      doubled: z.object({ meanResponse: ranged, p99: ranged }).nullable(),
    }),
  ),
})

/** A trace's number means nothing in another project. */
const selectionSchema = workloadSelectionSchema
  .pick({ window: true, node: true, service: true, server: true, seed: true })
  .prefault({})

const modelSettingsSchema = z.object({
  workload: selectionSchema,
  spec: specSchema,
  options: fitOptionsSchema.prefault({}),
})

export const shareableModel = (model: Model): Model => parseJsonOrRefuse(modelSchema, model, 'The saved model')

/** A variant or a required field that the schema does not list yet fails to compile here. */
const coveredBySchema = (server: StudiedServer): z.input<typeof studiedServerSchema> => server

function shareableAnswer(answer: ServerAnswer): ServerAnswer {
  const kept = parseJsonOrRefuse(
    answerSchema,
    { ...answer, learned: coveredBySchema(answer.learned) },
    'The saved server',
  )
  return { ...summaryOf(kept.learned), ...kept, log: null }
}

const headerOf = ({ id, name, createdAt, version }: ItemHeader): Omit<ItemHeader, 'kind'> => ({
  id,
  name,
  createdAt,
  version,
  inputs: [],
})

/** Null for a kind of item that is never shared. */
export function shareableItem(item: Item): Item | null {
  if (isKind(item, 'model')) {
    const settings = parseJsonOrRefuse(modelSettingsSchema, item.settings, 'The saved model')
    return { ...headerOf(item), kind: 'model', settings, result: shareableModel(item.result) }
  }
  if (!isKind(item, 'server')) return null
  const workload = parseJsonOrRefuse(selectionSchema, item.settings.workload, 'The saved server')
  // The window's times describe the log, so they stay behind.
  const settings = { workload: { ...workload, window: 'all' as const } }
  return { ...headerOf(item), kind: 'server', settings, result: shareableAnswer(item.result) }
}
