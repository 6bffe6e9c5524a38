/** The tables of an overview. */
import { momentText, zoneName } from '../../clock'
import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import { breakdownOf, type Group, type Overview, type OverviewFilter, type RequestKind } from '../../overview'
import type { Cell, Table } from '../../presentation'
import { nodeNames, type TraceSummary } from '../../trace'
import { sentences } from '../../wording'
import { causeNames, causeText } from './overview-wording'

/** A table whose rows are groups of requests. `filters` has, for each row, the filter that leaves only that group. */
export interface GroupTable extends Table {
  field: keyof OverviewFilter
  filters: OverviewFilter[]
}

const kindNames: Record<RequestKind, string> = {
  ordinary: 'Ordinary',
  'health-check': 'Health checks',
  'long-lived': 'Long-lived connections',
  failed: 'Failed',
}
const statusName = (name: string): string => (name === 'none' ? 'No status' : name)

/** What a filter leaves, in a few words for each of its fields. */
export function filterLabels(
  { endpoint, node, statusClass, requestKind }: OverviewFilter,
  trace: TraceSummary,
  names?: EndpointNames,
): { field: keyof OverviewFilter; label: string }[] {
  const labels = {
    endpoint: endpoint !== undefined && endpointLabel(endpoint, names),
    node: node !== undefined && (nodeNames(trace)[node] ?? 'No node'),
    statusClass: statusClass && statusName(statusClass),
    requestKind: requestKind && kindNames[requestKind],
  }
  return (Object.keys(labels) as (keyof OverviewFilter)[]).flatMap((field) =>
    sentences(labels[field]).map((label) => ({ field, label })),
  )
}

type GroupColumn = Table['columns'][number] & { cell(group: Group): Cell }

function groupColumns(result: Overview): GroupColumn[] {
  const { requests, errorShare } = breakdownOf(result)
  const of = (label: string, unit: GroupColumn['unit'], key: Exclude<keyof Group, 'name'>): GroupColumn => ({
    label,
    unit,
    cell: (group) => group[key] ?? null,
  })
  const share: GroupColumn = { label: 'Share', unit: 'percent', cell: (group) => group.requests / requests }
  const latency = [
    of('Share of time', 'percent', 'timeShare'),
    of('Mean', 'seconds', 'meanResponse'),
    ...(result.measured?.split ? [of('Mean wait', 'seconds', 'meanWait')] : []),
    ...(['p50', 'p95', 'p99'] as const).map((level) => of(level, 'seconds', level)),
  ]
  return [
    of('Requests', 'count', 'requests'),
    ...(result.measured ? latency : [share]),
    ...(errorShare === null ? [] : [of('Errors', 'percent', 'errorShare')]),
  ]
}

/** Endpoints, by falling share of the total time; then nodes, status classes and kinds. One may have no rows. */
export function groupTables(result: Overview, names?: EndpointNames): GroupTable[] {
  const { endpoints, nodes, statusClasses, requestKinds } = breakdownOf(result)
  const columns = groupColumns(result)
  function table<Each extends Group>(
    [title, label]: [title: string, label: string],
    field: keyof OverviewFilter,
    groups: Each[],
    rowOf: (group: Each) => [name: string, value: string | number],
  ): GroupTable {
    return {
      title,
      field,
      columns: [{ label }, ...columns.map((column) => ({ label: column.label, unit: column.unit }))],
      rows: groups.map((group) => [rowOf(group)[0], ...columns.map(({ cell }) => cell(group))]),
      filters: groups.map((group) => ({ [field]: rowOf(group)[1] })),
    }
  }
  const byTime = endpoints.toSorted((a, b) => (b.timeShare ?? 0) - (a.timeShare ?? 0) || b.requests - a.requests)
  return [
    table(['Endpoints', 'Endpoint'], 'endpoint', byTime, ({ endpoint }) => [endpointLabel(endpoint, names), endpoint]),
    table(['Nodes', 'Node'], 'node', nodes, ({ name, node }) => [name, node]),
    table(['Status classes', 'Status'], 'statusClass', statusClasses, ({ name }) => [statusName(name), name]),
    table(['Kinds of request', 'Kind'], 'requestKind', requestKinds, ({ name }) => [kindNames[name], name]),
  ]
}

/** Its rows line up with `measured.slowPeriods`. */
export function slowPeriodsTable({ measured, overview: { clock } }: Overview, names?: EndpointNames): Table {
  return {
    title: 'Slow periods',
    columns: [
      { label: clock ? `From (${zoneName(clock)})` : 'From' },
      { label: 'Length', unit: 'seconds' },
      { label: 'Mean latency', unit: 'seconds' },
      { label: 'Times the rest', unit: 'number' },
      { label: 'Cause' },
    ],
    rows: (measured?.slowPeriods ?? []).map((period) => [
      momentText(clock, period.start),
      period.end - period.start,
      period.meanResponse,
      Number(period.factor.toPrecision(2)),
      `${causeNames[period.cause]}: ${causeText(period, names)}`,
    ]),
  }
}
