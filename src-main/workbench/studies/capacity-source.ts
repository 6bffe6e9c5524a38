/** The model that a capacity study plans with: a saved one, or one fitted now. */
import { parseModelSpec } from '@shared/model-spec'
import { progressWithin } from '@shared/progress'
import type { Item } from '@shared/studies'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import { fitOptionsSchema, type Model } from '@shared/studies/fit/schema'
import { formatSeconds } from '@shared/units'
import type { WorkloadRef } from '../../jobs/references'
import type { StudyContext } from '../study-context'

export interface ModelSource {
  model: Item<'model'> | null
  /** Gives the requests that the model was fitted to; null when the project no longer has them. */
  workload: (() => Promise<WorkloadRef>) | null
}

/** The share of the progress bar that fitting a model takes. */
export const fittingShare = 0.8

export async function modelSourceOf(context: StudyContext, settings: CapacitySettings): Promise<ModelSource> {
  if (settings.modelId !== undefined) {
    const model = await context.item(settings.modelId, 'model')
    const selection = model.settings.workload
    const trace = context.headers().find(({ id }) => id === selection.traceId && model.inputs.includes(id))
    return { model, workload: trace ? async () => (await context.workload(selection)).ref : null }
  }
  if (settings.laws || !settings.workload) return { model: null, workload: null }
  const spec = parseModelSpec(settings.spec ?? 'Calibrated')
  const options = fitOptionsSchema.parse({ seed: settings.workload.seed })
  const { ref: workload, info } = await context.workload(settings.workload)
  const service = await context.task('fitService', workload)
  const report = progressWithin(context.report, 0, fittingShare)
  const fit = await context.task('fitArrivals', { workload, spec, options, service }, report)
  const result: Model = { ...fit, service, workload: info }
  const model = await context.save(
    'model',
    { workload: settings.workload, spec: fit.spec, options },
    { name: fit.spec, result },
  )
  return { model, workload: async () => workload }
}

export function modelWarnings(model: Model | undefined, settings: CapacitySettings): string[] {
  if (!model) return []
  const { service, warnings } = model.workload
  const assumed = `A mean service time of ${formatSeconds(service.mean)} was assumed, and every answer rests on it. Set the real one (--service-time), or fit the model to logged durations (--service duration), which are not used unasked because they include waiting.`
  return [
    ...(service.scaleKnown || settings.meanService !== undefined ? [] : [assumed]),
    ...warnings,
    ...model.service.warnings,
  ]
}
