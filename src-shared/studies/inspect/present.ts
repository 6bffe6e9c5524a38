import type { Item } from '..'
import type { Chart, Point } from '../../charts/chart'
import { clockOf, zoneName } from '../../clock'
import type { EndpointNames } from '../../endpoint-names'
import { emptyPresentation, factsTable, type Presentation, type Table } from '../../presentation'
import type { TraceSummary } from '../../trace'
import type { Activity, TimeRange, Timeline, WindowProfile } from '../../trace-profile'
import { formatCount, formatSeconds, formatValue } from '../../units'
import { describeMoment, describeWindow, wholeWindow, windowWarnings, zonedMoment } from '../../windows'
import { counted } from '../../wording'
import { presentOverview } from './overview'
import { presentProfile } from './profile'

function rateChart(title: string, trace: TraceSummary, { start, end, slot, counts }: Timeline): Chart {
  const points = counts.map((count, k): Point => {
    const width = Math.min(slot, end - start - k * slot)
    return [start + k * slot + width / 2, count / width]
  })
  const clock = clockOf(trace)
  const time = clock ? { label: `Time (${zoneName(clock)})`, clock } : { label: 'Time from the start' }
  return {
    title,
    caption: `Requests in slots of ${formatSeconds(slot)}.`,
    x: { ...time, unit: 'seconds', min: start, max: end },
    y: { label: 'Requests a second', unit: 'rate', min: 0 },
    series: [{ name: 'Rate', points, style: 'area', colour: 0 }],
  }
}

/** Shades `window`, or else the proposed one. */
export function timelineChart(trace: TraceSummary, activity: Activity, window?: TimeRange | null): Chart {
  const chart = rateChart('Rate over time', trace, activity)
  const levels = activity.periods.flatMap(({ start, end, requests }) =>
    [start, end, end].map((time, k): Point => [time, k < 2 ? requests / (end - start) : null]),
  )
  const shaded = window === undefined ? activity.proposed : window
  const label = window ? 'Window' : 'Proposed'
  // Shading a few pixels wide would not be seen.
  const isSliver = shaded && shaded.end - shaded.start < activity.end / 200
  return {
    ...chart,
    marks: isSliver ? [{ axis: 'x', value: (shaded.start + shaded.end) / 2, label }] : [],
    series: [...chart.series, { name: 'Steady periods', points: levels, colour: 'ink' }],
    spans: shaded && !isSliver ? [{ from: shaded.start, to: shaded.end, label, colour: 1 }] : [],
  }
}

const shownPeriods = 8

function periodsTable(trace: TraceSummary, { periods, proposed }: Activity): Table {
  const edge = (time: number): number => Number(time.toFixed(trace.span > 1000 ? 0 : 3))
  const largest = periods.toSorted((a, b) => b.requests - a.requests).slice(0, shownPeriods)
  const shown = periods.filter((period) => largest.includes(period) || period.start === proposed?.start)
  return {
    title: 'Steady periods',
    caption: shown.length < periods.length ? `The largest of ${formatCount(periods.length)}.` : undefined,
    columns: [
      { label: trace.start ? `From (${zoneName(trace)})` : 'From' },
      { label: 'Length', unit: 'seconds' },
      { label: 'Requests', unit: 'count' },
      { label: 'Throughput', unit: 'rate' },
      { label: 'As a window, in seconds' },
    ],
    rows: shown.map(({ start, end, requests }) => [
      describeMoment(trace, start),
      end - start,
      requests,
      requests / (end - start),
      `${edge(start)}..${edge(end)}${start === proposed?.start ? ' (proposed)' : ''}`,
    ]),
  }
}

function groupTable(title: string, label: string, groups: TraceSummary['nodes'], total: number): Table[] {
  const columns: Table['columns'] = [
    { label },
    { label: 'Requests', unit: 'count' },
    { label: 'Share', unit: 'percent' },
  ]
  return groups.length > 0
    ? [{ title, columns, rows: groups.map(({ name, records }) => [name, records, records / total]) }]
    : []
}

