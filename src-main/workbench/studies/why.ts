import { formatPercent } from '@shared/units'
import type { Study } from '../study'

export const whyStudy: Study<'delay'> = {
  title: 'Explain the latency',
  async run(context, { workload: selection, load }) {
    const { ref: workload } = await context.workload(selection)
    const result = await context.memoizedTask('studyWhy', { workload, load, seed: selection.seed }, context.report)
    return { name: `Why it is slow at ${formatPercent(result.load)} utilisation`, result }
  },
}
