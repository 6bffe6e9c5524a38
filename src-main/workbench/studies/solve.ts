import { queueName } from '@shared/studies/solve/present'
import type { Study } from '../study'

export const solveStudy: Study<'queue'> = {
  title: 'Solve a queue',
  async run(context, { scenario, fromModel }) {
    if (fromModel && context.headers().some(({ id }) => id === fromModel.modelId))
      await context.item(fromModel.modelId, 'model')
    const result = await context.task('solveScenario', scenario, context.report)
    return { name: queueName(scenario, result), result }
  },
}
