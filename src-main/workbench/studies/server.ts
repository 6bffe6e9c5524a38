import { progressWithin } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { summaryOf } from '@shared/studies/server/summary'
import type { TraceSummary } from '@shared/trace'
import { counted } from '@shared/wording'
import type { WorkloadSelection } from '@shared/workload'
import type { Draft } from '../draft'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext, WorkloadHandle } from '../study-context'

function durationRemedy(format: string): string {
  if (['clf', 'log-format', 'pattern'].includes(format))
    return "add $request_time to nginx's log_format, or %D to Apache's LogFormat"
  if (format === 'w3c') return 'add the field time-taken to the log'
  if (format === 'csv' || format === 'jsonl')
    return 'name the column that holds them (--column duration=NAME), or log one (nginx: $request_time)'
  return 'use an access log with a duration on each line (nginx: $request_time, Apache: %D)'
}

/** The learner itself refuses a trace that has enough requests but too few durations. */
function refuseThinLog({ has, format, records }: TraceSummary): void {
  if (!has.durations)
    throw new Refusal(
      `The server is learned from the requests' durations, and this log has none; ${durationRemedy(format)}.`,
    )
  if (records <= 30)
    throw new Refusal(
      `A server cannot be learned from ${counted(records, 'request')}; give a log of a few thousand successive lines.`,
    )
}

/** The study's answer, for a runner that saves it or builds on it. The handle is that of `serverWorkload`. */
export async function serverDraft(
  context: StudyContext,
  selection: WorkloadSelection,
  { ref, withColumns: rows, info, summary }: WorkloadHandle,
): Promise<Draft<'server'>> {
  const learned = info.server
  if (!learned) throw new Refusal(ref.warning)
  const outlook = await context.memoizedTask('serverOutlook', { rows, learned, seed: selection.seed })
  const { traceName: name, traceStart, traceZone, nodeName, window, peakHourRate } = info
  const log = {
    name,
    traceStart,
    traceZone,
    nodeName,
    window,
    peakHourRate,
    node: selection.node ?? null,
    warnings: summary.warnings,
  }
  const known = selection.server ?? {}
  const isCorrected = Object.values(known).some((value) => value !== undefined)
  return {
    name: `Server of ${info.traceName}${isCorrected ? ', corrected' : ''}`,
    settings: { workload: selection },
    result: { ...summaryOf(learned), learned, known, ...outlook, log },
  }
}

export const serverStudy: Study<'server'> = {
  title: 'Learn the server',
  async run(context, { workload }) {
    const selection: WorkloadSelection = { ...workload, service: { kind: 'auto' } }
    refuseThinLog((await context.trace(selection.traceId)).summary)
    const handle = await serverWorkload(context, selection, { learning: progressWithin(context.report, 0, 0.75) })
    context.report({ stage: 'Predicting latency', fraction: 0.75 })
    return serverDraft(context, selection, handle)
  },
}
