/** Learns the server from the rows of a trace. */
import type { KnownServer, LearnedServer } from '@shared/learned-server'
import { nodesOf, type TraceColumns, type TraceSummary } from '@shared/trace'
import { learnServer } from '../../server/learn'
import type { ServerLog } from '../../server/log'

/** Some rows of a trace, and the summary of all of it. */
export interface TraceRows {
  columns: TraceColumns
  summary: TraceSummary
}

/** The rows as the learner and the predictor take them. A trace without durations gives a log with none. */
export function serverLogOf({ columns, summary }: TraceRows): ServerLog {
  return {
    arrivals: columns.times,
    durations: columns.durations ?? [],
    endpoints: columns.endpoints,
    nodes: nodesOf({ summary, columns }).column,
    statuses: columns.statuses,
    timestampResolution: summary.clock?.tick,
    durationResolution: summary.durationTick ?? undefined,
  }
}

export function studyServer(input: { rows: TraceRows; known?: KnownServer; seed: number }): LearnedServer {
  return learnServer(serverLogOf(input.rows), input.known, input.seed)
}
