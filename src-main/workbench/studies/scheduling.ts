import { sizeOf } from '@shared/server'
import { formatPercent } from '@shared/units'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { Study } from '../study'

export const schedulingStudy: Study<'scheduling'> = {
  title: 'Compare scheduling policies',
  async run(context, settings) {
    const log = await serverWorkload(context, settings.workload)
    const compared = await context.memoizedTask('studyScheduling', { workload: log.ref, settings }, context.report)
    const result = { ...compared, warnings: [...unusedLimitWarning(log), ...compared.warnings] }
    const at =
      result.workload.server && result.traffic === 1 ? "today's traffic" : `${formatPercent(result.load)} utilisation`
    const servers = result.server ? sizeOf(result.server.limit) : 1
    return { name: `Scheduling at ${at}`, settings: { ...settings, servers }, result }
  },
}
