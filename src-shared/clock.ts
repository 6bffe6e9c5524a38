/** A trace's times as the wall clock of a time zone shows them. */
import type { TimeRange } from './trace-profile'
import { formatSeconds } from './units'

export const hoursInWeek = 168
export const weekdays = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday']

export interface WallClock {
  /** The instant of time 0, in ISO 8601. */
  start: string
  /** "UTC", "Europe/Berlin" or "+02:00". */
  zone: string
}

/** What a trace's summary says of its clock. */
export interface Dated {
  start: string | null
  zone?: string
}

/** Null for a trace without dates. */
export const clockOf = ({ start, zone = 'UTC' }: Dated): WallClock | null => (start ? { start, zone } : null)

/** The same from a study's result. */
export const datesOf = ({ traceStart, traceZone }: { traceStart?: string; traceZone?: string }): Dated => ({
  start: traceStart ?? null,
  zone: traceZone,
})

const formats = new Map<string, Intl.DateTimeFormat | null>([['UTC', null]])

/** Null for UTC, and for a zone that this machine does not know, which is then shown as UTC. */
function formatOf(zone: string): Intl.DateTimeFormat | null {
  if (!formats.has(zone)) {
    try {
      formats.set(zone, new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' }))
    } catch {
      formats.set(zone, null)
    }
  }
  return formats.get(zone) ?? null
}

export const zoneName = ({ zone = 'UTC' }: Pick<Dated, 'zone'>): string =>
  formatOf(zone) ? zone.replace(/^[+-]/, 'UTC$&') : 'UTC'

/** The seconds by which the wall clock is ahead of UTC at a time of the trace. */
export function zoneOffset({ start, zone }: WallClock, time: number): number {
  const instant = new Date(Date.parse(start) + 1000 * time).getTime() || 0
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(formatOf(zone)?.format(instant) ?? '') ?? []
  return (sign === '-' ? -60 : 60) * (60 * Number(hours) + Number(minutes))
}

/** The seconds from 1970 that the wall clock shows at a time of the trace. */
export const wallSeconds = (clock: WallClock, time: number): number =>
  Date.parse(clock.start) / 1000 + time + zoneOffset(clock, time)

/** The inverse of `wallSeconds`. Of an hour that the clock shows twice, it gives one. */
export function timeAtWall(clock: WallClock, wall: number): number {
  const inUtc = wall - Date.parse(clock.start) / 1000
  return inUtc - zoneOffset(clock, inUtc - zoneOffset(clock, inUtc))
}

/** The hours, to a quarter, by which a week that starts on Monday in UTC is shifted on the wall clock at `time`. */
export const weekShift = (clock: WallClock | null, time: number): number =>
  clock ? Math.round(zoneOffset(clock, time) / 900) / 4 : 0

/** Such as "2025-03-04 09:15:00.250". */
export const wallText = (clock: WallClock, time: number): string =>
  (new Date(Math.round(1000 * wallSeconds(clock, time))).toJSON() ?? '').replace('T', ' ').replace('Z', '')

/** A moment to the second, or with `fine` to the millisecond; as an offset where there is no clock. */
export const momentText = (clock: WallClock | null, time: number, fine = false): string =>
  clock ? wallText(clock, time).slice(0, fine ? undefined : -4) : formatSeconds(time)

/** Such as "2025-03-04 09:15:00 to 09:20:00 UTC". */
export function rangeText(clock: WallClock | null, { start, end }: TimeRange): string {
  const [from, to] = [start, end].map((time) => momentText(clock, time, end - start < 2))
  if (!clock) return `${from} to ${to}`
  return `${from} to ${to.slice(0, 10) === from.slice(0, 10) ? to.slice(11) : to} ${zoneName(clock)}`
}

/** An hour of the day or the week, such as "14:30". */
export const timeOfDayText = (hour: number): string =>
  [Math.floor(hour % 24), 60 * (hour % 1)].map((part) => String(part).padStart(2, '0')).join(':')
