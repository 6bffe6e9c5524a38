import type { Study } from '../study'
import { orNull } from './analyze-curve'

/** A saved analysis' queue-length tails at another utilisation. A model whose queue cannot be solved is left out. */
export const queueTailsStudy: Study<'queue-tails'> = {
  title: 'Compare queue lengths',
  transient: true,
  async run(context, { comparisonId, load }) {
    const { settings, result } = await context.item(comparisonId, 'comparison')
    const { ref } = await context.workload(settings.workload)
    const learned = result.workload.server
    const on = { workload: { ...ref, server: learned }, learned, workers: result.workers, seed: settings.options.seed }
    const { lengths, tail } = await context.task('replayedTail', { ...on, load })
    const models = await Promise.all(
      result.models
        .filter(({ itemId }) => context.has(itemId))
        .map(async ({ name, itemId, marked: usesMarks }) => {
          const { spec, model, marked } = (await context.item(itemId, 'model')).result
          const request = {
            ...on,
            fit: { spec, model, marked: usesMarks ? marked : undefined },
            service: result.service.law,
            load,
            lengths,
          }
          const found = await orNull(context.task('modelTail', request))
          return found ? [{ name, ...found }] : []
        }),
    )
    return { name: 'Queue lengths', result: { load, lengths, replay: tail, models: models.flat() } }
  },
}
