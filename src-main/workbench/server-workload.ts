/** The workload of a study that runs on the user's own server wherever the log can show it. */
import { progressWithin } from '@shared/progress'
import { learnsServer } from '@shared/selection'
import type { FitOptions } from '@shared/studies/fit/schema'
import { infoOnServer } from '@shared/studies/server/info'
import { unusedLimitSentence } from '@shared/studies/server/wording'
import type { WorkloadInfo, WorkloadSelection } from '@shared/workload'
import type { WorkloadRef } from '../jobs/references'
import type { StudyContext, WorkloadHandle } from './study-context'

/**
 * As `context.workload`, but with `info.server` and each request's own work when `learnsServer` holds. The window
 * "auto" is then the whole log, so that today's latency is what the whole log measured: a replay needs no steady rate.
 * With `steady`, for fitting traffic models, the requests are still those of the proposed steady period. If the durations
 * are too few to learn from, the workload is that of a log without them, with a warning and no `info.server`. With
 * `rowsOnly`, for a study that replays only some rows, `info` has the server but no request's work is recovered.
 */
export async function serverWorkload(
  context: StudyContext,
  selection: WorkloadSelection,
  { steady = false, rowsOnly = false, learning = progressWithin(context.report, 0, 0) } = {},
): Promise<WorkloadHandle> {
  const { summary } = await context.trace(selection.traceId)
  if (!learnsServer(summary, selection)) return context.workload(selection)
  const { traceId, server: known, ...rest } = selection
  const window = selection.window === 'auto' ? 'all' : selection.window
  const plain = await context.workload({ ...rest, traceId, window })
  learning({ stage: 'Learning the server', fraction: 0 })
  const warning = await context.memoizedTask('whyNoServer', { rows: plain.withColumns })
  if (warning) return handleOf({ ...plain.ref, selection: rest, warning })
  const server = await context.memoizedTask(
    'studyServer',
    { rows: plain.withColumns, known, seed: selection.seed },
    learning,
  )
  if (rowsOnly) return { ...plain, info: infoOnServer(plain.info, summary, server, known) }
  return handleOf({ ...plain.ref, selection: { ...rest, server: known, ...(steady ? {} : { window }) }, server })

  async function handleOf(ref: WorkloadRef): Promise<WorkloadHandle> {
    const info = await context.memoizedTask('describeWorkload', ref)
    return { ref, withColumns: { ...ref, refersTo: 'columns' }, info, summary }
  }
}

/** Workers that are given for a limit that the log does not show are what the server has, so it is learned round them. */
export async function withGivenWorkers(
  context: StudyContext,
  selection: WorkloadSelection,
  log: WorkloadHandle,
  size?: number,
  options?: Parameters<typeof serverWorkload>[2],
): Promise<WorkloadHandle> {
  const bound = log.info.server?.bound
  // A pool that the log does not rule out made no request wait, so there is nothing more to learn.
  if (!size || !bound || bound.inFlight === null || size >= bound.plausibleWorkers[0]) return log
  return serverWorkload(context, { ...selection, server: { kind: 'pool', ...selection.server, size } }, options)
}

/** The first-come workers that traffic models are fitted for and checked on. It is 1 where the server is learned. */
export function givenWorkers({ server }: WorkloadSelection, { workers }: FitOptions, info: WorkloadInfo): number {
  return info.server ? 1 : (workers ?? ((server?.kind ?? 'pool') === 'pool' ? server?.size : undefined) ?? 1)
}

/** For a study that takes `givenWorkers`: says so if the user described a limit of another kind. */
export function unusedLimitKindWarning({ server }: WorkloadSelection, info: WorkloadInfo): string[] {
  if (info.server || (server?.kind ?? 'pool') === 'pool') return []
  return [
    'This answer is for first-come workers. The cores or the stage that you gave are used only when the service times are learned from durations in the log.',
  ]
}

/** For a study that runs at one worker unless the server is learned: says so if the user described another server. */
export function unusedServerWarning({ server }: WorkloadSelection, info: WorkloadInfo): string[] {
  if (info.server || (server?.kind ?? server?.size) === undefined) return []
  return [
    'This answer is for one worker. The workers or cores that you gave are used only when the service times are learned from durations in the log.',
  ]
}

/** For a study with its own number of workers: says so if the user described a server that it cannot use. */
export function unusedLimitWarning({ ref: { selection }, info }: WorkloadHandle): string[] {
  if (info.server || (selection.server?.kind ?? selection.server?.size) === undefined) return []
  return [unusedLimitSentence]
}
