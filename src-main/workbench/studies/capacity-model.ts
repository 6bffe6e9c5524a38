/** The traffic model of a capacity study: one that the project holds, or else a new fit. */
import { formatModelSpec, parseModelSpec } from '@shared/model-spec'
import { progressWithin } from '@shared/progress'
import type { Item } from '@shared/studies'
import { tuningText } from '@shared/studies/capacity/wording'
import { fitOptionsSchema, type Fit, type Model } from '@shared/studies/fit/schema'
import type { WorkloadSelection } from '@shared/workload'
import { savedFit } from '../saved-fit'
import type { StudyContext, WorkloadHandle } from '../study-context'
import type { FitWishes } from './capacity-tasks'
import { optionsFor } from './fit'

/** The share of the progress bar that is used up when the fit ends. */
const fittedShare = 0.78

export interface WantedModel {
  selection: WorkloadSelection
  log: WorkloadHandle
  spec: string
  /** The workers that Calibrated is tuned for. */
  workers: number
  /** The share of the progress bar that is used up before the fit. */
  from: number
}

export interface FoundModel {
  model: Item<'model'>
  /** The share of the progress bar that is used up. */
  progress: number
}

/** The workers that a model was tuned for; null for one that was fitted to the arrivals alone. */
export const workersOf = ({ settings, result }: Item<'model'>): number | null =>
  result.spec === 'Calibrated' ? (result.workers ?? settings.options?.workers ?? 1) : null

export const suits = (model: Item<'model'>, workers: number): boolean => (workersOf(model) ?? workers) === workers

export const tuningWarning = (model: Item<'model'>, workers: number): string[] =>
  suits(model, workers) ? [] : [tuningText(workersOf(model) ?? 1, workers)]

async function fitAndSave(
  context: StudyContext,
  { selection, log, spec: text, workers, from }: WantedModel,
  meanwhile: FitWishes['meanwhile'],
): Promise<FoundModel> {
  const spec = parseModelSpec(text)
  const options = optionsFor(spec, fitOptionsSchema.parse({ seed: selection.seed }), workers)
  const held = await savedFit(context, { selection, summary: log.summary, spec: formatModelSpec(spec), options })
  if (held) return { model: held, progress: 0 }
  const service = await context.memoizedTask('fitService', log.ref)
  const request = { workload: log.ref, spec, options, service }
  let progress = 0
  const fit = await context.memo.get(['fitArrivals', request], async () => {
    progress = fittedShare
    const run = (): Promise<Fit> =>
      context.task('fitArrivals', request, progressWithin(context.report, from, fittedShare))
    // The fit is the longest task, so it starts first, unless everything else would wait for it.
    if (context.processes > 1) return (await Promise.all([run(), meanwhile?.()]))[0]
    await meanwhile?.()
    return run()
  })
  const result: Model = { ...fit, service, workload: log.info }
  const model = await context.save(
    'model',
    { workload: selection, spec: fit.spec, options },
    { name: fit.spec, result },
  )
  return { model, progress }
}

/** With `anyWorkers`, gives the model that was last used for the same log and spec, if there is one. */
export async function modelFor(context: StudyContext, wanted: WantedModel, wishes: FitWishes): Promise<FoundModel> {
  const key = ['last model', wanted.log.ref, wanted.spec]
  const fit = (): Promise<FoundModel> => fitAndSave(context, wanted, wishes.meanwhile)
  if (wishes.anyWorkers) return context.memo.get(key, fit)
  const found = await fit()
  context.memo.set(key, found)
  return found
}
