import { Refusal } from '@shared/refusal'
import type { Study } from '../study'

export const likelihoodStudy: Study<'likelihood'> = {
  title: 'Score models on a trace',
  async run(context, { workload: selection, modelIds, given }) {
    if (modelIds.length + given.length === 0) throw new Refusal('There is nothing to score; choose at least one model.')
    const { ref: workload, info } = await context.workload(selection)
    if (info.countInterval)
      throw new Refusal(
        'This trace has only counts, so it has no interarrival times to score a model on; choose a log with a time for each request.',
      )
    const saved = await Promise.all(modelIds.map((id) => context.item(id, 'model')))
    const candidates = [
      ...saved.map(({ id, name, result }) => ({ name, itemId: id, arrival: result.model })),
      ...given.map((model) => ({ ...model, itemId: 0 })),
    ]
    let done = 0
    const models = await Promise.all(
      candidates.map(async ({ name, itemId, arrival }) => {
        const score = await context.memoizedTask('scoreModel', { workload, arrival, name })
        context.report({ stage: 'Scoring the models', fraction: ++done / candidates.length })
        return { name, itemId, ...score }
      }),
    )
    const baseline = await context.task('poissonBaseline', workload)
    return { name: `Likelihood on ${info.traceName}`, result: { workload: info, ...baseline, models } }
  },
}
