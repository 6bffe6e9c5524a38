import { queueName } from '@shared/studies/solve/present'
import type { Study } from '../study'

export const simulateStudy: Study<'simulation'> = {
  title: 'Simulate a trace',
  async run(context, settings) {
    const { ref: workload } = await context.workload(settings.workload)
    const result = await context.memoizedTask('simulateTrace', { workload, settings })
    return { name: queueName(settings, result), result }
  },
}
