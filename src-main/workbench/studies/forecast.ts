/** The forecast study. */
import { overWholeLog } from '@shared/selection'
import { targetText } from '@shared/target'
import type { WorkloadSelection } from '@shared/workload'
import { resolvedTarget } from '../endpoints'
import { withGivenWorkers, serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext, WorkloadHandle } from '../study-context'
import { typedService, unusedInputs } from './capacity-queue'

async function onServer(
  context: StudyContext,
  selection: WorkloadSelection,
  workers?: number,
): Promise<WorkloadHandle> {
  const options = { rowsOnly: true }
  return withGivenWorkers(context, selection, await serverWorkload(context, selection, options), workers, options)
}

export const forecastStudy: Study<'forecast'> = {
  title: 'Forecast',
  async run(context, given) {
    const law = typedService(given)
    const selection = {
      ...overWholeLog(given.workload),
      ...(law && { service: { kind: 'distribution', law } as const }),
    }
    const log = await (given.meanService === undefined
      ? onServer(context, selection, given.servers)
      : context.workload(selection))
    const source = { learned: log.info.server, summary: log.summary, names: context.logNames?.endpointNames }
    const [target, ...otherTargets] = [given.target, ...given.otherTargets].map((each) => resolvedTarget(each, source))
    const settings = { ...given, target, otherTargets }
    const input = { rows: log.withColumns, info: log.info, settings }
    const answer = await context.memoizedTask('studyForecast', input, context.report)
    const result = { ...answer, warnings: [...answer.warnings, ...unusedInputs(settings, log)] }
    return {
      name: result.plan ? `Forecast for ${targetText(result.plan.target)}` : 'Traffic forecast',
      settings,
      result,
    }
  },
}
