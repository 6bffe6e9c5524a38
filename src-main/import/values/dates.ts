/** Dates and times of day as people and programs spell them. */
import { Refusal } from '@shared/refusal'
import { RereadNeeded, type Reading, type Row } from '../format'
import { meaningsOf } from './ambiguous-zones'
import { dayStart, monthNumber, wallClock, zoneOffset } from './calendar'
import { SameMinute } from './same-minute'

/** Reads one timestamp into the row; false if it is none. */
export interface TimestampReader {
  read(text: string, row: Row): boolean
  times: 'dates' | 'offsets'
  end?(): void
}

const timeOfDay =
  /(?<=^|[\sT_:,-])(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,12}))?)?(?:\s?([AP])\.?M\b\.?)?\s?((?:UTC|GMT)?[+-]\d\d?:?(?:\d\d)?|[A-Z]{1,5}\b)?(?: [A-Z]{3,5}| \(.*\)|\[.*\])?( \d{4})?$/i
const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)(?:[.,]?(\d{1,9}))?(Z|[+-]\d{4})?$/
const dottedTime = /([ T_])(\d\d?)[.-](\d\d)[.-](\d\d)(?=$|[.,Z ])/
const yearFirst = /^(\d{4})(?:[-/. ]|年)(\d\d?)(?:[-/. ]|月)(\d\d?)[日.]?$|^((?:19|20)\d\d)(\d\d)(\d\d)$/
const yearLast = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/
const dayThenName = /^(?:\p{L}+\.?,? )?(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(\p{L}{3,})\.?,?[-/ ]?(\d{4}|\d\d)$/u
const nameThenDay = /^(?:\p{L}+,? )?(\p{L}{3,})\.?[-/ ]+(\d\d?)(?:st|nd|rd|th)?(?:,?[-/ ](\d{4}))?$/u
const yearThenName = /^(\d{4})[-/ ](\p{L}{3,})[-/ ](\d\d?)$/u
const maxTimestampLength = 80

const fullYear = (text: string): number => Number(text) + (text.length > 2 ? 0 : Number(text) < 70 ? 2000 : 1900)
const tidy = (day: string): string => day.replace(/(?:[\sT_:,@-]|\bat\b)+$/, '').replace(/\s+/g, ' ')

/** Strips quotes and brackets, and rewrites 20240315T101500 and 10.15.00 with colons in the time of day. */
function normalised(text: string): string {
  const bare = text.replace(/^[\s['"]+|[\s'"]+$/g, '').replace(/^([^[]*)\]$/, '$1')
  const packed = compact.exec(bare)
  if (!packed) return bare.replace(dottedTime, '$1$2:$3:$4')
  const [, year, month, day, hour, minute, second, fraction = '0', zone = ''] = packed
  return `${year}-${month}-${day} ${hour}:${minute}:${second}.${fraction}${zone}`
}

/** The day's text, and the match of the time of day if there is one. */
function parts(text: string): [day: string, time: RegExpExecArray | null] {
  // Apache's year is followed by a colon, which would pass for an hour's.
  const spaced = text.replace(/^(\d\d?\/\p{L}+\/\d{4}):/u, '$1 ')
  const time = timeOfDay.exec(spaced)
  return time ? [spaced.slice(0, time.index) + (time[7] ?? ''), time] : [spaced, null]
}

/** A year for timestamps that have none: a leap year, so that every day exists. */
const anyYear = 2000

/** Seconds from 1970 to the start of a day whose spelling shows which part is the month; NaN for any other. */
function plainDay(day: string, year = anyYear): number {
  let match
  if ((match = yearFirst.exec(day)))
    return dayStart(Number(match[1] ?? match[4]), Number(match[2] ?? match[5]), Number(match[3] ?? match[6]))
  if ((match = dayThenName.exec(day))) return dayStart(fullYear(match[3]), monthNumber(match[2]), Number(match[1]))
  if ((match = nameThenDay.exec(day)))
    return dayStart(Number(match[3] ?? year), monthNumber(match[1]), Number(match[2]))
  if ((match = yearThenName.exec(day))) return dayStart(Number(match[1]), monthNumber(match[2]), Number(match[3]))
  return NaN
}

/** Which parts of a timestamp a text holds; null if it is not a timestamp. */
export function timestampKind(text: string): 'both' | 'day' | 'time' | null {
  if (text.length > maxTimestampLength || text.length < 4) return null
  const [rawDay, time] = parts(normalised(text))
  const day = tidy(rawDay)
  if (day === '') return time && 'time'
  return yearLast.test(day) || !Number.isNaN(plainDay(day)) ? (time ? 'both' : 'day') : null
}

/** Reads 01/02/2024. The order is the user's, or that which a day past the 12th shows; it is never guessed. */
function numericDays(sample: string[], reading: Reading): { start(day: string): number; end(): void } {
  const shown = ([, first, mark, second]: string[]): 'dmy' | 'mdy' | undefined =>
    Number(first) > 12 ? 'dmy' : Number(second) > 12 ? 'mdy' : mark === '.' ? 'dmy' : undefined
  const matches = sample.map((day) => yearLast.exec(day)).filter((match) => match !== null)
  let settled = reading.settings.dateOrder ?? matches.map(shown).find(Boolean)
  const order = settled ?? 'dmy'
  if (!settled && matches.length > 0) reading.readInOrder?.()
  const seen = new Map<number, string>()
  const remedy = 'say which with --date-order dmy or --date-order mdy'
  return {
    start(day) {
      const match = yearLast.exec(day)
      if (!match) return NaN
      const [first, second] = [Number(match[1]), Number(match[3])]
      if (order === 'ymd') return dayStart(fullYear(match[1]), second, Number(match[4]))
      settled ??= shown(match)
      if (settled && settled !== order) {
        const cause = `Only line ${reading.line} of "${reading.name}" shows that its dates have the month first`
        throw new RereadNeeded({ dateOrder: settled }, `${cause}; run again with --date-order mdy.`)
      }
      const start = dayStart(fullYear(match[4]), order === 'dmy' ? second : first, order === 'dmy' ? first : second)
      if (!settled) seen.set(start, first === second ? '' : day)
      return start
    },
    end() {
      const unclear = [...seen.values()].find(Boolean)
      if (settled || !unclear) return
      const cause = `The date ${unclear} in "${reading.name}" may have the day or the month first`
      if (seen.size > 1) throw new Refusal(`${cause}; ${remedy}.`)
      reading.warn(`${cause}. It was read with the day first, which changes no interarrival time; ${remedy}.`)
    },
  }
}

/** Reads timestamps spelled like those in `sample`. With `isUtc`, the format defines those without a zone as UTC. */
export function dateReader(sample: string[], reading: Reading, isUtc = false): TimestampReader {
  const { zone } = reading.settings
  const split = sample.filter((text) => text.length <= maxTimestampLength).map((text) => parts(normalised(text)))
  const days = [...new Set(split.map(([day]) => tidy(day)))]
  const numeric = numericDays(days, reading)
  const lacksYear = (day: string): boolean => day === '' || (nameThenDay.test(day) && !/\d{4}$/.test(day))
  const undated = days.some(lacksYear) && days.every((day) => lacksYear(day) || Number.isNaN(plainDay(day)))
  const toUtc = wallClock(zone ?? 'Z')
  // The previous line's day and zone as written, with their values in seconds, so that they are parsed only once.
  let lastDay = '?'
  let lastStart = NaN
  let lastZone = ''
  let lastOffset = NaN
  // For timestamps without a day or a year: the previous wall-clock time, and the midnights and years passed so far.
  let previous = NaN
  let daysPassed = 0
  let year = anyYear
  let zoneless = false
  let ambiguousZone = ''
  const sameMinute = new SameMinute()

  function startOf(rawDay: string): number {
    const day = tidy(rawDay)
    if (day === '') return undated ? 0 : NaN
    if (undated && plainDay(day, year) < previous - 300 * 86_400) year++
    const start = plainDay(day, year)
    return Number.isNaN(start) ? numeric.start(day) : start
  }

  function readAs(text: string, row: Row): boolean {
    if (sameMinute.read(text, row)) return true
    sameMinute.forget()
    const [day, time] = parts(text)
    if (day !== lastDay) [lastDay, lastStart] = [day, startOf(day)]
    if (Number.isNaN(lastStart) || (!time && day === '')) return false
    const [, hours = '0', minutes = '0', seconds = '0', fraction, half, zoneText = ''] = time ?? []
    const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours)
    if (hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) return false
    let wall = lastStart + 3600 * hour + 60 * Number(minutes) + Number(seconds)
    if (day === '') {
      // Times of day alone: midnight has passed when the clock falls by more than half a day.
      daysPassed += Math.round((previous - wall - 86_400 * daysPassed) / 86_400 - 0.25) || 0
      wall += 86_400 * daysPassed
    }
    if (zoneText !== lastZone) [lastZone, lastOffset] = [zoneText, zoneOffset(zoneText)]
    zoneless ||= Number.isNaN(lastOffset)
    if (zoneless && meaningsOf(zoneText)) ambiguousZone = zoneText.toUpperCase()
    row.seconds = Number.isNaN(lastOffset) ? toUtc(wall) : wall - lastOffset
    row.fraction = fraction ? Number(fraction) / 10 ** fraction.length : 0
    previous = wall
    if (time?.[3] !== undefined) {
      const from = time.index + hours.length + 4
      sameMinute.note(text, from, from + 2 + (fraction ? fraction.length + 1 : 0), row)
    }
    return true
  }

  const needsNormalising = sample.some((text) => text.length <= maxTimestampLength && normalised(text) !== text)
  return {
    times: undated ? 'offsets' : 'dates',
    read: (text, row) =>
      text.length <= maxTimestampLength && ((!needsNormalising && readAs(text, row)) || readAs(normalised(text), row)),
    end() {
      numeric.end()
      if (!zoneless || undated || (isUtc && !zone)) return
      if (ambiguousZone && !zone) {
        return reading.warn(
          `The timestamps are in ${ambiguousZone}, which may mean ${meaningsOf(ambiguousZone)}, and were read as UTC; name the zone with --zone.`,
        )
      }
      reading.assume(zone ? `Timestamps without a zone are read as ${zone}.` : noZoneAssumption)
    },
  }
}

export const noZoneAssumption = 'The timestamps name no zone and are read as UTC (--zone).'
