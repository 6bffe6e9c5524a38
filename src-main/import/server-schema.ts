/** What a learned server may hold when it leaves a project or comes into one. Parsing drops every other field. */
import { z } from 'zod'
import { knownServerSchema, sliceEdges, type StudiedServer } from '@shared/learned-server'
import { serverSchema } from '@shared/server'

const amount = z.number().min(0).max(1e30)
const positive = amount.positive()
const range = z.tuple([amount, amount])
const sentence = z.string().max(2000)
/** A list that describes the log rather than the server. It always comes out empty. */
const withheld = z
  .unknown()
  .optional()
  .transform((): never[] => [])

const alternative = z.object({
  server: serverSchema,
  shared: z.boolean(),
  share: amount,
  split: z.enum(['independent', 'proportional', 'common-outside', 'common-work', 'constant-outside']),
  crowding: amount,
  usesLoggedWaits: z.boolean().optional(),
  draw: z.int().min(0),
  calibration: positive,
  drift: positive,
  slowPeriods: z.enum(['everywhere', 'outside', 'absent']),
  utilization: amount.nullable(),
  weight: amount,
})

const slices = z.array(amount).length(sliceEdges.length - 1)
const endpoint = z.object({
  endpoint: z.int().min(0).max(65_535),
  share: positive,
  meanResponse: amount,
  meanWork: amount,
  meanOutside: amount,
  work: slices,
  outside: slices,
})

const latency = z.object({ meanResponse: amount, p50: amount, p95: amount, p99: amount })
const comparison = z.object({ measured: latency, modelled: latency, agrees: z.boolean() })

const caveat = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['coarse-timestamps', 'coarse-durations']), resolution: amount, medianResponse: amount }),
  z.object({ kind: z.literal('short-log'), requests: amount, wanted: amount }),
  z.object({ kind: z.enum(['sampled-log', 'rises-with-traffic', 'rough-fit']) }),
  z.object({ kind: z.literal('unseen-cause'), correlation: z.number() }),
  z.object({ kind: z.literal('wandering-speed'), spread: amount }),
  z.object({ kind: z.literal('shared-limit'), nodes: amount }),
  z.object({ kind: z.literal('uneven-nodes'), busiest: amount }),
  z.object({ kind: z.literal('left-out'), withoutDuration: amount, longLived: amount, bypassed: amount }),
  z.object({ kind: z.literal('contradicts-known'), known: knownServerSchema, found: serverSchema }),
])

const bound = z.object({
  inFlight: amount.nullable(),
  rate: positive,
  seconds: amount,
  minMaxRate: amount.nullable(),
  plausibleWorkers: z.array(z.int().min(1).max(1_000_000)).min(1).max(20),
})

const closed = z.object({
  users: positive,
  thinkTime: amount,
  thinkTimeError: amount,
  thinkScv: amount.nullable(),
  kneeUsers: amount.nullable(),
  kneeUsersRange: range.nullable(),
  ramping: z.boolean(),
  source: z.enum(['given', 'logged', 'concurrency']),
  levels: withheld,
  warnings: z.array(sentence).max(100),
})

export const studiedServerSchema = z
  .object({
    server: serverSchema,
    best: alternative,
    alternatives: z.array(alternative).min(1).max(1000),
    kinds: z.object({ pool: amount, cores: amount, stage: amount }),
    confidence: z.enum(['high', 'medium', 'low']),
    sizeRange: range.nullable(),
    endpoints: z.array(endpoint).min(1).max(1000),
    meanWork: positive,
    meanOutside: amount,
    utilization: amount.nullable(),
    utilizationRange: range.nullable(),
    maxRate: amount.nullable(),
    maxRateRange: range.nullable(),
    measured: latency.extend({ requests: amount, rate: positive }),
    bound: bound.nullable(),
    evidence: withheld,
    replay: comparison,
    holdout: comparison.extend({ requests: amount }).nullable(),
    slowPeriods: withheld,
    caveats: z.array(caveat).max(100),
    closed: closed.nullable(),
    notClosed: z.object({ kind: z.enum(['open', 'paced', 'unclear']), reason: sentence }).nullable(),
  })
  .refine(
    ({ server, best, bound }) =>
      JSON.stringify(server) === JSON.stringify(best.server) && (server.limit.kind === 'unknown') === (bound !== null),
    'its parts disagree, as after an edit by hand; correct the server in Caudal and export it again',
  ) satisfies z.ZodType<StudiedServer>
