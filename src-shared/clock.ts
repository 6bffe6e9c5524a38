/** A trace's times as the wall clock of a time zone shows them. */
import type { TimeRange } from './trace-profile'
import { formatSeconds } from './units'

export interface WallClock {
  /** The instant of time 0, in ISO 8601. */
  start: string
  /** "UTC", "Europe/Berlin" or "+02:00". */
  zone: string
}

/** Null for a trace without dates. */
export const clockOf = ({ start, zone = 'UTC' }: { start: string | null; zone?: string }): WallClock | null =>
  start ? { start, zone } : null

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

export const zoneName = ({ zone }: WallClock): string => (formatOf(zone) ? zone.replace(/^[+-]/, 'UTC$&') : 'UTC')

/** The seconds from 1970 that the wall clock shows at a time of the trace. */
export function wallSeconds({ start, zone }: WallClock, time: number): number {
  const instant = new Date(Date.parse(start) + 1000 * time).getTime() || 0
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(formatOf(zone)?.format(instant) ?? '') ?? []
  return Date.parse(start) / 1000 + time + (sign === '-' ? -60 : 60) * (60 * Number(hours) + Number(minutes))
}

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
