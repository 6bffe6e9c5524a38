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

/** Marks the rows from `from` to before `to` that are of another group than `group`. Gives how many it left. */
function mark(kinds: Uint8Array, { codes, groupOf }: Grouping, group: number, from: number, to: number): number {
  const absent = leftOut
  let left = 0
  for (let k = from; k < to; k++) {
    // Without a branch, which would often be mispredicted.
    const fails = +(groupOf[codes[k]] !== group)
    const kind = (kinds[k] += fails * (absent - kinds[k]))
    left += +(kind !== absent)
  }
  return left
}

/** Appends the places of the rows that are not marked to the first `count` of `places`. Gives the new count. */
function listUnmarked(kinds: Uint8Array, places: Uint32Array, count: number, from: number, to: number): number {
  const absent = leftOut
  for (let k = from; k < to; k++) {
    places[count] = k
    count += +(kinds[k] !== absent)
  }
  return count
}

function blankMarked(kinds: Uint8Array, values: Float32Array, from: number, to: number): void {
  const absent = leftOut
  for (let k = from; k < to; k++) if (kinds[k] === absent) values[k] = NaN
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
  const kinds = rows.kinds.slice()
  let passing = 0
  for (const { grouping, group = 0 } of tests) {
    if (!grouping) return sliceRows(rows, 0, 0)
    passing = 0
    inBlocks(kinds.length, (from, to) => (passing += mark(kinds, grouping, group, from, to)))
  }
  if (passing === kinds.length) return rows
  if (passing > maxShareCopied * kinds.length) {
    const [durations, waits] = [rows.durations?.slice(), rows.waits?.slice()]
    for (const values of [durations, waits])
      if (values) inBlocks(kinds.length, (from, to) => blankMarked(kinds, values, from, to))
    return { ...rows, kinds, durations, waits }
  }
  // The spare place takes the writes that follow the last row that passes.
  const places = new Uint32Array(passing + 1)
  let count = 0
  inBlocks(kinds.length, (from, to) => (count = listUnmarked(kinds, places, count, from, to)))
  return mapColumns(rows, (column) => picked(column, places.subarray(0, passing)))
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