/** What was read from the files, apart from any statistics. */
export function importTables(trace: TraceSummary): Table[] {
  const facts = factsTable('The trace', [
    ['Format', trace.formatLabel],
    ['Requests', trace.records, 'count'],
    ['Skipped lines', trace.skipped, 'count'],
    ...(trace.filtered > 0 ? [['Left out by filters', trace.filtered, 'count'] as const] : []),
    ['Out of order', trace.outOfOrder, 'count'],
    ['Start', trace.start && zonedMoment(trace, 0)],
    ['Span', trace.span, 'seconds'],
    ['Timestamp resolution', trace.clock?.tick ?? null, 'seconds'],
    ['Throughput', trace.rate, 'rate'],
    ['Total size', trace.totalBytes, 'bytes'],
    ['Total duration', trace.totalDuration, 'seconds'],
    ...trace.measures.map(({ name, total }) => [`Total of ${name}`, total, 'number'] as const),
    ['Mean interarrival time', trace.interarrival.mean, 'seconds'],
    ['Interarrival SCV as logged (Poisson is 1)', trace.interarrival.scv],
  ])
  const skipped: Table = {
    title: 'Skipped lines',
    caption: trace.skipped > trace.firstSkipped.length ? `The first of ${formatCount(trace.skipped)}.` : undefined,
    columns: [{ label: 'File' }, { label: 'Line', unit: 'count' }, { label: 'Reason' }],
    rows: trace.firstSkipped.map(({ file, line, reason }) => [file, line, reason]),
  }
  return [
    facts,
    ...(trace.skipped > 0 ? [skipped] : []),
    ...(trace.overview ? [] : groupTable('Nodes', 'Node', trace.nodes, trace.records)),
    ...groupTable('Classes', 'Class', trace.classes, trace.records),
    ...(trace.activity && trace.activity.periods.length > 1 ? [periodsTable(trace, trace.activity)] : []),
  ]
}

/** What the timestamps show of holes and steady periods. */
export function activityFindings(trace: TraceSummary): string[] {
  const { activity, countInterval } = trace
  const findings: string[] = []
  if (countInterval)
    findings.push(
      `They are counted in intervals of ${formatSeconds(countInterval)}, so their interarrival times are unknown; studies make them up.`,
    )
  const { holes = [], proposed } = activity ?? {}
  if (holes.length > 0) {
    const silent = formatSeconds(holes.reduce((total, { start, end }) => total + end - start, 0))
    findings.push(`Nothing is logged for ${silent}, in ${holes.length > 1 ? `${holes.length} holes` : 'one hole'}.`)
  }
  if (proposed) {
    const { start, end, requests } = proposed
    findings.push(
      `The busiest long steady period is ${describeWindow(trace, proposed)}: ${formatCount(requests)} requests at ${formatValue(requests / (end - start), 'rate')}. The statistics and an analysis use it unless you choose another window.`,
    )
  }
  return findings
}

/** Stands for the overview of a trace that the first release saved, which has none. */
function presentCounts({ records, span, rate }: TraceSummary): Presentation {
  const extent = rate === null ? '' : ` over ${formatSeconds(span)}, ${formatValue(rate, 'rate')} on average`
  return { ...emptyPresentation(), findings: [`${counted(records, 'request')}${extent}.`] }
}

/** `first` is the answer; `rest` follows it in every part. */
const joined = (first: Presentation, rest: Presentation): Presentation => ({
  ...first,
  findings: [...first.findings, ...rest.findings],
  warnings: [...first.warnings, ...rest.warnings],
  charts: [...first.charts, ...rest.charts],
  tables: [...first.tables, ...rest.tables],
  notes: [...first.notes, ...rest.notes],
})

export function presentTrace({ result: trace }: Item<'trace'>, names?: EndpointNames): Presentation {
  const { measured = null, overview, formatLabel, skipped } = trace
  const profile = trace.profile && presentProfile(trace.profile, Boolean(trace.countInterval))
  const read = `Read as: ${formatLabel}, with ${skipped > 0 ? counted(skipped, 'line') : 'no lines'} skipped.`
  return joined(overview ? presentOverview({ measured, overview }, names) : presentCounts(trace), {
    findings: [read, ...activityFindings(trace), ...(profile?.findings ?? [])],
    warnings: [...trace.warnings, ...(trace.activity?.proposed ? [] : windowWarnings(trace, wholeWindow(trace)))],
    charts: [...(trace.activity ? [timelineChart(trace, trace.activity)] : []), ...(profile?.charts ?? [])],
    tables: [...importTables(trace), ...(profile?.tables ?? [])],
    notes: trace.assumptions,
  })
}

/** The statistics of a window's arrivals. */
export function presentStatistics({ workload, profile }: WindowProfile): Presentation {
  const { findings, charts, tables } = presentProfile(profile, Boolean(workload.countInterval))
  const { rate, window, warnings, notes } = workload
  const { count } = profile.gaps
  const [length, busy] = [window.end - window.start, count / rate]
  const rest =
    busy < 0.9 * length
      ? ` The other ${formatSeconds(length - busy)}, at its ends, hold no request and do not count.`
      : ''
  const size = `The window holds ${workload.countInterval ? counted(workload.requests, 'request') : counted(count, 'interarrival time')} over ${formatSeconds(busy)}, at ${formatValue(rate, 'rate')}.${rest}`
  return { findings: [size, ...findings], warnings, charts, tables, notes }
}

export const presentWindow = ({ result }: Item<'profile'>, names?: EndpointNames): Presentation =>
  joined(presentOverview(result, names), presentStatistics(result))
