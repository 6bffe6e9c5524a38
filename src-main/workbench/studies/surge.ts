import { sizeOf } from '@shared/server'
import { surgeName } from '@shared/studies/surge/present'
import { usesLog } from '@shared/studies/surge/schema'
import { formatSeconds } from '@shared/units'
import { defaultSelection } from '@shared/workload'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { Study } from '../study'
import { tuningWarning } from './capacity-model'

export const surgeStudy: Study<'surge'> = {
  title: 'Follow a surge',
  async run(context, given) {
    const { traffic, changes, meanService } = given
    const selection = usesLog(given) ? (given.workload ?? defaultSelection) : undefined
    const settings = { ...given, workload: selection }
    const ids = [traffic, ...changes].flatMap((part) => (part.kind === 'model' ? [part.modelId] : []))
    const saved = await Promise.all(ids.map((id) => context.item(id, 'model')))
    const models = Object.fromEntries(saved.map(({ id, result }) => [id, result]))
    const log =
      selection &&
      (await (meanService === undefined ? serverWorkload(context, selection) : context.workload(selection)))
    const result = await context.task('studySurge', { settings, models, workload: log?.ref }, context.report)
    const replaced = log?.info.service.scaleKnown && meanService !== undefined && meanService !== log.info.service.mean
    if (replaced)
      result.warnings.unshift(
        `Two mean service times were given: ${formatSeconds(meanService)} was used, not the workload's ${formatSeconds(log.info.service.mean)}.`,
      )
    if (log) result.warnings.unshift(...unusedLimitWarning(log))
    const workers = result.server ? sizeOf(result.server.limit) : (settings.workers ?? 1)
    const tuned = result.server ? [] : saved.filter((model) => !model.result.workload.server)
    result.warnings.push(...new Set(tuned.flatMap((model) => tuningWarning(model, workers))))
    return { name: surgeName(settings, result), settings: { ...settings, workers }, result }
  },
}
