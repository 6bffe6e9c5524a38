import { Refusal } from '@shared/refusal'
import { summaryOf } from '@shared/studies/server/summary'
import type { TraceSummary } from '@shared/trace'
import type { WorkloadSelection } from '@shared/workload'
import type { Draft } from '../draft'
import { serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'

/** By format, what adds durations to a log. */
const durationSettings: Record<string, string> = {
  w3c: 'add the field time-taken to the log',
  csv: 'name the column that holds them (--column duration=NAME), or log one (nginx: $request_time)',
  jsonl: 'name the field that holds them (--column duration=NAME), or log one (nginx: $request_time)',
  numbers: "use the server's access log, with a duration on each line (nginx: $request_time, Apache: %D)",
  pcap: "use the server's access log, with a duration on each line (nginx: $request_time, Apache: %D)",
}

function refuseWithoutDurations({ has, format }: TraceSummary): void {
  if (has.durations) return
  const remedy =
    durationSettings[format.replace('pcapng', 'pcap')] ??
    "add $request_time to nginx's log_format, or %D to Apache's LogFormat"
  throw new Refusal(`The server is learned from the requests' durations, and this log has none; ${remedy}.`)
}

/** The study's answer, for a runner that saves it or builds on it. */
export async function serverDraft(context: StudyContext, given: WorkloadSelection): Promise<Draft<'server'>> {
  const selection: WorkloadSelection = { ...given, service: { kind: 'auto' } }
  refuseWithoutDurations((await context.trace(selection.traceId)).summary)
  const { ref, withColumns: rows, info, summary } = await serverWorkload(context, selection)
  const learned = info.server
  if (!learned) throw new Refusal(ref.warning)
  context.report({ stage: 'Predicting latency', fraction: 0.6 })
  const outlook = await context.memoizedTask('serverOutlook', { rows, learned, seed: selection.seed })
  const log = { name: info.traceName, window: info.window, node: selection.node ?? null, warnings: summary.warnings }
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
  run: (context, { workload }) => serverDraft(context, workload),
}
