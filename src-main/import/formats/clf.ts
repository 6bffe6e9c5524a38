/**
 * The common log format and all that extends it: combined, a virtual host or a syslog prefix in front, a duration
 * behind. Apache logs the time of a request's arrival (%t), and nginx that of its end ($time_local).
 * This is the format of the largest logs, so lines are scanned by position and nothing is allocated for them.
 */
import { timeUnits, unitNames, type TimeUnit } from '@shared/import-settings'
import { range } from '../../engine/linalg/vector'
import { specificFormatScore, shareOf, type Reading, type Row, type TextFormat } from '../format'
import { LineBytes } from '../line-bytes'
import { noteTimestampMeaning, setRequest } from '../tables/bind'
import { dayStart, monthNumber } from '../values/calendar'
import { dateReader, timestampKind } from '../values/dates'
import { quantityReader } from '../values/numbers'
import { medianOf } from '../values/timestamps'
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

const tokensOf = (tail: string): string[] => tail.match(/(?:[^\s"]|"(?:[^"\\]|\\.)*")+/g) ?? []

/** One way in which servers log a duration after the combined format. */
interface TrailingDuration {
  /** The duration's text in what follows the size. */
  find(tail: string): string
  shape: RegExp
  unit: TimeUnit
  timestampMarks: 'start' | 'end'
  warning?: string
}

const lastToken = (tail: string): string => tail.slice(tail.trimEnd().lastIndexOf(' ') + 1).trimEnd()
const keyedToken = (tail: string): string =>
  /\b(?:rt|request_time|req_time|duration)[=:]"?([\d.]+)/.exec(tail)?.[1] ?? ''
const tokenAt = (index: number) => (tail: string) => tokensOf(tail)[index]?.replaceAll('"', '') ?? ''

/** Looks for a duration among the fields after the size, by the ways in which servers are set up to log one. */
function trailingDuration(tails: string[]): TrailingDuration | null {
  const rows = tails.map(tokensOf)
  const fits = ({ find, shape }: TrailingDuration): boolean => shareOf(tails, (tail) => shape.test(find(tail))) > 0.8
  const width = Math.min(40, medianOf(rows.map((tokens) => tokens.length)) || 0)
  // nginx writes $request_time with exactly three decimals; $msec has them too, and ten digits before.
  const nginx = { shape: /^\d{1,6}\.\d{3}$/, unit: 's', timestampMarks: 'end' } as const
  const candidates: TrailingDuration[] = [
    { ...nginx, find: keyedToken, shape: /^\d+\.\d+$/ },
    { find: lastToken, shape: /^\d+(\.\d+)?(ms|[uµ]s|s)$/, unit: 's', timestampMarks: 'start' },
    ...range(0, width - 1).map((index) => ({ ...nginx, find: tokenAt(index) })),
    { ...nginx, find: lastToken, shape: /^\d{1,6}\.\d{3,9}$/ },
    { ...nginx, find: tokenAt(width - 1) },
  ]
  const unit = medianOf(tails.map((tail) => Number(lastToken(tail)) || 0)) >= 200 ? 'us' : 'ms'
  const warning = `The whole number that ends each line was read as a duration in ${unitNames[unit]} (Apache's %D is in microseconds, Tomcat's in milliseconds before version 10); if it is not, give --duration-unit, --column duration=none or --log-format.`
  // Two whole numbers at the end are the bytes in and out of Apache's combinedio; a port or a flag takes few values.
  const isPair = shareOf(rows, (tokens) => /^\d+$/.test(tokens.at(-2) ?? '')) > 0.8
  if (!isPair && new Set(tails.map(lastToken)).size >= Math.min(5, tails.length))
    candidates.push({ find: lastToken, shape: /^\d{1,11}$/, unit, timestampMarks: 'start', warning })
  return candidates.find(fits) ?? null
}

function durationOf(tails: string[], reading: Reading): (TrailingDuration & { read(tail: string): number }) | null {
  const { columns, durationUnit } = reading.settings
  const trailing = columns?.duration === 'none' ? null : trailingDuration(tails)
  if (!trailing) return null
  const unit = durationUnit ?? trailing.unit
  if (trailing.warning && !durationUnit) reading.warn(trailing.warning)
  else if (trailing.timestampMarks === 'end' || durationUnit)
    reading.assume(`A field after the size is the duration, in ${unitNames[unit]} (--duration-unit).`)
  const quantity = quantityReader(['0.5'], { what: 'the duration' }, reading, timeUnits[unit])
  const read = (text: string): number => (trailing.shape.test(text) ? quantity(text) : NaN)
  return { ...trailing, read: (tail) => read(trailing.find(tail)) }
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
    const parts = head
      .slice(0, 200)
      .flatMap((line) => (at.scan(line) ? [] : [[line.slice(at.timestamp, at.timestampEnd), line.slice(at.tail)]]))
    const readStandard = standardTimestampReader()
    const other = dateReader(
      parts.map(([timestamp]) => timestamp),
      reading,
    )
    const duration = durationOf(
      parts.map(([, tail]) => tail),
      reading,
    )
    const timestampMarks = settings.stamp ?? duration?.timestampMarks ?? 'start'
    if (duration || settings.stamp) noteTimestampMeaning(reading, timestampMarks, duration !== null)
    else
      reading.assume(
        "A timestamp is taken as the arrival: Apache logs a request's start and nginx its end, but no duration is logged to correct for that.",
      )
    const upstream = settings.columns?.node === 'none' ? null : upstreamReader(parts.map(([, tail]) => tail))
    const sized = settings.columns?.size !== 'none'
    return {
      layout: {
        times: 'dates',
        timestampMarks,
        fields: {
          time: '',
          status: '',
          path: '',
          ...(sized && { size: '' }),
          ...(duration && { duration: '' }),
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
        if (duration) row.duration = duration.read(line.slice(at.tail))
        if (upstream) row.node = upstream(line.slice(at.tail))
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
