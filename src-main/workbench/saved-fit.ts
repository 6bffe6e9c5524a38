/** Finds a fit that the project already holds, so that no study makes the same one again. */
import { isDeepStrictEqual } from 'node:util'
import { selectionDifferences } from '@shared/selection'
import type { Item } from '@shared/studies'
import { fitOptionsSchema, type FitOptions } from '@shared/studies/fit/schema'
import type { TraceSummary } from '@shared/trace'
import type { WorkloadSelection } from '@shared/workload'
import type { StudyContext } from './study-context'

export interface WantedFit {
  selection: WorkloadSelection
  /** Of the selection's trace. */
  summary: TraceSummary
  /** As `formatModelSpec` writes it. */
  spec: string
  options: FitOptions
}

/** The options with their defaults, and without the workers unless the family is tuned for them. */
function inEffect(spec: string, options: FitOptions): unknown {
  const workers = spec === 'Calibrated' ? (options.workers ?? 1) : undefined
  return JSON.parse(JSON.stringify({ ...fitOptionsSchema.parse(options), workers }))
}

/** The newest saved model of the same trace, selection, spec and options. It becomes an input of the study. */
export async function savedFit(
  context: StudyContext,
  { selection, summary, spec, options }: WantedFit,
): Promise<Item<'model'> | undefined> {
  if (selection.traceId === undefined) return undefined
  return context.findItem(
    'model',
    selection.traceId,
    ({ settings, result }) =>
      result.spec === spec &&
      settings.workload.seed === selection.seed &&
      selectionDifferences(summary, selection, settings.workload).length === 0 &&
      isDeepStrictEqual(inEffect(spec, settings.options), inEffect(spec, options)),
  )
}
