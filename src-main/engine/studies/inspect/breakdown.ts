/** The tables of an overview: its requests by endpoint, node, status class and kind. */
import { endpointLabel } from '@shared/endpoint-names'
import { requestKinds, statusClasses, type Breakdown, type Group } from '@shared/overview'
import { nodeNames, type TraceSummary } from '@shared/trace'
import { sum } from '../../linalg/vector'
import { asLogged, groupedLatency, inBlocks, type Grouping, type GroupLatency } from '../../statistics/grouped-latency'
import { failed } from './request-kinds'
import { groupingsOf, leftOut, type Rows } from './rows'

function tally(kinds: Uint8Array, { codes, groupOf }: Grouping, counts: Int32Array, from: number, to: number): void {
  const width = leftOut + 1
  for (let k = from; k < to; k++) counts[groupOf[codes[k]] * width + kinds[k]]++
}

function countsOf({ kinds }: Rows, grouping: Grouping): { requests: number; errors: number }[] {
  const width = leftOut + 1
  const counts = new Int32Array(grouping.count * width)
  inBlocks(kinds.length, (from, to) => tally(kinds, grouping, counts, from, to))
  return Array.from({ length: grouping.count }, (_, group) => ({
    requests: sum(counts.subarray(group * width, group * width + leftOut)),
    errors: counts[group * width + failed],
  }))
}

function meanWaitsOf(waits: Float32Array, { codes, groupOf, count }: Grouping): (number | null)[] {
  const totals = new Float64Array(count)
  const counts = new Int32Array(count)
  inBlocks(waits.length, (from, to) => {
    for (let k = from; k < to; k++) {
      if (!(waits[k] >= 0)) continue
      totals[groupOf[codes[k]]] += waits[k]
      counts[groupOf[codes[k]]]++
    }
  })
  return Array.from(totals, (total, group) => (counts[group] > 0 ? asLogged(total / counts[group]) : null))
}

const noLatency = { meanResponse: null, p50: null, p95: null, p99: null }

/** `all` is the latency of all the rows together. */
function groupsOf<Label extends { name: string }>(
  rows: Rows,
  all: GroupLatency | undefined,
  grouping: Grouping | undefined,
  labelOf: (group: number) => Label,
): (Group & Label)[] {
  if (!grouping) return []
  const counts = countsOf(rows, grouping)
  const isOneGroup = counts.filter(({ requests }) => requests > 0).length < 2
  const latencies = rows.durations && !isOneGroup ? groupedLatency(rows.durations, grouping) : undefined
  const meanWaits = rows.waits && meanWaitsOf(rows.waits, grouping)
  return counts.flatMap(({ requests, errors }, group) => {
    if (requests === 0) return []
    const own = latencies?.[group] ?? all
    return {
      ...labelOf(group),
      requests,
      ...(own?.latency ?? noLatency),
      errorShare: rows.statuses ? errors / requests : null,
      timeShare: own && all && all.total > 0 ? own.total / all.total : null,
      ...(meanWaits && { meanWait: meanWaits[group] }),
    }
  })
}

/** `seconds` is the time that the rows cover. */
export function breakdownFrom(rows: Rows, summary: TraceSummary, seconds: number, all?: GroupLatency): Breakdown {
  const by = groupingsOf(rows, summary)
  const names = nodeNames(summary)
  const kinds = groupsOf(rows, all, by.requestKind, (kind) => ({ name: requestKinds[kind] }))
  const requests = sum(kinds.map((kind) => kind.requests))
  const errors = kinds.find(({ name }) => name === 'failed')?.requests ?? 0
  return {
    requests,
    rate: seconds > 0 ? requests / seconds : null,
    errorShare: rows.statuses && requests > 0 ? errors / requests : null,
    endpoints: groupsOf(rows, all, by.endpoint, (endpoint) => ({ name: endpointLabel(endpoint), endpoint })),
    nodes: groupsOf(rows, all, by.node, (node) => ({ name: names[node] ?? 'No node', node })),
    statusClasses: groupsOf(rows, all, by.statusClass, (digit) => ({ name: statusClasses[digit] })),
    requestKinds: kinds,
  }
}
