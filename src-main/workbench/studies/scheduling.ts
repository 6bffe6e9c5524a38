import { formatPercent } from '@shared/units'
import { memoizedTask } from '../memoize'
import type { Study } from '../study-context'

export const schedulingStudy: Study<'scheduling'> = {
  title: 'Compare scheduling policies',
  async run(context, settings) {
    const workload = await context.workload(settings.workload)
    const result = await memoizedTask(context, 'studyScheduling', { workload, settings }, context.report)
    return { name: `Scheduling at ${formatPercent(result.load)} utilisation`, result }
  },
}
