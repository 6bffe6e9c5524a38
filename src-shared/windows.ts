/** Describes a time window from a trace's summary alone, without its requests, so the page keeps up with a drag. */
import { clockOf, momentText, zoneName, type Dated } from './clock'
import type { TraceSummary } from './trace'
import type { TimeRange } from './trace-profile'
import { formatCount, formatNumber, formatSeconds, formatValue } from './units'
import type { WorkloadSelection } from './workload'

/** A time of the trace on the wall clock where the log has dates, else as an offset. */
export const describeMoment = (trace: Dated, time: number): string => momentText(clockOf(trace), time)

/** The same with the name of the time zone. */
export const zonedMoment = (trace: Dated, time: number): string =>
  `${describeMoment(trace, time)}${trace.start ? ` ${zoneName(trace)}` : ''}`

export function describeWindow(trace: Dated, { start, end }: TimeRange): string {
  const [from, to] = [describeMoment(trace, start), zonedMoment(trace, end)]
  const until = trace.start && to.slice(0, 10) === from.slice(0, 10) ? to.slice(11) : to
  return `${from} to ${until}, ${formatSeconds(end - start)} long`
}

/** Spreading ties and taking off durations make the arrivals' extent differ a little from the span as written. */
export const wholeWindow = ({ span, activity }: TraceSummary): TimeRange => ({ start: 0, end: activity?.end ?? span })

export function resolveWindow(summary: TraceSummary, choice: WorkloadSelection['window']): TimeRange {
  const { start, end } =
    (typeof choice === 'object' ? choice : choice === 'auto' && summary.activity?.proposed) || wholeWindow(summary)
  return { start, end }
}

const overlap = (a: TimeRange, b: TimeRange): number => Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start))

/** Rates closer than this ratio count as one level. */
export const sameLevel = 1.3

/** A hole this many times as long as all the traffic parts separate runs, which have no common rate. */
export const dominantHoleRatio = 10

export function windowWarnings(summary: TraceSummary, window: TimeRange): string[] {
  if (!summary.activity) return []
  const length = window.end - window.start
  const warnings = []
  // A hole that reaches past an edge lies between no two requests of the window, so it changes nothing.
  const holes = summary.activity.holes.filter(
    ({ start, end }) => start >= window.start && end <= window.end && end - start > 0.01 * length,
  )
  if (holes.length > 0) {
    const [which, longest] = [holes.length > 1 ? `${formatCount(holes.length)} holes, the longest` : 'a hole', holes[0]]
    warnings.push(
      `This window has ${which} of ${formatSeconds(longest.end - longest.start)} with no requests, from ${describeMoment(summary, longest.start)}; that lowers the mean rate and looks like burstiness, so choose a window without it.`,
    )
  }
  const rates = summary.activity.periods
    .filter((period) => overlap(period, window) > Math.min(0.05 * length, 0.5 * (period.end - period.start)))
    .map(({ start, end, requests }) => requests / (end - start))
  const [low, high] = [Math.min(...rates), Math.max(...rates)]
  if (high > sameLevel * low) {
    warnings.push(
      `This window is not stationary: its rate moves between ${formatValue(low, 'rate')} and ${formatValue(high, 'rate')} (${formatNumber(high / low, 2)} times) for long periods, so a utilisation here is an average over quiet and busy times. Choose one steady period to plan for it.`,
    )
  }
  return warnings
}
