import type { Process } from '@shared/distributions'
import { Cancelled } from '@shared/refusal'
import type { QueueTails } from '@shared/studies/analyze/schema'
import type { ServiceFit } from '@shared/studies/fit/schema'
import type { WorkloadRef } from '../../jobs/references'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'

export interface TailRequest {
  workload: WorkloadRef
  service: ServiceFit
  models: { name: string; arrival: Process }[]
  load: number
  seed: number
}

/** On the workload's learned server, or else at one worker. A model whose queue cannot be solved is left out. */
export async function queueTails(
  context: StudyContext,
  { workload, service, models, load, seed }: TailRequest,
): Promise<QueueTails> {
  const learned = workload.server
  const { lengths, tail } = await (learned
    ? context.task('serverTail', { workload, learned, load, seed })
    : context.task('replayTail', { workload, load, seed }))
  const solved = await Promise.allSettled(
    models.map(async ({ name, arrival }) => ({
      name,
      ...(await (learned
        ? context.task('modelTailOnServer', { workload, learned, arrival, load, lengths, seed })
        : context.task('queueTailAtLoad', { arrival, service: service.law, load, lengths }))),
    })),
  )
  if (context.signal.aborted) throw new Cancelled()
  return {
    load,
    lengths,
    replay: tail,
    models: solved.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : [])),
  }
}

export const queueTailsStudy: Study<'queue-tails'> = {
  title: 'Compare queue lengths',
  transient: true,
  async run(context, { comparisonId, load }) {
    const { settings, result } = await context.item(comparisonId, 'comparison')
    const { ref } = await context.workload(settings.workload)
    const workload = { ...ref, server: result.workload.server }
    const models = await Promise.all(
      result.models
        .filter(({ itemId }) => context.has(itemId))
        .map(async ({ name, itemId }) => ({
          name,
          arrival: (await context.item(itemId, 'model')).result.model,
        })),
    )
    return {
      name: 'Queue lengths',
      result: await queueTails(context, {
        workload,
        service: result.service,
        models,
        load,
        seed: settings.options.seed,
      }),
    }
  },
}
