import { surgeName } from '@shared/studies/surge/present'
import { defaultSelection } from '@shared/workload'
import type { Study } from '../study-context'

export const surgeStudy: Study<'surge'> = {
  title: 'Follow a surge',
  async run(context, given) {
    const { traffic, changes } = given
    const settings = { ...given, workload: traffic.kind === 'trace' ? (given.workload ?? defaultSelection) : undefined }
    const ids = [traffic, ...changes].flatMap((part) => (part.kind === 'model' ? [part.modelId] : []))
    const models = Object.fromEntries(ids.map((id) => [id, context.item(id, 'model').result]))
    const workload = settings.workload && (await context.workload(settings.workload))
    const result = await context.task('studySurge', { settings, models, workload }, context.report)
    return { name: surgeName(settings), settings, result }
  },
}
