/** A column of timestamps: dates, or numbers that count from 1970 or from an unknown moment. */
import { timeUnits, unitNames, type TimeUnit } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { shareOf, type Reading, type Row } from '../format'
import { dateReader, timestampKind, type TimestampReader } from './dates'
import { isNumeric, numberNormaliser, unitInName, type NumberStyle } from './numbers'
import { powersOfTen } from './plain-number'

/** The median, or the upper of the two middle values; NaN for no values. */
export const medianOf = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN

/** The unit in which a number is a date from 1985 to 2100. The ranges do not overlap. */
export const epochUnit = (value: number): TimeUnit | undefined =>
  (['s', 'ms', 'us', 'ns'] as const).find((unit) => value * timeUnits[unit] > 4.7e8 && value * timeUnits[unit] < 4.1e9)

/** How many decimal places each unit is below a second. */
const shifts: Partial<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 }
/** Spreadsheets count days from 30 December 1899; this is their number for 1 January 1970. */
const spreadsheetEpoch = 25_569
const isSpreadsheetDay = (value: number): boolean => value > 32_000 && value < 60_000

/** Reads the common case, a few plain digits of seconds, without making any text; false for anything else. */
function readPlainSeconds(text: string, row: Row): boolean {
  let value = 0
  let whole = 0
  let point = -1
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48
    if (digit >= 0 && digit <= 9) value = 10 * value + digit
    else if (digit !== -2) return false
    else {
      whole = value
      value = 0
      point = at
    }
  }
  const decimals = point < 0 ? 0 : text.length - point - 1
  if (decimals >= powersOfTen.length) return false
  row.seconds = point < 0 ? value : whole
  row.fraction = point < 0 ? 0 : value / powersOfTen[decimals]
  return true
}

/** Moves the decimal point in the text, so that no digit is lost to rounding. */
function readNumber(text: string, unit: TimeUnit, row: Row): void {
  if (unit === 's' && readPlainSeconds(text, row)) return
  const shift = shifts[unit]
  if (shift === undefined || /[e+-]/i.test(text)) {
    const exact = Number(text) * timeUnits[unit]
    // A day's fraction in fifteen digits is good to a few microseconds.
    const seconds = unit === 'd' ? Math.round(exact * 1000) / 1000 : exact
    row.seconds = Math.floor(seconds)
    row.fraction = Math.abs(seconds) > 1e8 ? Math.round((seconds - row.seconds) * 1e6) / 1e6 : seconds - row.seconds
    return
  }
  const point = text.indexOf('.')
  const cut = (point < 0 ? text.length : point) - shift
  const digits = point < 0 ? text : text.slice(0, point) + text.slice(point + 1)
  row.seconds = cut > 0 ? Number(digits.slice(0, cut)) : 0
  row.fraction = Number(digits.slice(Math.max(0, cut))) / 10 ** (digits.length - cut)
}

export interface TimestampStyle extends NumberStyle {
  /** The column's own name, which may give the unit. */
  name?: string
  /** The unit that the format prescribes. */
  unit?: TimeUnit
  /** The unit of numbers that are no dates, where there is a convention. */
  offsetUnit?: TimeUnit
  isUtc?: boolean
}

/** Whole numbers are taken for milliseconds, unless they mostly step by one or two, as seconds in a busy log do. */
function guessedUnit(values: number[], { what }: TimestampStyle, reading: Reading): TimeUnit {
  const sorted = [...new Set(values)].sort((a, b) => a - b)
  const step = medianOf(sorted.slice(1).map((value, k) => value - sorted[k]))
  const unit = values.every(Number.isInteger) && step > 2 && !reading.settings.interval ? 'ms' : 's'
  reading.warn(
    `The times in ${what} are plain numbers with no unit, and were read as ${unitNames[unit]}; if that is wrong, give the unit with --time-unit.`,
  )
  return unit
}

function numericTimestampReader(sample: string[], style: TimestampStyle, reading: Reading): TimestampReader {
  const normalise = numberNormaliser(sample, style, reading)
  const texts = sample.map(normalise).filter(Boolean)
  const values = texts.map(Number)
  const middle = medianOf(values)
  if (epochUnit(middle) && shareOf(texts, (text) => /^\d\.?\d{0,6}e/i.test(text)) > 0.9) {
    throw new Refusal(
      `The times in ${style.what} of "${reading.name}" were rounded to a few digits, as in ${texts[0]}, most likely by a spreadsheet; use the original file, or format the column as a whole number before saving.`,
    )
  }
  const inDays =
    style.offsetUnit === undefined &&
    unitInName(style.name ?? '') !== 's' &&
    isSpreadsheetDay(middle) &&
    Math.max(...values) - Math.min(...values) < 400 &&
    texts.some((t) => /\.\d{7}/.test(t))
  const given = reading.settings.timeUnit ?? style.unit
  if (!given && inDays)
    reading.warn(`The times in ${style.what} were read as a spreadsheet's days; if they are not, give --time-unit.`)
  const unit =
    given ??
    (inDays
      ? 'd'
      : (epochUnit(middle) ?? unitInName(style.name ?? '') ?? style.offsetUnit ?? guessedUnit(values, style, reading)))
  const shift = unit === 'd' && isSpreadsheetDay(middle) ? spreadsheetEpoch * 86_400 : 0
  const dated = shift > 0 || epochUnit(middle * timeUnits[unit]) === 's'
  if (!style.unit || unit !== style.unit)
    reading.assume(`Times are ${unitNames[unit]}${dated && !shift ? ' since 1970' : ''} (--time-unit).`)
  return {
    times: dated ? 'dates' : 'offsets',
    read(text, row) {
      const number = normalise(text)
      if (number === '') return false
      readNumber(number, unit, row)
      row.seconds -= shift
      return dated ? row.seconds > 1e8 && row.seconds < 1e10 : Math.abs(row.seconds) < 1e12
    },
  }
}

export function timestampReader(sample: string[], style: TimestampStyle, reading: Reading): TimestampReader {
  const few = sample.slice(0, 100)
  const isDate = (text: string): boolean => timestampKind(text) !== null && !epochUnit(Number(text))
  return shareOf(few, (text) => isNumeric(text) && !isDate(text)) > shareOf(few, isDate)
    ? numericTimestampReader(sample, style, reading)
    : dateReader(sample, reading, style.isUtc)
}
