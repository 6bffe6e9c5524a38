import { sizeOf } from '@shared/server'
import { queueName } from '@shared/studies/solve/present'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { Study } from '../study'

export const simulateStudy: Study<'simulation'> = {
  title: 'Simulate a trace',
  async run(context, given) {
    const log = await serverWorkload(context, given.workload)
    const { ref: workload, info } = log
    const simulated = await context.memoizedTask('simulateTrace', { workload, settings: given })
    const result = { ...simulated, warnings: [...unusedLimitWarning(log), ...simulated.warnings] }
    const { server, discipline = 'fcfs' } = result
    const settings = { ...given, servers: server ? sizeOf(server.limit) : 1, discipline }
    const name = queueName({ ...settings, servers: settings.servers * (server?.nodes ?? 1) }, result)
    return { name: info.server?.bound ? `Supposing ${name}` : name, settings, result }
  },
}
