/** Days, month names and time zones. */
import { Refusal } from '@shared/refusal'

/** Seconds from 1970 to the start of a day in UTC; NaN if there is no such day. Months count from 1. */
export function dayStart(year: number, month: number, day: number): number {
  const start = Date.UTC(year, month - 1, day)
  const exists = year >= 1900 && year < 2300 && month >= 1 && month <= 12 && new Date(start).getUTCDate() === day
  return exists ? start / 1000 : NaN
}

const english = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
let foreign: Map<string, number> | undefined

function foreignMonths(): Map<string, number> {
  const names = new Map([['mrz', 3]])
  for (const locale of ['de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'pl', 'ru']) {
    for (const month of ['short', 'long'] as const) {
      const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' })
      for (let m = 0; m < 12; m++) names.set(format.format(Date.UTC(2001, m)).replace('.', '').toLowerCase(), m + 1)
    }
  }
  return names
}

/** From 1; NaN for a word that is no month. */
export function monthNumber(name: string): number {
  const word = name.toLowerCase()
  return english.indexOf(word.slice(0, 3)) + 1 || ((foreign ??= foreignMonths()).get(word) ?? NaN)
}

/** Abbreviations with one meaning. CST, IST and BST have several, and are left to the zone that the user names. */
const zoneHours: Record<string, number> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, JST: 9, KST: 9, AEST: 10, AEDT: 11 },
}

/** Seconds ahead of UTC for "Z", "+0200", "GMT-5" or "CEST"; NaN for anything else. */
export function zoneOffset(text: string): number {
  const match = /^(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?$/i.exec(text)
  if (!match) return 3600 * (zoneHours[text.toUpperCase()] ?? NaN)
  const seconds = 3600 * Number(match[2]) + 60 * Number(match[3] ?? 0)
  return seconds > 15 * 3600 ? NaN : match[1] === '-' ? -seconds : seconds
}

/** A zone as `Intl` takes it: "+02:00" for "CEST" or "GMT+2", and a name such as "Europe/Berlin" as it is. */
export function standardZone(zone: string): string {
  const offset = zoneOffset(zone)
  if (Number.isNaN(offset)) return zone
  return offset === 0 ? 'UTC' : (offset < 0 ? '-' : '+') + new Date(1000 * Math.abs(offset)).toJSON().slice(11, 16)
}

/**
 * Turns seconds on the wall clock of a zone into UTC. In the hour that autumn repeats, it takes the reading nearer
 * to the timestamp before.
 */
export function wallClock(zone: string): (wall: number) => number {
  const fixed = zoneOffset(zone)
  if (!Number.isNaN(fixed)) return (wall) => wall - fixed
  let format: Intl.DateTimeFormat
  try {
    format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' })
  } catch {
    throw new Refusal(`"${zone}" is no known time zone; give one such as Europe/Berlin or +02:00.`)
  }
  const known = new Map<number, number>()
  const offsetAt = (utc: number): number => {
    const quarter = Math.floor(utc / 900)
    const offset =
      known.get(quarter) ??
      (zoneOffset(
        format
          .format(quarter * 900_000)
          .split(' ')
          .at(-1) ?? '',
      ) ||
        0)
    known.set(quarter, offset)
    return offset
  }
  let previous = -Infinity
  return (wall) => {
    if (Number.isNaN(wall)) return NaN
    const [early, late] = [wall - offsetAt(wall - 86_400), wall - offsetAt(wall + 86_400)]
    const fits = (utc: number): boolean => utc + offsetAt(utc) === wall
    const takeLate = early !== late && fits(late) && (!fits(early) || late - previous < previous - early + 1800)
    return (previous = takeLate ? late : early)
  }
}
