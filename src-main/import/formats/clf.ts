/**
 * The common log format and all that extends it: combined, a virtual host or a syslog prefix in front, a duration
 * behind. Apache logs the time of a request's arrival (%t), and nginx that of its end ($time_local).
 * This is the format of the largest logs, so lines are scanned by position and nothing is allocated for them.
 */
import { isClassField, timeUnits } from '@shared/import-settings'
import { specificFormatScore, shareOf, type Reading, type Row, type TextFormat } from '../format'
import { interpret, type Interpreted } from '../guess/interpret'
import { withTries } from '../guess/sample-values'
import { LineBytes } from '../line-bytes'
import { noteTimestampMeaning, setRequest } from '../tables/bind'
import { dayStart, monthNumber } from '../values/calendar'
import { dateReader, timestampKind } from '../values/dates'
import { quantityReader } from '../values/numbers'
import {
  addedFields,
  keysIn,
  reweigh,
  textField,
  withOwnColumns,
  zones,
  type AddedField,
  type Zone,
} from './clf-fields'
import { upstreamReader } from './clf-upstream'

const [space, quote, minus, slash, colon, backslash] = [...' "-/:\\'].map((letter) => letter.charCodeAt(0))

/** The value of each byte as a digit. For any other byte it is so negative that a number with it in is negative. */
const digitValues = Int32Array.from({ length: 256 }, (_, byte) => (byte >= 48 && byte <= 57 ? byte - 48 : -100_000))

const pair = (bytes: Uint8Array, at: number): number => 10 * digitValues[bytes[at]] + digitValues[bytes[at + 1]]

/** Finds the parts of a line; each field is a position in it. */
class Scanner {
  timestamp = 0
  timestampEnd = 0
  request = 0
  requestEnd = 0
  tail = 0
  status = NaN
  size = NaN

  /** Returns why the line does not fit, or null. */
  scan(line: string, lineBytes = new LineBytes().start({ lines: [line] })): string | null {
    const { bytes, offset } = lineBytes
    const close = line.indexOf('] ')
    this.timestampEnd = close >= 0 && bytes[offset + close + 2] === quote ? close : line.indexOf('] "')
    if (this.timestampEnd < 0) this.timestampEnd = close
    this.timestamp =
      1 +
      (this.timestampEnd >= 27 && bytes[offset + this.timestampEnd - 27] === 91
        ? this.timestampEnd - 27
        : line.lastIndexOf('[', this.timestampEnd))
    if (this.timestampEnd < 0 || this.timestamp <= 1) return 'it has no client and [time] at its start'
    this.request =
      1 +
      (bytes[offset + this.timestampEnd + 2] === quote ? this.timestampEnd + 2 : line.indexOf('"', this.timestampEnd))
    if (this.request === 0) return 'it has no quoted request'
    // Old servers do not escape quotes, so the request ends at the first one that a status and a size follow.
    for (let end = line.indexOf('"', this.request); end >= 0; end = line.indexOf('"', end + 1)) {
      const escaped = bytes[offset + end - 1] === backslash && bytes[offset + end - 2] !== backslash
      if (
        this.statusAndSize(lineBytes, end + 1, line.length) &&
        !(escaped && line.includes('" ', end + 1) && line.includes(' HTTP/', end))
      ) {
        this.requestEnd = end
        return null
      }
    }
    return 'no status and size follow its request'
  }

  /** The text of a part of the line that was last scanned. */
  textOf(zone: Zone, line: string): string {
    if (zone === 'after-size') return line.slice(this.tail)
    return zone === 'after-time'
      ? line.slice(this.timestampEnd + 1, this.request - 1)
      : line.slice(0, this.timestamp - 1)
  }

  /** Reads " 200 2326" at `start` of a line of `length` characters. */
  private statusAndSize({ bytes, offset }: LineBytes, start: number, length: number): boolean {
    const at = offset + start
    const lineEnd = offset + length
    // Traefik writes a dash for the status of a request that reached no server.
    const isDash = bytes[at + 1] === minus
    const from = at + (isDash ? 3 : 5)
    if (from >= lineEnd || bytes[at] !== space || bytes[from - 1] !== space) return false
    this.status = isDash ? NaN : 10 * pair(bytes, at + 1) + digitValues[bytes[at + 3]]
    if (this.status < 0) return false
    let end = from
    let size = 0
    for (; end < lineEnd && digitValues[bytes[end]] >= 0; end++) size = 10 * size + digitValues[bytes[end]]
    if (end === from && bytes[end++] !== minus) return false
    this.size = bytes[from] === minus ? NaN : size
    this.tail = end - offset
    return end <= from + 18 && (end === lineEnd || bytes[end] <= space)
  }
}

