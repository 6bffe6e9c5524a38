import { formatPercent } from '@shared/units'
import { serverWorkload, unusedServerWarning } from '../server-workload'
import type { Study } from '../study'

export const whyStudy: Study<'delay'> = {
  title: 'Explain the latency',
  async run(context, { workload: selection, load }) {
    const { ref: workload, withColumns: rows, info } = await serverWorkload(context, selection)
    const { seed } = selection
    const result = info.server
      ? await context.memoizedTask('studyWhyOnServer', { rows, learned: info.server, load, seed }, context.report)
      : await context.memoizedTask('studyWhy', { workload, load, seed }, context.report)
    const autocorrelation = await context.memoizedTask('autocorrelationsOf', { rows })
    const at = result.onServer?.today ? "today's traffic" : `${formatPercent(result.load)} utilisation`
    const warnings = [...unusedServerWarning(selection, info), ...result.warnings]
    return { name: `Why it is slow at ${at}`, result: { ...result, autocorrelation, warnings } }
  },
}
