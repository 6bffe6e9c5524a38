import { parseModelSpec } from '@shared/model-spec'
import { windowWarnings } from '@shared/windows'
import type { WorkloadInfo } from '@shared/workload'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { WorkloadHandle } from '../study-context'

/** A workload's description for a model, which unlike a replay needs a steady rate. */
export function modelledInfo({ info, summary }: WorkloadHandle): WorkloadInfo {
  return { ...info, warnings: [...new Set([...info.warnings, ...windowWarnings(summary, info.window)])] }
}

export const fitStudy: Study<'model'> = {
  title: 'Fit a model',
  async run(context, { workload: selection, spec: text, options }) {
    const spec = parseModelSpec(text)
    const served = await serverWorkload(context, selection, { steady: true })
    // A likelihood fit describes every logged arrival. Calibrated is tuned to those that reach the server's limit.
    const fitted = served.info.server && spec.family !== 'Calibrated' ? await context.workload(selection) : served
    const service = await context.task('fitService', served.ref)
    const fit = await context.task(
      'fitArrivals',
      { workload: fitted.ref, spec, options, service: fitted === served ? service : undefined },
      context.report,
    )
    const { requests, rate, gapScv, firstArrival } = fitted.info
    const workload = { ...modelledInfo(served), requests, rate, gapScv, firstArrival }
    return { name: fit.spec, result: { ...fit, service, workload } }
  },
}

export const aggregationStudy: Study<'aggregation'> = {
  title: 'Aggregate a trace',
  transient: true,
  async run(context, settings) {
    const { ref: workload } = await context.workload(settings.workload)
    return {
      name: 'Aggregation',
      result: await context.task('aggregationReport', { workload, settings: settings.aggregation }),
    }
  },
}

export const modelMeansStudy: Study<'model-means'> = {
  title: 'Read a model',
  transient: true,
  async run(context, { modelId }) {
    const { name, result } = await context.item(modelId, 'model')
    return { name, result: await context.task('meansOf', { arrival: result.model, service: result.service.law }) }
  },
}
