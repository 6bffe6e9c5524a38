/** The rows that an overview is made from: a time range of a trace, less what a filter leaves out. */
import { requestKinds, statusClasses, type OverviewFilter } from '@shared/overview'
import { nodeNames, nodesOf, noNode, type Column } from '@shared/trace'
import { inBlocks, type Grouping } from '../../statistics/grouped-latency'
import type { NamedTrace } from '../../workload/workload'
import { failed } from './request-kinds'

/** The kind of a row that a filter left out but did not remove. Its duration and wait are NaN. */
export const leftOut = requestKinds.length

export interface Rows {
  times: Float64Array
  /** Indices into `requestKinds`, or `leftOut`. */
  kinds: Uint8Array
  durations?: Float32Array
  waits?: Float32Array
  endpoints?: Uint8Array
  nodes?: Uint16Array
  statuses?: Uint16Array
}

type Trace = Omit<NamedTrace, 'name'>

export function rowsOf(trace: Trace, kinds: Uint8Array): Rows {
  const { times, durations, waits, endpoints, statuses } = trace.columns
  return { times, kinds, durations, waits: durations && waits, endpoints, statuses, nodes: nodesOf(trace).column }
}

const mapColumns = (rows: Rows, change: (column: Column) => Column): Rows =>
  Object.entries(rows).reduce((all, [name, column]) => ({ ...all, [name]: column && change(column) }), rows)

export const sliceRows = (rows: Rows, from: number, to?: number): Rows =>
  mapColumns(rows, (column) => column.subarray(from, to))

const identity = Uint16Array.from({ length: 256 }, (_, code) => code)
const classOfStatus = Uint16Array.from({ length: 600 }, (_, status) => Math.floor(status / 100))

/** How the rows divide by each field of a filter; undefined where the log lacks the column. */
export function groupingsOf(
  { kinds, endpoints, nodes, statuses }: Rows,
  summary: Trace['summary'],
): Record<keyof OverviewFilter, Grouping | undefined> {
  const nodeCount = nodeNames(summary).length
  const ofNode = new Uint16Array(noNode + 1).fill(nodeCount)
  for (let node = 0; node < nodeCount; node++) ofNode[node] = node
  return {
    endpoint: endpoints && { codes: endpoints, groupOf: identity, count: summary.endpoints?.length ?? 256 },
    node: nodes && { codes: nodes, groupOf: ofNode, count: nodeCount + 1 },
    statusClass: statuses && { codes: statuses, groupOf: classOfStatus, count: statusClasses.length },
    requestKind: { codes: kinds, groupOf: identity, count: leftOut + 1 },
  }
}

/** The loop is written out for each type of column, since V8 is slow where one loop meets many. */
function picked(column: Column, places: Uint32Array): Column {
  const copy = new (column.constructor as new (length: number) => Column)(places.length)
  if (column instanceof Float64Array) for (let k = 0; k < places.length; k++) copy[k] = column[places[k]]
  else if (column instanceof Float32Array) for (let k = 0; k < places.length; k++) copy[k] = column[places[k]]
  else for (let k = 0; k < places.length; k++) copy[k] = column[places[k]]
  return copy
}

/** The rows with all but those at `places` marked as left out. */
function masked(rows: Rows, places: Uint32Array): Rows {
  const [kinds, durations, waits] = [rows.kinds.slice(), rows.durations?.slice(), rows.waits?.slice()]
  inBlocks(places.length + 1, (from, to) => {
    for (let k = from; k < to; k++) {
      const end = k < places.length ? places[k] : kinds.length
      for (let row = k > 0 ? places[k - 1] + 1 : 0; row < end; row++) {
        kinds[row] = leftOut
        if (durations) durations[row] = NaN
        if (waits) waits[row] = NaN
      }
    }
  })
  return { ...rows, kinds, durations, waits }
}

/** If more than this share of the rows pass, marking the others is quicker than copying those. */
const maxShareCopied = 0.5

/** The rows that pass a filter. Others may remain among them, as `leftOut`. */
export function filterRows(rows: Rows, summary: Trace['summary'], filter: OverviewFilter): Rows {
  const groupings = groupingsOf(rows, summary)
  const tests = [
    { grouping: groupings.endpoint, group: filter.endpoint },
    { grouping: groupings.node, group: filter.node },
    { grouping: groupings.statusClass, group: filter.statusClass && statusClasses.indexOf(filter.statusClass) },
    { grouping: groupings.requestKind, group: filter.requestKind && requestKinds.indexOf(filter.requestKind) },
  ].filter(({ group }) => group !== undefined)
  if (tests.length === 0) return rows
  const places = new Uint32Array(rows.times.length)
  let length = places.length
  for (const [index, { grouping, group }] of tests.entries()) {
    if (!grouping) return sliceRows(rows, 0, 0)
    const { codes, groupOf } = grouping
    let passed = 0
    inBlocks(length, (from, to) => {
      let count = passed
      for (let k = from; k < to; k++) {
        // Counted without a branch, which would often be mispredicted.
        const row = (places[count] = index === 0 ? k : places[k])
        count += +(groupOf[codes[row]] === group)
      }
      passed = count
    })
    length = passed
  }
  if (length === places.length) return rows
  const passing = places.subarray(0, length)
  return length > maxShareCopied * places.length
    ? masked(rows, passing)
    : mapColumns(rows, (column) => picked(column, passing))
}

/** How many of the rows were not left out, and how many of those failed. */
export function countRows(kinds: Uint8Array): { requests: number; errors: number } {
  const counts = { requests: 0, errors: 0 }
  inBlocks(kinds.length, (from, to) => {
    const [absent, error] = [leftOut, failed]
    let requests = 0
    let errors = 0
    for (let k = from; k < to; k++) {
      requests += +(kinds[k] !== absent)
      errors += +(kinds[k] === error)
    }
    counts.requests += requests
    counts.errors += errors
  })
  return counts
}
