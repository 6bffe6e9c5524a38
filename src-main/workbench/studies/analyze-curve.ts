/** A model's latency at each utilisation of an analysis, and the curves near saturation. */
import { reportLoads, saturationLoads } from '@shared/accuracy'
import { Cancelled } from '@shared/refusal'
import type { NearSaturation } from '@shared/studies/analyze/schema'
import { meanServiceAt, type WorkloadInfo } from '@shared/workload'
import { range } from '../../engine/linalg/vector'
import type { ResponsePoint } from '../../engine/queues/model-curves'
import { inSecondsAt, replayCurves } from '../../engine/studies/analyze/curves'
import type { SweepPoint } from '../../engine/studies/analyze/replay-sweep'
import type { TaskInput } from '../../jobs/tasks'
import type { StudyContext } from '../study-context'

/** A model, and the workload and server that it is checked on. */
export type ModelOnServer = Omit<TaskInput<'modelCurve'>, 'loads'>

/** Gives null where a task fails, unless the job was cancelled. */
export const orNull = <Value>(outcome: Promise<Value>): Promise<Value | null> =>
  outcome.catch((error: unknown) => {
    if (error instanceof Cancelled) throw error
    return null
  })

/** At `reportLoads`. The utilisations are dealt out over `parts` tasks, which changes no figure. */
export async function modelCurve(context: StudyContext, on: ModelOnServer, parts: number): Promise<ResponsePoint[]> {
  const dealt = await Promise.all(
    range(0, parts).map((part) =>
      context.task('modelCurve', { ...on, loads: reportLoads.filter((_, i) => i % parts === part) }),
    ),
  )
  return reportLoads.map((_, i) => dealt[i % parts][Math.floor(i / parts)])
}

/** At `saturationLoads`; null if the model's queue cannot be solved there. */
export async function curveNearSaturation(context: StudyContext, on: ModelOnServer): Promise<ResponsePoint[] | null> {
  const points = await orNull(context.task('modelCurve', { ...on, loads: saturationLoads }))
  return points?.every(({ mean, p99 }) => Number.isFinite(mean + p99)) ? points : null
}

/** `sweep` and each model's `beyond` line up with `saturationLoads`. */
export function nearSaturation(
  info: WorkloadInfo,
  workers: number,
  sweep: SweepPoint[],
  models: { name: string; beyond: ResponsePoint[] | null }[],
): NearSaturation {
  const inSeconds = inSecondsAt(info, saturationLoads, workers)
  return {
    loads: saturationLoads,
    meanService: saturationLoads.map((load) => meanServiceAt(info, load * workers)),
    replay: replayCurves(sweep, inSeconds),
    models: models.flatMap(({ name, beyond }) =>
      beyond
        ? { name, meanResponse: inSeconds(beyond, ({ mean }) => mean), p99: inSeconds(beyond, ({ p99 }) => p99) }
        : [],
    ),
  }
}
