import { formatNumber } from '@shared/units'
import { defaultSelection } from '@shared/workload'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'

export const heavyTailsStudy: Study<'heavy-tails'> = {
  title: 'Study heavy tails',
  async run(context, given) {
    const { source } = given
    const settings = { ...given, workload: source.kind === 'trace' ? (given.workload ?? defaultSelection) : undefined }
    const modelId = source.kind === 'trace' ? source.modelId : undefined
    const model = modelId === undefined ? undefined : (await context.item(modelId, 'model')).result
    const workload = settings.workload && (await serverWorkload(context, settings.workload)).ref
    const result = await context.task('studyHeavyTails', { settings, model, workload }, context.report)
    return {
      name: `${result.tailIndex > 2 ? 'No heavy tail' : 'Heavy tails'}, index ${formatNumber(result.tailIndex)}`,
      settings,
      result,
    }
  },
}
