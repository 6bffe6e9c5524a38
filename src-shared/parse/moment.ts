/** The edges of a window: a time from the first request, a time of day, or a date. Clocks are in the trace's time zone. */
import { timeAtWall, wallSeconds, zoneName } from '../clock'
import type { TraceSummary } from '../trace'
import type { TimeRange } from '../trace-profile'
import { describeMoment, wholeWindow, zonedMoment } from '../windows'
import { readQuantity } from './quantity'
import { normalized, type Reading } from './reading'
import { exactTime } from './time'

const day = 86_400
const datePattern = String.raw`(?<date>\d{4}[-/]\d\d[-/]\d\d)`
const clockPattern = String.raw`(?<hour>\d\d?):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:[.,]\d+)?))? ?(?<half>[ap]m)?`
const zonePattern = String.raw`(?<utc>z|utc|gmt)?(?:(?<sign>[+-])(?<zoneHour>[01]\d):?(?<zoneMinute>[0-5]\d)?)?`
const momentPattern = new RegExp(`^(?:${datePattern}(?:t|,? |$))?(?:${clockPattern})? ?${zonePattern}$`, 'i')

/**
 * `date` is the seconds from 1970 to that day's midnight, and `clock` the seconds from midnight. Both are in UTC if the
 * text names a zone, and else on the trace's own clock.
 */
export type Moment = { offset: number } | { date?: number; clock: number; namesZone: boolean }

/** Reads a moment as far as is possible without the trace. `zone` is the one named at its import, if any. */
export function readMomentText(typed: string, zone?: string): Reading<Moment> {
  const text = normalized(typed)
  const groups: Partial<Record<string, string>> = momentPattern.exec(text)?.groups ?? {}
  const unreadable = { problem: `"${text}" is not a moment; write it like 1 h 30 min, 09:15 or 2025-03-04 09:15.` }
  if (!groups.date && !groups.hour) {
    const time = readQuantity('time', text, { min: 0 })
    if ('problem' in time) return time.problem.includes('is not a time') ? unreadable : time
    return { ...time, value: { offset: time.value } }
  }
  const part = (name: string): number => Number(groups[name]?.replace(',', '.') ?? 0)
  const hour = groups.half ? (part('hour') % 12) + (/p/i.test(groups.half) ? 12 : 0) : part('hour')
  const local = 3600 * hour + 60 * part('minute') + part('second')
  if (local > day || (groups.half && part('hour') > 12)) return unreadable
  const clock = local - (groups.sign === '-' ? -1 : 1) * (3600 * part('zoneHour') + 60 * part('zoneMinute'))
  // The log may have been written in local time, which the user may have in mind.
  const namesZone = Boolean(groups.utc || groups.sign)
  const doubtful = !namesZone && !zone
  const understood = namesZone ? text : `${text} ${zoneName({ zone })}`
  if (!groups.date) return { value: { clock, namesZone }, understood, doubtful }
  const isoDate = groups.date.replaceAll('/', '-')
  const midnight = new Date(isoDate)
  if (midnight.toJSON()?.slice(0, 10) !== isoDate)
    return { problem: `There is no date ${isoDate}; write year-month-day.` }
  return { value: { date: midnight.getTime() / 1000, clock, namesZone }, understood, doubtful }
}

const momentText = (trace: TraceSummary, time: number): string =>
  trace.start ? zonedMoment(trace, time) : exactTime(time)

/** The times from the first request at which the clock shows `clock`: those in the trace, or else the nearest one. */
function occurrences(clock: number, origin: number, end: number): number[] {
  // A clock typed to the minute may name the minute in which the trace starts.
  const slack = 60
  const first = clock - origin + day * Math.ceil((origin - slack - clock) / day)
  if (first > end) return [first - end < day - first ? first : first - day]
  return first + day > end ? [first] : [first, first + day]
}

/**
 * A moment in seconds from the trace's first request; negative if it is earlier. A time of day that the trace passes
 * more than once is ambiguous, except at a window's end: given the window's start as `after`, it is the next one.
 */
export function readMoment(text: string, trace: TraceSummary, after?: number): Reading {
  const reading = readMomentText(text, trace.zone)
  if ('problem' in reading) return reading
  const moment = reading.value
  if ('offset' in moment) return { ...reading, value: moment.offset }
  if (!trace.start)
    return {
      problem: `This trace has no dates, so "${reading.understood}" is not in it; count from its first request, like 1 h 30 min.`,
    }
  // Times below are seconds on the wall clock from `origin`. They differ from the trace's across a change of the clocks.
  const wall = { start: trace.start, zone: (!moment.namesZone && trace.zone) || 'UTC' }
  const origin = wallSeconds(wall, 0)
  const end = wallSeconds(wall, wholeWindow(trace).end) - origin
  const inTrace = (time: number): number => Number(timeAtWall(wall, origin + time).toFixed(6))
  const found = (time: number): Reading => ({ value: inTrace(time), understood: momentText(trace, inTrace(time)) })
  if (moment.date !== undefined) return found(moment.date + moment.clock - origin)
  if (after !== undefined) {
    const next = moment.clock - origin + day * (Math.floor((wallSeconds(wall, after) - moment.clock + 1e-3) / day) + 1)
    const midnightBefore = day * Math.floor((origin + next) / day) - origin
    if (midnightBefore <= end) return found(next)
  }
  const times = occurrences(moment.clock, origin, end)
  if (times.length === 1) return found(times[0])
  return {
    problem: `This trace passes ${reading.understood} on more than one day; add the date, like ${describeMoment(trace, inTrace(times[0]))}.`,
  }
}

/** Why a window cannot be used, or null. One that only reaches past an end of the trace can. */
export function windowProblem(trace: TraceSummary, { start, end }: TimeRange): string | null {
  const last = wholeWindow(trace).end
  const extent = trace.start
    ? `runs from ${describeMoment(trace, 0)} to ${momentText(trace, last)}`
    : `is ${exactTime(Number(last.toPrecision(4)))} long`
  const place = (time: number): string => momentText(trace, time)
  if (start >= last) return `The window starts at ${place(start)}, after the trace ends; the trace ${extent}.`
  if (end < 0) return `The window ends at ${place(end)}, before the trace starts; the trace ${extent}.`
  if (end <= start)
    return `The window starts at ${place(start)} and ends at ${place(end)}; make its end later than its start.`
  return null
}

/** An empty edge is that end of the trace. */
export function readWindow({ from, to }: { from: string; to: string }, trace: TraceSummary): Reading<TimeRange> {
  const start = readMoment(from.trim() || '0', trace)
  if ('problem' in start) return start
  const end = to.trim() ? readMoment(to, trace, start.value) : { value: wholeWindow(trace).end }
  if ('problem' in end) return end
  const problem = windowProblem(trace, { start: start.value, end: end.value })
  if (problem) return { problem }
  const value = { start: Math.max(0, start.value), end: end.value }
  return { value, understood: `${momentText(trace, value.start)} to ${momentText(trace, value.end)}` }
}
