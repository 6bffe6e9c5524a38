/**
 * The one table of studies. A study is named for its command, and goes by that name in every layer. It gives one or
 * more kinds of result, each with a settings schema and a result type. Results are plain JSON with finite numbers.
 * A kind's key is written in project files and sent through the API, so a released one never changes.
 */
import { z } from 'zod'
import type { ImportPreview } from '../import-preview'
import { importSettingsSchema } from '../import-settings'
import type { Overview } from '../overview'
import type { FullResult } from '../scenario/classes'
import type { TraceSummary } from '../trace'
import type { WindowProfile } from '../trace-profile'
import type { WorkloadInfo } from '../workload'
import { analyzeSettingsSchema, queueTailsSettingsSchema, type Analysis, type QueueTails } from './analyze/schema'
import { autoscaleSettingsSchema, type AutoscaleAnswer } from './autoscale/schema'
import { capacitySettingsSchema, type CapacityAnswer, type WhatIf } from './capacity/schema'
import { clusterSettingsSchema, type ClusterAnswer } from './cluster/schema'
import { diffSettingsSchema, type DiffAnswer } from './diff/schema'
import { exportSettingsSchema, modelImportSchema, type Exported } from './export/schema'
import { aggregationComparisonSchema, type AggregationComparison } from './fit/comparison-schema'
import {
  aggregationSettingsSchema,
  fitSettingsSchema,
  modelMeansSettingsSchema,
  type AggregationReport,
  type Model,
  type ModelMeans,
} from './fit/schema'
import { forecastSettingsSchema, type ForecastAnswer } from './forecast/schema'
import { heavyTailsSettingsSchema, type HeavyTailsAnswer } from './heavy-tails/schema'
import { overviewSettingsSchema, profileSettingsSchema, type TraceOverview } from './inspect/schema'
import { likelihoodSettingsSchema, type LikelihoodAnswer } from './likelihood/schema'
import { reportSettingsSchema, type WrittenReport } from './report/schema'
import { schedulingSettingsSchema, type SchedulingAnswer } from './scheduling/schema'
import { serverSettingsSchema, type ServerAnswer } from './server/schema'
import { simulateSettingsSchema, type SimulateAnswer } from './simulate/schema'
import { solveSettingsSchema } from './solve/schema'
import { surgeSettingsSchema, type SurgeAnswer } from './surge/schema'
import { whySettingsSchema, type WhyAnswer } from './why/schema'

interface KindEntry {
  study: string
  settings: z.ZodType
  result: z.ZodType
  /** What the window calls such an item, and its section's place in the report; null for a kind that is never saved. */
  saved: { label: string; reportOrder: number } | null
}