/** Gives a function that reads 10/Oct/2000:13:55:36 -0700 by position, and is false for any other spelling. */
function standardTimestampReader(): (line: LineBytes, start: number, row: Row) => boolean {
  const last = { month: -1, yearAndDay: -1, dayStart: NaN }
  return ({ bytes, offset }, start, row) => {
    const at = offset + start
    if (bytes[at + 2] !== slash || bytes[at + 11] !== colon) return false
    const day = pair(bytes, at)
    const year = 100 * pair(bytes, at + 7) + pair(bytes, at + 9)
    const month = (bytes[at + 3] << 16) + (bytes[at + 4] << 8) + bytes[at + 5]
    const hour = pair(bytes, at + 12)
    const minute = pair(bytes, at + 15)
    const second = pair(bytes, at + 18)
    const zoneHours = pair(bytes, at + 22)
    const zoneMinutes = pair(bytes, at + 24)
    if ((day | year | hour | minute | second | zoneHours | zoneMinutes) < 0) return false
    if (month !== last.month || 100 * year + day !== last.yearAndDay) {
      last.month = month
      last.yearAndDay = 100 * year + day
      last.dayStart = dayStart(year, monthNumber(String.fromCharCode(...bytes.subarray(at + 3, at + 6))), day)
    }
    // The codes of "+" and "-" are 43 and 45.
    const sign = 44 - bytes[at + 21]
    const zone = 3600 * zoneHours + 60 * zoneMinutes
    row.seconds = last.dayStart + 3600 * hour + 60 * minute + second - sign * zone
    row.fraction = 0
    return (
      hour < 24 && minute < 60 && second <= 60 && sign * sign === 1 && zone <= 54_000 && !Number.isNaN(last.dayStart)
    )
  }
}

interface InterpretedLines extends Interpreted {
  duration: AddedField | undefined
  /** The sample's timestamps, and what follows the size on each of its lines. */
  timestamps: string[]
  tails: string[]
}

/** Works out from the sample which of the added fields is the duration, if any. */
function interpretLines(lines: string[], reading: Reading): InterpretedLines {
  const at = new Scanner()
  const parts = lines.flatMap((line) => {
    if (at.scan(line)) return []
    const own = [line.slice(at.timestamp, at.timestampEnd), String(at.size)]
    return [{ own, texts: zones.map((zone) => at.textOf(zone, line)) }]
  })
  const added = zones
    .flatMap((zone, k) =>
      addedFields(
        zone,
        parts.map(({ texts }) => texts[k]),
      ),
    )
    .filter(({ name }) => name !== 'time' && name !== 'size')
  const names = ['time', 'size', ...added.map(({ name }) => name)]
  const sample = parts.map(({ own, texts }) => [
    ...own,
    ...added.map(({ zone, find }) => find(texts[zones.indexOf(zone)])),
  ])
  const table = { names, named: true, sample }
  const tails = parts.map(({ texts }) => texts[2])
  const offered = [...new Set([...names, ...keysIn(tails.slice(0, 50))])]
  if (offered.length > 2) reading.offer(offered)
  const own = withOwnColumns(reading, names)
  const found = interpret(table, own, {
    fields: { time: 'time', size: 'size' },
    isWrittenLive: true,
    startWeight: 0,
    reweigh: (field) => reweigh(field, table, 1),
  })
  const timestamps = sample.map(([timestamp]) => timestamp)
  return {
    ...found,
    duration: added[(found.at.duration ?? 0) - 2],
    timestamps,
    tails,
  }
}

export const clf: TextFormat = {
  id: 'clf',
  score(head) {
    const at = new Scanner()
    const fits = (line: string): boolean =>
      !at.scan(line) && timestampKind(line.slice(at.timestamp, at.timestampEnd)) === 'both'
    return specificFormatScore(shareOf(head, fits))
  },
  open(head, reading) {
    const { row, settings, needsMethodAndPath, lineBytes } = reading
    const at = new Scanner()
    const lines = [...head, ...reading.later.flat()]
    const { duration, durationUnit, timestampMarks, interpretation, timestamps, tails } = interpretLines(lines, reading)
    const readStandard = standardTimestampReader()
    const other = dateReader(timestamps.slice(0, 200), reading)
    const secondsIn = withTries(quantityReader(['0.5'], { what: 'the duration' }, reading, timeUnits[durationUnit]))
    if (duration || settings.stamp) noteTimestampMeaning(reading, timestampMarks, duration !== undefined)
    else
      reading.assume(
        "A timestamp is taken as the arrival: Apache logs a request's start and nginx its end, but no duration is logged to correct for that.",
      )
    const upstream = settings.columns?.node === 'none' ? null : upstreamReader(tails.slice(0, 200))
    const { classBy } = settings
    const label = classBy === undefined || isClassField(classBy) ? null : textField(classBy, tails)
    const sized = settings.columns?.size !== 'none'
    return {
      layout: {
        times: 'dates',
        timestampMarks,
        interpretation,
        classColumn: label ? classBy : undefined,
        fields: {
          time: '',
          status: '',
          path: '',
          ...(sized && { size: '' }),
          ...(duration && { duration: duration.name }),
          ...(upstream && { node: '' }),
        },
      },
      independent: other.times === 'dates',
      read(line) {
        const fault = at.scan(line, lineBytes)
        if (fault) return line.startsWith('#') ? undefined : reading.skip(fault)
        const isStandard = at.timestampEnd - at.timestamp === 26 && readStandard(lineBytes, at.timestamp, row)
        if (!isStandard && !other.read(line.slice(at.timestamp, at.timestampEnd), row))
          return reading.skip('its time cannot be read')
        if (sized) row.size = at.size
        const seconds = duration ? secondsIn(duration.find(at.textOf(duration.zone, line))) : NaN
        row.duration = seconds >= 0 && seconds < 1e9 ? seconds : NaN
        if (upstream) row.node = upstream(line.slice(at.tail))
        if (label) row.label = label(line.slice(at.tail))
        row.status = at.status
        row.requestFrom = at.request
        row.requestTo = at.requestEnd
        if (needsMethodAndPath) {
          row.method = ''
          setRequest(row, line.slice(at.request, at.requestEnd))
        }
        reading.add()
      },
      end: other.end,
    }
  },
}
