/** What a file's fields were taken for. It is saved with the trace, so it holds none of the log's values. */
import type { ImportSettings, Role, TimeUnit } from './import-settings'

/**
 * `stated`: the producer's documentation, the file's names and units, or the user's settings say so. `inferred`: the
 * data or a convention points to it. `doubtful`: another reading is plausible too, and a warning says so.
 */
export const confidences = ['stated', 'inferred', 'doubtful'] as const
export type Confidence = (typeof confidences)[number]

export interface FieldName {
  /** How a sentence refers to the field, such as `column "latency"`. */
  label: string
  /** The value that selects it in the setting `columns`. */
  column: string
}

export interface Alternative {
  /** The part of the reading that it changes. */
  changes: 'duration' | 'durationUnit' | 'stamp' | 'size'
  /** Such as "The durations are in microseconds". */
  description: string
  /** Whether the data leave it open. The others fit the data worse than the reading that was taken. */
  isPlausible: boolean
  /** Laid over the import's settings, these select it. `columns` is merged role by role. */
  settings: Pick<ImportSettings, 'format' | 'columns' | 'durationUnit' | 'stamp'>
}

export interface Interpretation {
  /** That of the least sure part. */
  confidence: Confidence
  fields: (FieldName & { role: Role; confidence: Confidence })[]
  /** Null without durations. `unit` is null if each value carries its own, or the duration is an end minus a start. */
  durationUnit: { unit: TimeUnit | null; confidence: Confidence } | null
  stamp: { marks: 'start' | 'end'; confidence: Confidence }
  /** The numeric fields that have no role. */
  unused: FieldName[]
  /** The plausible ones first. */
  alternatives: Alternative[]
}

export const leastSure = (all: Confidence[]): Confidence =>
  confidences.findLast((each) => all.includes(each)) ?? 'stated'
