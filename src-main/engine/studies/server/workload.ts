/** A workload on a learned server: each request's service time is its own work, recovered from its duration. */
import type { StudiedServer } from '@shared/learned-server'
import { infoOnServer, workDescription } from '@shared/studies/server/info'
import { nodesOf } from '@shared/trace'
import type { Workload, WorkloadSelection } from '@shared/workload'
import { gather, rowsWhere } from '../../server/log'
import { requestsFor } from '../../server/recover'
import { mean, scv } from '../../statistics/moments'
import { assembleWorkload, interarrivalTimes, type NamedTrace, type SelectedRows } from '../../workload/workload'
import { serverLogOf } from './learn'

/** Requests that never reach the limit, such as long-lived connections and the proxy's own answers, are left out. */
export function learnedWorkload(
  trace: NamedTrace,
  selection: WorkloadSelection,
  rows: SelectedRows,
  server: StudiedServer,
): Workload {
  const { columns } = rows
  const { work, outside, passes } = requestsFor(server, serverLogOf({ columns, summary: trace.summary }))
  const passing = rowsWhere(passes.length, (row) => passes[row] === 1)
  // The first request only marks the time that the first interarrival time counts from.
  const requests = passing.subarray(1)
  const times = gather(columns.times, passing, new Float64Array(passing.length))
  const service = gather(work, requests, new Float64Array(requests.length))
  const codes = (column?: Uint8Array): Uint8Array | undefined =>
    column && gather(column, requests, new Uint8Array(requests.length))
  const nodes = nodesOf({ summary: trace.summary, columns }).column
  const description = workDescription(server)
  const workload = assembleWorkload(
    trace,
    selection,
    {
      ...rows,
      columns: { times, classes: columns.classes && gather(columns.classes, passing, new Uint8Array(passing.length)) },
      gaps: interarrivalTimes({ times }),
    },
    {
      times: service,
      info: { description, mean: mean(service), scv: scv(service), scaleKnown: true, law: null },
      warnings: [],
    },
  )
  return {
    ...workload,
    outside: gather(outside, requests, new Float64Array(requests.length)),
    endpoints: codes(columns.endpoints),
    nodes: nodes && gather(nodes, requests, new Uint16Array(requests.length)),
    info: infoOnServer(workload.info, trace.summary, server, selection.server),
  }
}