export const kinds = {
  trace: {
    study: 'inspect',
    settings: importSettingsSchema,
    result: z.custom<TraceSummary>(),
    saved: { label: 'Trace', reportOrder: 10 },
  },
  'import-preview': {
    study: 'inspect',
    settings: importSettingsSchema,
    result: z.custom<ImportPreview>(),
    saved: null,
  },
  profile: {
    study: 'inspect',
    settings: profileSettingsSchema,
    result: z.custom<WindowProfile & Overview>(),
    saved: null,
  },
  overview: { study: 'inspect', settings: overviewSettingsSchema, result: z.custom<TraceOverview>(), saved: null },
  server: {
    study: 'server',
    settings: serverSettingsSchema,
    result: z.custom<ServerAnswer>(),
    saved: { label: 'Learned server', reportOrder: 15 },
  },
  workload: { study: 'inspect', settings: profileSettingsSchema, result: z.custom<WorkloadInfo>(), saved: null },
  comparison: {
    study: 'analyze',
    settings: analyzeSettingsSchema,
    result: z.custom<Analysis>(),
    saved: { label: 'Analysis', reportOrder: 20 },
  },
  'queue-tails': { study: 'analyze', settings: queueTailsSettingsSchema, result: z.custom<QueueTails>(), saved: null },
  model: {
    study: 'fit',
    settings: fitSettingsSchema,
    result: z.custom<Model>(),
    saved: { label: 'Model', reportOrder: 30 },
  },
  aggregation: {
    study: 'fit',
    settings: aggregationSettingsSchema,
    result: z.custom<AggregationReport>(),
    saved: null,
  },
  'aggregation-comparison': {
    study: 'fit',
    settings: aggregationComparisonSchema,
    result: z.custom<AggregationComparison>(),
    saved: null,
  },
  'model-means': { study: 'fit', settings: modelMeansSettingsSchema, result: z.custom<ModelMeans>(), saved: null },
  likelihood: {
    study: 'likelihood',
    settings: likelihoodSettingsSchema,
    result: z.custom<LikelihoodAnswer>(),
    saved: { label: 'Likelihood', reportOrder: 115 },
  },
  queue: {
    study: 'solve',
    settings: solveSettingsSchema,
    result: z.custom<FullResult>(),
    saved: { label: 'Solved queue', reportOrder: 40 },
  },
  diff: {
    study: 'diff',
    settings: diffSettingsSchema,
    result: z.custom<DiffAnswer>(),
    saved: { label: 'Before and after', reportOrder: 45 },
  },
  capacity: {
    study: 'capacity',
    settings: capacitySettingsSchema,
    result: z.custom<CapacityAnswer>(),
    saved: { label: 'Capacity plan', reportOrder: 50 },
  },
  'what-if': { study: 'capacity', settings: capacitySettingsSchema, result: z.custom<WhatIf>(), saved: null },
  forecast: {
    study: 'forecast',
    settings: forecastSettingsSchema,
    result: z.custom<ForecastAnswer>(),
    saved: { label: 'Forecast', reportOrder: 55 },
  },
  delay: {
    study: 'why',
    settings: whySettingsSchema,
    result: z.custom<WhyAnswer>(),
    saved: { label: 'Why it is slow', reportOrder: 60 },
  },
  scheduling: {
    study: 'scheduling',
    settings: schedulingSettingsSchema,
    result: z.custom<SchedulingAnswer>(),
    saved: { label: 'Scheduling comparison', reportOrder: 70 },
  },
  simulation: {
    study: 'simulate',
    settings: simulateSettingsSchema,
    result: z.custom<SimulateAnswer>(),
    saved: { label: 'Simulation', reportOrder: 80 },
  },
  cluster: {
    study: 'cluster',
    settings: clusterSettingsSchema,
    result: z.custom<ClusterAnswer>(),
    saved: { label: 'Cluster', reportOrder: 90 },
  },
  surge: {
    study: 'surge',
    settings: surgeSettingsSchema,
    result: z.custom<SurgeAnswer>(),
    saved: { label: 'Surge', reportOrder: 100 },
  },
  autoscale: {
    study: 'autoscale',
    settings: autoscaleSettingsSchema,
    result: z.custom<AutoscaleAnswer>(),
    saved: { label: 'Autoscaling plan', reportOrder: 105 },
  },
  'heavy-tails': {
    study: 'heavy-tails',
    settings: heavyTailsSettingsSchema,
    result: z.custom<HeavyTailsAnswer>(),
    saved: { label: 'Heavy tails', reportOrder: 110 },
  },
  report: { study: 'report', settings: reportSettingsSchema, result: z.custom<WrittenReport>(), saved: null },
  export: { study: 'export', settings: exportSettingsSchema, result: z.custom<Exported>(), saved: null },
  modelImport: { study: 'export', settings: modelImportSchema, result: z.custom<Model>(), saved: null },
} as const satisfies Record<string, KindEntry>

export type Kind = keyof typeof kinds
export type StudyName = (typeof kinds)[Kind]['study']
export type Settings<K extends Kind> = z.output<(typeof kinds)[K]['settings']>
export type ResultOf<K extends Kind> = { [Each in Kind]: z.output<(typeof kinds)[Each]['result']> }[K]

export const allKinds = Object.keys(kinds) as Kind[]

export const settingsSchemas = Object.fromEntries(allKinds.map((kind) => [kind, kinds[kind].settings])) as {
  [K in Kind]: (typeof kinds)[K]['settings']
}

/** What the window calls a saved item of this kind. A later release may have saved a kind that this one lacks. */
export const labelOf = (kind: Kind): string => kinds[kind]?.saved?.label ?? kind

export const requestSchema = z.object({
  kind: z.enum(allKinds),
  settings: z.unknown(),
  name: z.string().trim().min(1).max(200).optional(),
  /** Files to import first and use as the study's trace. The trace is saved only once it has proved usable. */
  source: importSettingsSchema.optional(),
  /** False for a preview, which leaves the project as it is. */
  save: z.boolean().default(true),
})

export interface StudyRequest<K extends Kind = Kind> extends Omit<z.input<typeof requestSchema>, 'kind' | 'settings'> {
  kind: K
  settings: z.input<(typeof settingsSchemas)[K]>
}

export interface ItemHeader<K extends Kind = Kind> {
  /** 0 for an item that was not saved. */
  id: number
  kind: K
  name: string
  /** ISO 8601, UTC. */
  createdAt: string
  /** The version of Caudal that made it. */
  version: string
  /** The items that it was made from. */
  inputs: number[]
}

export interface Item<K extends Kind = Kind> extends ItemHeader<K> {
  settings: Settings<K>
  result: ResultOf<K>
}

export const isKind = <K extends Kind>(item: Item, kind: K): item is Item<K> => item.kind === kind
