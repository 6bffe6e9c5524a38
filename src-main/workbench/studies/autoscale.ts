import { targetText } from '@shared/target'
import { resolvedTarget } from '../endpoints'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { Study } from '../study'

export const autoscaleStudy: Study<'autoscale'> = {
  title: 'Plan autoscaling',
  async run(context, given) {
    const log = await serverWorkload(context, given.workload)
    const source = { learned: log.info.server, summary: log.summary, names: context.logNames?.endpointNames }
    const settings = { ...given, target: resolvedTarget(given.target, source) }
    const answer = await context.memoizedTask('autoscale', { rows: log.withColumns, settings }, context.report)
    const result = { ...answer, warnings: [...unusedLimitWarning(log), ...answer.warnings] }
    return { name: `Autoscaling for ${targetText(result.target)}`, settings, result }
  },
}
