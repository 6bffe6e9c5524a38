/** Cuts a window out of a trace and gives each request its service time. */
import { limits } from '@shared/limits'
import { windowProblem } from '@shared/parse/moment'
import { Refusal } from '@shared/refusal'
import { nodeText } from '@shared/selection-text'
import { measureKey, nodeNames, nodesOf, type Column, type TraceColumns, type TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { formatSeconds } from '@shared/units'
import { describeWindow, resolveWindow, windowWarnings } from '@shared/windows'
import { counted } from '@shared/wording'
import type { Workload, WorkloadInfo, WorkloadSelection } from '@shared/workload'
import { peakHourRateOf } from '../statistics/hours'
import { mean, scv } from '../statistics/moments'
import { searchSorted } from '../statistics/sort-order'
import { serviceTimes, type ServiceTimes } from './service-times'

export interface NamedTrace {
  name: string
  summary: TraceSummary
  columns: TraceColumns
}

/** Refuses a window that lies outside the trace. */
export function chooseWindow(
  { summary, columns: { times } }: NamedTrace,
  choice: WorkloadSelection['window'],
): TimeRange {
  const { countInterval, span, activity } = summary
  const last = countInterval ? span : times[times.length - 1]
  if (choice === 'all' || (choice === 'auto' && !activity?.proposed)) return { start: 0, end: last }
  const { start, end } = resolveWindow(summary, choice)
  const problem = windowProblem(summary, { start, end })
  if (problem) throw new Refusal(problem)
  // Counts say nothing about parts of an interval.
  const snapped = (time: number): number => (countInterval ? countInterval * Math.round(time / countInterval) : time)
  return { start: snapped(start), end: snapped(Math.min(end, last)) }
}

/** The rows of a window, of one node or of all. */
export function cutColumns(
  { summary, columns }: Omit<NamedTrace, 'name'>,
  { start, end }: TimeRange,
  node?: number,
): TraceColumns {
  const from = searchSorted(columns.times, start)
  const to = searchSorted(columns.times, end, !summary.countInterval)
  const { column: nodeColumn, count } = nodesOf({ summary, columns })
  if (node !== undefined && node >= count) {
    throw new Refusal(
      nodeNames(summary).length > 0
        ? `This trace has only ${counted(count, 'node')}; choose one of them.`
        : 'This trace has no nodes; name their column with --column node=NAME, or import one file for each with --nodes.',
    )
  }
  const nodes = node === undefined ? undefined : nodeColumn?.subarray(from, to)
  const cut = (column?: Column): Column | undefined =>
    nodes ? column?.subarray(from, to).filter((_, k) => nodes[k] === node) : column?.subarray(from, to)
  // The written interarrival times are those of all the nodes together.
  const kept = Object.entries(columns).filter(([name]) => !(nodes && name === 'gaps'))
  return Object.fromEntries(kept.map(([name, column]) => [name, cut(column)])) as TraceColumns
}

export function interarrivalTimes({ times, gaps: written }: TraceColumns): Float64Array {
  if (written) return written.slice(1)
  const gaps = new Float64Array(Math.max(0, times.length - 1))
  for (let k = 0; k < gaps.length; k++) gaps[k] = times[k + 1] - times[k]
  return gaps
}

/** Warns when the clock is coarse beside the service time: waits then depend on the estimated bursts within a tick. */
function clockWarnings({ clock }: TraceSummary, { rate, service }: Pick<WorkloadInfo, 'rate' | 'service'>): string[] {
  if (!clock?.spread) return []
  const serviceTime = service.scaleKnown ? service.mean : 0.5 / rate
  if (clock.spread === 'batch' && clock.tied > 0.1 && clock.tick > serviceTime)
    return [
      'Requests that share a timestamp are kept as batches, which overstates waiting unless they truly came together.',
    ]
  if (clock.tick < 60 * serviceTime || clock.tied < 0.1) return []
  return [
    `The clock ticks every ${formatSeconds(clock.tick)}, which is too coarse for service times of about ${formatSeconds(serviceTime)}: bursts within a tick are estimated, so waits at moderate utilisation may be off by tens of percent. Log finer times if you can.`,
  ]
}

function ticksOf({ clock, countInterval }: TraceSummary, window: TimeRange): Workload['ticks'] {
  if (!clock?.spread || countInterval) return undefined
  // A batch lies on its tick's start, where rounding could put it on either side.
  const offset = clock.spread === 'batch' ? clock.tick / 2 : (clock.offset ?? 0)
  return { length: clock.tick, firstStart: clock.tick - ((window.start + offset) % clock.tick) }
}

/** The part of a trace that a selection names. `columns` has one more row than `gaps`: the arrival that they start at. */
export interface SelectedRows {
  window: TimeRange
  columns: TraceColumns
  gaps: Float64Array
}

/** Refuses a selection with too few requests to have a rate. */
export function selectRows(trace: NamedTrace, selection: WorkloadSelection): SelectedRows {
  const { summary } = trace
  const window = chooseWindow(trace, selection.window)
  const columns = cutColumns(trace, window, selection.node)
  const gaps = interarrivalTimes(columns)
  if (gaps.length < limits.minIntervalsToFit) {
    const extra = columns.gaps || columns.times.length === 0 ? 0 : 1
    throw new Refusal(
      `This ${typeof selection.window === 'object' ? 'window' : 'trace'} has only ${counted(gaps.length + extra, 'request')} and a model needs at least ${limits.minIntervalsToFit + extra}; use a longer log or a wider window.`,
    )
  }
  if (!(1 / mean(gaps) < 1e15) || (summary.span === 0 && !summary.countInterval))
    throw new Refusal(
      'All these requests have the same timestamp, so they have no rate; use a longer log or a finer clock.',
    )
  return { window, columns, gaps }
}

/** The workload, with the service times that the selection asks for, and the window's columns. */
export function workloadWithColumns(
  trace: NamedTrace,
  selection: WorkloadSelection,
): { workload: Workload; columns: TraceColumns } {
  const { summary } = trace
  const rows = selectRows(trace, selection)
  const { columns, gaps } = rows
  const named = new Map([
    ['size', columns.sizes],
    ['duration', columns.durations],
    ...summary.measures.map(({ name }, k) => [name, columns[measureKey(k)]] as const),
  ] as [string, Column | undefined][])
  const requests = {
    gaps,
    columns: [...named.keys()].filter((key) => named.get(key)),
    column(key: string): Float64Array {
      const values = named.get(key)?.subarray(1) ?? []
      return values instanceof Float64Array ? values : new Float64Array(values)
    },
  }
  const service = serviceTimes(selection.service, requests, selection.seed)
  return { workload: assembleWorkload(trace, selection, rows, service), columns }
}

/** Puts the rows and their service times together, with the notes and warnings that go with them. */
export function assembleWorkload(
  { name, summary }: NamedTrace,
  selection: WorkloadSelection,
  { window, columns, gaps }: SelectedRows,
  service: ServiceTimes,
): Workload {
  const rate = 1 / mean(gaps)
  const proposed = selection.window === 'auto' && summary.activity?.proposed
  const nodeName = nodeText(summary, selection.node)
  const peakHourRate = peakHourRateOf(columns.times, window, summary)
  const info: WorkloadInfo = {
    traceName: name,
    ...(summary.start ? { traceStart: summary.start } : {}),
    ...(summary.start && summary.zone ? { traceZone: summary.zone } : {}),
    ...(nodeName ? { nodeName } : {}),
    nodes: summary.nodes.map((node) => node.name),
    ...(summary.upstreams?.length ? { upstreamCount: summary.upstreams.length } : {}),
    classNames: summary.classes.map((each) => each.name),
    // The arrival that the first interarrival time counts from is a request too, unless the file lists only such times.
    requests: gaps.length + (columns.gaps ? 0 : 1),
    window,
    firstArrival: columns.times[0] - window.start,
    rate,
    ...(peakHourRate !== null && { peakHourRate }),
    gapScv: scv(gaps),
    countInterval: summary.countInterval,
    service: service.info,
    notes: [
      ...(proposed
        ? [
            `The rate changes over this log, so its busiest long steady period is used: ${describeWindow(summary, window)} (--window).`,
          ]
        : []),
      `Service times: ${service.info.description}.`,
      ...summary.assumptions,
    ],
    warnings: [
      ...summary.warnings,
      ...windowWarnings(summary, window),
      ...service.warnings,
      ...clockWarnings(summary, { rate, service: service.info }),
    ],
  }
  const classes = columns.classes?.slice(1)
  const ticks = ticksOf(summary, window)
  return { gaps, service: service.times, ...(classes && { classes }), ...(ticks && { ticks }), info }
}
