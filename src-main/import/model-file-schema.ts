/** What a model file may hold. An export is parsed with these schemas too, so a field that they lack never leaves. */
import { z } from 'zod'
import { distributionSchema, mapSchema, matrixSchema, phSchema, positive, processSchema } from '@shared/distributions'
import { limits } from '@shared/limits'
import { fitOptionsSchema } from '@shared/studies/fit/schema'
import { studiedServerSchema } from './server-schema'

export const modelFileFormat = { format: 'caudal-model', formatVersion: 1 } as const

const sentence = z.string().max(2000)
const sentences = z.array(sentence).max(100).default([])
const label = z.string().trim().min(1).max(200)
const amount = z.number().min(0)

const choiceSchema = z.object({
  slotWidth: z.number().positive(),
  resolved: z.boolean(),
  tried: z
    .array(
      z.object({
        states: z.int().min(1),
        logLikelihood: z.number(),
        bic: z.number(),
        distinct: z.boolean(),
        error: amount.nullable(),
      }),
    )
    .max(limits.controlStates),
})

const controlSchema = z.object({
  slotWidth: z.number().positive(),
  widthsTried: z.array(z.object({ slotWidth: amount, error: amount })).max(100),
  states: z.array(z.object({ rate: amount, share: amount, meanSojourn: amount.nullable() })).max(limits.controlStates),
  transitions: matrixSchema,
  choice: choiceSchema.optional(),
})

const markedSchema = mapSchema
  .safeExtend({ serviceScale: z.array(positive).max(limits.matrixOrder), serviceShape: phSchema.optional() })
  .refine(({ D0, serviceScale }) => serviceScale.length === D0.length, 'Give one service scale for each phase.')

export const fitSchema = z.object({
  spec: label,
  marked: markedSchema.optional(),
  equivalent: z.object({ workers: z.int().min(1), arrival: mapSchema }).optional(),
  workers: fitOptionsSchema.shape.workers,
  iterations: z.int().min(0),
  converged: z.boolean(),
  logLikelihood: z.number().nullable(),
  parameters: z.int().min(0).default(0),
  aic: z.number().nullable().default(null),
  bic: z.number().nullable().default(null),
  likelihoods: z.array(z.number()).default([]),
  seconds: amount.default(0),
  control: controlSchema.optional(),
  reasons: z.object({ logLikelihood: sentence, aic: sentence, bic: sentence }).partial().default({}),
  warnings: sentences,
})

export const workloadSchema = z.object({
  traceName: sentence,
  nodes: z.array(sentence).default([]),
  upstreamCount: z.int().min(1).optional(),
  classNames: z.array(sentence).default([]),
  requests: z.int().min(0),
  window: z.object({ start: amount, end: amount }),
  rate: z.number().positive(),
  gapScv: amount,
  firstArrival: z.number().min(0).default(0),
  countInterval: amount.nullable().default(null),
  service: z.object({
    description: sentence,
    mean: z.number().positive(),
    scv: amount,
    scaleKnown: z.boolean(),
    law: distributionSchema.nullable(),
  }),
  server: studiedServerSchema.optional(),
  notes: sentences,
  warnings: sentences,
})

export const fileSchema = z.object({
  name: z.string().trim().max(200).nullish(),
  timeUnit: z.literal('seconds').optional(),
  arrival: processSchema,
  service: distributionSchema.optional(),
  arrivalDigest: z.string().optional(),
  fit: fitSchema.optional(),
  serviceFit: z.object({ warnings: sentences }).optional(),
  workload: workloadSchema.optional(),
})
