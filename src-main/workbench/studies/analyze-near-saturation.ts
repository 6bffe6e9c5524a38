import { saturationLoads as loads } from '@shared/accuracy'
import type { Process } from '@shared/distributions'
import { Cancelled } from '@shared/refusal'
import type { NearSaturation } from '@shared/studies/analyze/schema'
import { meanServiceAt, type WorkloadInfo } from '@shared/workload'
import type { ResponsePoint } from '../../engine/queues/model-curves'
import { inSecondsAt, replayCurves } from '../../engine/studies/analyze/curves'
import type { StudyContext } from '../study-context'
import type { TailRequest } from './analyze-queue-tails'

/** Continues an analysis' curves towards saturation: on the workload's learned server, or else at one worker. */
export async function nearSaturation(
  context: StudyContext,
  info: WorkloadInfo,
  { workload, service: { law: service }, models, seed }: Omit<TailRequest, 'load'>,
): Promise<NearSaturation> {
  const learned = info.server
  const curveOf = (arrival: Process): Promise<ResponsePoint[]> =>
    learned
      ? context.task('modelOnServer', { workload, learned, arrival, service, loads, seed })
      : Promise.all(loads.map((load) => context.task('responseAtLoad', { arrival, service, load })))
  const [sweep, solved] = await Promise.all([
    learned
      ? context.task('serverSweep', { workload, learned, loads, seed })
      : context.task('replaySweep', { workload, loads, seed }),
    Promise.allSettled(models.map(({ arrival }) => curveOf(arrival))),
  ])
  if (context.signal.aborted) throw new Cancelled()
  const inSeconds = inSecondsAt(info, loads)
  return {
    loads,
    meanService: loads.map((load) => meanServiceAt(info, load)),
    replay: replayCurves(sweep, inSeconds),
    models: solved.flatMap((outcome, k) =>
      outcome.status === 'fulfilled' && outcome.value.every(({ mean, p99 }) => Number.isFinite(mean + p99))
        ? {
            name: models[k].name,
            meanResponse: inSeconds(outcome.value, ({ mean }) => mean),
            p99: inSeconds(outcome.value, ({ p99 }) => p99),
          }
        : [],
    ),
  }
}
