/** What a trace measured: its figures, tables and course over time. docs/inspect.md says what each covers. */
import { clockOf } from '@shared/clock'
import type { Measured, Overview, OverviewFilter, SlowPeriod } from '@shared/overview'
import type { TraceColumns, TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import type { WorkloadSelection } from '@shared/workload'
import { groupedLatency, inBlocks } from '../../statistics/grouped-latency'
import { searchSorted } from '../../statistics/sort-order'
import { chooseWindow, type NamedTrace } from '../../workload/workload'
import { breakdownFrom } from './breakdown'
import { overTimeOf, slotEdges } from './over-time'
import { kindsOf } from './request-kinds'
import { filterRows, rowsOf, sliceRows, type Rows } from './rows'
import { findSlowPeriods } from './slow-periods'

export interface OverviewInput {
  trace: NamedTrace
  window?: WorkloadSelection['window']
  filter?: OverviewFilter
}

const foundPeriods = new WeakMap<TraceColumns, SlowPeriod[]>()

function slowPeriodsOf({ columns, summary }: NamedTrace, whole: Rows, { start, end }: TimeRange): SlowPeriod[] {
  const periods =
    summary.measured?.slowPeriods ?? foundPeriods.get(columns) ?? findSlowPeriods(whole, summary.clock?.tick ?? 0)
  foundPeriods.set(columns, periods)
  return periods
    .filter((period) => period.end > start && period.start < end)
    .map((period) => ({ ...period, start: Math.max(start, period.start), end: Math.min(end, period.end) }))
}

/** Each duration less its wait; NaN where either is missing. */
function workOf(durations: Float32Array, waits: Float32Array): Float32Array {
  const work = new Float32Array(durations.length)
  inBlocks(work.length, (from, to) => {
    for (let k = from; k < to; k++) work[k] = Math.max(0, durations[k] - waits[k])
  })
  return work
}

function splitOf({ waits }: Rows, workTimes?: Float32Array): Measured['split'] {
  const [wait, work] = [waits, workTimes].map((values) => values && groupedLatency(values)[0])
  return wait?.latency && work?.latency ? { requests: work.timed, wait: wait.latency, work: work.latency } : null
}

/** Slots narrower than the clock's tick, or that cut across count intervals, would show what the log does not hold. */
const grainOf = ({ countInterval, clock }: TraceSummary): number => countInterval ?? (clock?.spread ? clock.tick : 0)

/** Of the whole trace and all its requests, unless a window or a filter is given. Takes time linear in the window. */
export function overviewOf({ trace, window: choice = 'all', filter = {} }: OverviewInput): Overview {
  const { columns, summary } = trace
  const { times } = columns
  const window = chooseWindow(trace, choice)
  const { kinds, longest } = kindsOf(columns, summary)
  const whole = rowsOf(trace, kinds)
  // In a file of interarrival times, the first row is only the arrival that the first of them counts from.
  const first = Math.max(columns.gaps ? 1 : 0, searchSorted(times, window.start - longest))
  const last = searchSorted(times, window.end, !summary.countInterval)
  const withEarlier = filterRows(sliceRows(whole, first, last), summary, filter)
  const rows = sliceRows(withEarlier, searchSorted(withEarlier.times, window.start))

  const timed = rows.durations && groupedLatency(rows.durations)[0]
  const all = timed?.latency ? timed : undefined
  const work = rows.durations && rows.waits && workOf(rows.durations, rows.waits)
  // The whole trace's throughput is the summary's own, which counts the span between the timestamps as written.
  const isWhole = window.start === 0 && last === times.length && !summary.countInterval
  const breakdown = breakdownFrom(rows, summary, isWhole ? summary.span : window.end - window.start, all)
  const edges = summary.span > 0 && window.end > window.start && slotEdges(window, breakdown.requests, grainOf(summary))
  const course = edges
    ? overTimeOf({ rows, withEarlier, edges, all, work, tick: summary.durationTick ?? 0 })
    : { overTime: null, grid: null }
  const clock = clockOf(summary)
  if (!all?.latency) return { measured: null, overview: { window, clock, breakdown, ...course } }

  const split = splitOf(rows, work)
  const reasons = {
    ...(breakdown.rate === null && { rate: 'All the requests have the same time.' }),
    ...(breakdown.errorShare === null && { errorShare: 'The file has no statuses.' }),
    ...(!split && { split: 'The file does not have the wait apart from the work.' }),
  }
  const slowPeriods = slowPeriodsOf(trace, whole, window)
  return {
    measured: { ...all.latency, timed: all.timed, ...breakdown, split, slowPeriods, reasons },
    overview: { window, clock, breakdown: null, ...course },
  }
}
