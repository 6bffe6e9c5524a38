import { surgeName } from '@shared/studies/surge/present'
import { defaultSelection } from '@shared/workload'
import type { Study } from '../study'

export const surgeStudy: Study<'surge'> = {
  title: 'Follow a surge',
  async run(context, given) {
    const { traffic, changes } = given
    const settings = { ...given, workload: traffic.kind === 'trace' ? (given.workload ?? defaultSelection) : undefined }
    const ids = [traffic, ...changes].flatMap((part) => (part.kind === 'model' ? [part.modelId] : []))
    const models = Object.fromEntries(
      (await Promise.all(ids.map((id) => context.item(id, 'model')))).map(({ id, result }) => [id, result]),
    )
    const workload = settings.workload && (await context.workload(settings.workload)).ref
    const result = await context.task('studySurge', { settings, models, workload }, context.report)
    return { name: surgeName(settings), settings, result }
  },
}
