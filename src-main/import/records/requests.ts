/** What the readers share that put a request together from several lines or fields. */
import type { Role } from '@shared/import-settings'
import { formatCount } from '@shared/units'
import { Row, type Layout, type Reading } from '../format'
import { setRequest } from '../tables/bind'
import { timestampReader, type TimestampStyle } from '../values/timestamps'

/** The score of a format whose signature nothing else has. */
export const sureScore = 0.97

/**
 * The score of a log whose own lines are this share of all. It has other lines too, so a few beat the general formats,
 * but not another program's log that they are mixed into.
 */
export const mixedScore = (share: number): number => (share > 0 ? 0.72 + 0.25 * share : 0)

/** A timestamp in two parts, as a `Row` has it. */
export interface Instant {
  seconds: number
  fraction: number
}

export const secondsBetween = (from: Instant, to: Instant): number =>
  to.seconds - from.seconds + (to.fraction - from.fraction)

/** The instant some seconds later, to the microsecond. */
export function after({ seconds, fraction }: Instant, by: number): Instant {
  const micros = Math.round((fraction + by) * 1e6)
  const whole = Math.floor(micros / 1e6)
  return { seconds: seconds + whole, fraction: (micros - whole * 1e6) / 1e6 }
}

/** Digits that count `places` decimal places of a second, read without loss; null for any other value. */
export function instantOfDigits(value: unknown, places: number): Instant | null {
  const digits = typeof value === 'number' && value < 1e21 ? value.toFixed(0) : value
  if (typeof digits !== 'string' || !/^[1-9]\d*$/.test(digits)) return null
  if (digits.length - places < 9 || digits.length - places > 10) return null
  return { seconds: Number(digits.slice(0, -places)), fraction: Number(digits.slice(-places)) / 10 ** places }
}

export interface TimeReader {
  times: 'dates' | 'offsets'
  /** Null for text that is no timestamp. */
  read(text: string | undefined): Instant | null
  end(): void
}

/** Reads timestamps spelled like those in `sample`. */
export function timeReader(sample: string[], reading: Reading, style: Partial<TimestampStyle> = {}): TimeReader {
  const reader = timestampReader(sample.filter(Boolean), { what: 'the log', ...style }, reading)
  const row = new Row()
  return {
    times: reader.times,
    read: (text) => (text && reader.read(text, row) ? { seconds: row.seconds, fraction: row.fraction } : null),
    end: () => reader.end?.(),
  }
}

const dateAndTime =
  /\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d{1,9}(?![\d.]))?(?:Z|[+-]\d\d:?\d\d| [+-]\d\d(?::?\d\d)?(?!\d)| (?:UTC|GMT|MSK|[A-Z]{1,3}[SDE]T)\b)?/
const syslogTime = /^[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d(?:\.\d+)?/
const sinceEpoch = /(?<![\w.-])1\d{9}(?:\d{3}|\.\d{3})(?![\w.-])/

/** The first timestamp in what a logger puts before its message; "" if there is none. */
export const loggedTime = (prefix: string): string =>
  (dateAndTime.exec(prefix) ?? syslogTime.exec(prefix) ?? sinceEpoch.exec(prefix))?.[0] ?? ''

/** Work that is not HTTP gets these statuses, so that its failures are counted and can be filtered. */
export const outcome = { succeeded: 200, failed: 500 } as const
export const outcomeNote = (what: string): string => `A ${what} that failed has status 500, and any other 200.`

export const runTimeTotalNote =
  "The total duration is that of the run times, as in the scheduler's own accounts; every latency includes the wait."

export interface Request {
  time: Instant
  duration?: number
  wait?: number
  size?: number
  status?: number
  method?: string
  /** A request line, a URL or a name. */
  target?: string
  node?: string
  users?: number
  thread?: string
  weight?: number
  count?: number
}

const amount = (value = NaN): number => (value >= 0 && value < 1e18 ? value : NaN)

export function addRequest(reading: Reading, request: Request): void {
  const { row } = reading
  row.seconds = request.time.seconds
  row.fraction = request.time.fraction
  row.duration = amount(request.duration)
  row.wait = amount(request.wait)
  row.size = amount(request.size)
  row.weight = reading.settings.columns?.weight === 'none' ? NaN : amount(request.weight)
  row.count = request.count ?? NaN
  row.status = request.status ?? NaN
  row.users = request.users ?? NaN
  row.method = request.method ?? ''
  row.target = request.target ?? ''
  row.node = reading.settings.columns?.node === 'none' ? '' : (request.node ?? '')
  row.thread = request.thread ?? ''
  if (reading.needsMethodAndPath) setRequest(row, row.target)
  reading.add()
}

/** The layout of a file whose fields have no names. */
export const layoutOf = (times: Layout['times'], timestampMarks: 'start' | 'end', roles: Role[]): Layout => ({
  times,
  timestampMarks,
  fields: Object.fromEntries(['time', ...roles].map((role) => [role, ''])),
})

/** Warns of the requests whose end is not in the file. `what` is "request" or "job". */
export function warnUnfinished(reading: Reading, count: number, what: string): void {
  if (count === 0) return
  const [subject, are] =
    count === 1 ? [`One ${what} has`, 'it is'] : [`${formatCount(count)} ${what}s have`, 'they are']
  reading.warn(
    `${subject} no end in "${reading.name}", so ${are} counted without a duration; such ${what}s are often the slowest.`,
  )
}
