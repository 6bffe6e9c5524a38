import { parseModelSpec } from '@shared/model-spec'
import type { Study } from '../study'

export const fitStudy: Study<'model'> = {
  title: 'Fit a model',
  async run(context, { workload: selection, spec: text, options }) {
    const spec = parseModelSpec(text)
    const { ref: workload, info } = await context.workload(selection)
    const service = await context.task('fitService', workload)
    const fit = await context.task('fitArrivals', { workload, spec, options, service }, context.report)
    return { name: fit.spec, result: { ...fit, service, workload: info } }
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
