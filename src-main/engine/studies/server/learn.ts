/** Learns the server from the rows of a trace. */
import type { KnownServer, StudiedServer } from '@shared/learned-server'
import { ignoreProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { holdsJobs, nodesOf, type TraceColumns, type TraceSummary } from '@shared/trace'
import { recognizeLoadTest } from '../../load-test/recognize'
import { learnServer } from '../../server/learn'
import { fatesOf, servedOf, type ServerLog } from '../../server/log'
import { closedLoadOf, closedReplay } from './closed'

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
    waits: columns.waits,
    areJobs: holdsJobs(summary),
    endpoints: columns.endpoints,
    classes: columns.classes,
    nodes: nodesOf({ summary, columns }).column,
    statuses: columns.statuses,
    timestampResolution: summary.clock?.tick,
    durationResolution: summary.durationTick ?? undefined,
    sampled: summary.sampled !== undefined,
  }
}

/** The sentence with which the learner would refuse these rows whatever the user knows; null if it takes them. */
export function whyNoServer({ rows }: { rows: TraceRows }): string | null {
  const log = serverLogOf(rows)
  try {
    servedOf(log, fatesOf(log))
    return null
  } catch (error) {
    if (error instanceof Refusal) return error.message
    throw error
  }
}

export function studyServer(
  input: { rows: TraceRows; known?: KnownServer; seed: number },
  report = ignoreProgress,
): StudiedServer {
  const { users: knownUsers, ...known } = input.known ?? {}
  const { columns, summary } = input.rows
  const log = serverLogOf(input.rows)
  const { users, userIds } = columns
  const test = recognizeLoadTest({ ...log, users, userIds, tick: summary.clock?.tick, knownUsers })
  const learned = learnServer({ ...log, closed: test.kind === 'closed' }, known, input.seed, report)
  if (test.kind === 'closed') {
    const closed = closedLoadOf(test, learned)
    const replay =
      learned.bound || closed.levels.length === 0 ? learned.replay : closedReplay(log, learned, closed, input.seed)
    const confidence = replay.agrees ? learned.confidence : 'low'
    return { ...learned, replay, confidence, closed, notClosed: null }
  }
  const lacksUsers = test.kind === 'open' && summary.loadGenerator && !users && !userIds && knownUsers === undefined
  const reason = 'The file does not say how many users it had; if their number was fixed, give it.'
  return { ...learned, closed: null, notClosed: lacksUsers ? { kind: 'unclear', reason } : test }
}
