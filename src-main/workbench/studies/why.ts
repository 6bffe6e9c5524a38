import { formatPercent } from '@shared/units'
import { memoizedTask } from '../memoize'
import type { Study } from '../study-context'

export const whyStudy: Study<'delay'> = {
  title: 'Explain the delay',
  async run(context, { workload: selection, load }) {
    const workload = await context.workload(selection)
    const result = await memoizedTask(context, 'studyWhy', { workload, load, seed: selection.seed }, context.report)
    return { name: `Why it is slow at ${formatPercent(result.load)} utilisation`, result }
  },
}
