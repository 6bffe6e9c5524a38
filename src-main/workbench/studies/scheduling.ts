import { formatPercent } from '@shared/units'
import type { Study } from '../study'

export const schedulingStudy: Study<'scheduling'> = {
  title: 'Compare scheduling policies',
  async run(context, settings) {
    const { ref: workload } = await context.workload(settings.workload)
    const result = await context.memoizedTask('studyScheduling', { workload, settings }, context.report)
    return { name: `Scheduling at ${formatPercent(result.load)} utilisation`, result }
  },
}
