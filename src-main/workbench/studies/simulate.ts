import { queueName } from '@shared/studies/solve/present'
import { memoizedTask } from '../memoize'
import type { Study } from '../study-context'

export const simulateStudy: Study<'simulation'> = {
  title: 'Simulate a trace',
  async run(context, settings) {
    const workload = await context.workload(settings.workload)
    const result = await memoizedTask(context, 'simulateTrace', { workload, settings })
    return { name: queueName(settings, result), result }
  },
}
