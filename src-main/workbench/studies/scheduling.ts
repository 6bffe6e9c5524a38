import { parseModelSpec } from '@shared/model-spec'
import { sizeOf } from '@shared/server'
import { fitOptionsSchema } from '@shared/studies/fit/schema'
import { formatPercent } from '@shared/units'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { Study } from '../study'

export const schedulingStudy: Study<'scheduling'> = {
  title: 'Compare scheduling policies',
  async run(context, settings) {
    const log = await serverWorkload(context, settings.workload)
    const workload = log.ref
    const spec = settings.spec === undefined ? undefined : parseModelSpec(settings.spec)
    const options = fitOptionsSchema.parse({ seed: settings.workload.seed })
    const service = spec && (await context.memoizedTask('fitService', workload))
    const fit = service && (await context.memoizedTask('fitArrivals', { workload, spec, options, service }))
    const compared = await context.memoizedTask(
      'studyScheduling',
      { workload, settings, model: fit?.model },
      context.report,
    )
    const result = { ...compared, warnings: [...unusedLimitWarning(log), ...compared.warnings] }
    const at =
      result.workload.server && result.traffic === 1 ? "today's traffic" : `${formatPercent(result.load)} utilisation`
    const servers = result.server ? sizeOf(result.server.limit) : 1
    return { name: `Scheduling at ${at}`, settings: { ...settings, servers }, result }
  },
}
