import { readWindow } from '@shared/parse/moment'
import { valueOrRefuse } from '@shared/refusal'
import type { WorkloadSelection } from '@shared/workload'
import type { StudyContext } from './study-context'

/** Turns a window given by the clock into seconds from the first request, which is all that studies and projects know. */
export async function withWindowInSeconds<Settings extends object>(
  context: StudyContext,
  settings: Settings,
): Promise<Settings> {
  const { workload } = settings as { workload?: WorkloadSelection }
  if (!workload?.clockWindow) return settings
  const { clockWindow, ...rest } = workload
  const { summary } = await context.trace(workload.traceId)
  return { ...settings, workload: { ...rest, window: valueOrRefuse(readWindow(clockWindow, summary)) } }
}
