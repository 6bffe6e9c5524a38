/** Numbers with decimal commas, thousands separators and units. */
import { timeUnits, type TimeUnit } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { Reading } from '../format'
import { plainNumber } from './plain-number'

const plain = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i
const spelled = /^[+-]?[.,]?\d[\d.,'’\s]*(?:e[+-]?\d+)?$/i
const unitSuffix = /(?<=\d)\s?(ns|[uµμ]s|ms|s|secs?|min|[kKMG]i?B|B)$/
const grouped = { ',': /^[+-]?[1-9]\d{0,2}(?:,\d\d\d?)*,\d{3}$/, '.': /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+$/ }

export const isAbsent = (text: string): boolean => /^(?:-{0,2}|null|none|nan|n\/?a|#n\/a|\\N)$/i.test(text)
export const isNumeric = (text: string): boolean =>
  text.length < 60 && spelled.test(text.replace(unitSuffix, '')) && !/^\d+\.\d+\.\d+\.\d+$/.test(text)

/** The decimal mark that one value proves, if it does: 1,5 and 1.234.567 prove a comma, and 1,234 nothing. */
function provenMark(text: string): ',' | '.' | undefined {
  const [comma, point] = [text.lastIndexOf(','), text.lastIndexOf('.')]
  if (comma < 0 && point < 0) return undefined
  const [last, other] = comma > point ? ([',', '.'] as const) : (['.', ','] as const)
  if ((comma >= 0 && point >= 0) || !grouped[last].test(text)) return last
  return text.indexOf(last) < text.lastIndexOf(last) ? other : undefined
}

export interface NumberStyle {
  /** Names the column in a message. */
  what: string
  /** True for bytes and counts, in which 1.234 can only be 1234. */
  whole?: boolean
  /** Semicolons between fields go with decimal commas. */
  semicolons?: boolean
}

function decimalMark(sample: string[], { what, whole, semicolons }: NumberStyle, reading: Reading): ',' | '.' {
  if (reading.settings.decimal) return reading.settings.decimal === 'comma' ? ',' : '.'
  const values = sample.filter(isNumeric).map((text) => text.replace(unitSuffix, ''))
  const proofs = values.map(provenMark).filter(Boolean)
  if (proofs.length > 0) return 2 * proofs.filter((mark) => mark === ',').length > proofs.length ? ',' : '.'
  const unclear = values.find((text) => /[.,]/.test(text))
  if (!unclear) return semicolons ? ',' : '.'
  const [mark, other] = unclear.includes(',') ? ([',', '.'] as const) : (['.', ','] as const)
  if (whole && !sample.some((text) => unitSuffix.test(text))) return other
  if (mark === '.' && !semicolons) return mark
  // Every value having three decimals is no accident; beside small whole numbers, the mark groups thousands.
  const bare = values.filter((text) => !text.includes(mark))
  if (semicolons && bare.length === 0) return mark
  if (mark === ',' && !semicolons && bare.length > 0 && bare.every((text) => text.length <= 3)) return other
  throw new Refusal(
    `The value ${unclear} in ${what} of "${reading.name}" may have a decimal mark or a thousands separator; say which mark is decimal with --decimal point or --decimal comma.`,
  )
}

/** Gives a function that rewrites a column's values as JavaScript writes numbers; "" for one that is no number. */
export function numberNormaliser(sample: string[], style: NumberStyle, reading: Reading): (text: string) => string {
  const mark = decimalMark(sample, style, reading)
  const separators = mark === ',' ? /[.'’\s](?=\d{3}(?!\d))/g : /[,'’\s](?=\d{3}(?!\d)|\d\d,)/g
  return (text) => {
    if (text.length > 60) return ''
    if ((mark === '.' || !text.includes('.')) && plain.test(text)) return text
    const normalised = text.normalize('NFKC').replace(separators, '').replace(mark, '.')
    return plain.test(normalised) ? normalised : ''
  }
}

const byteUnits = { B: 1, kB: 1e3, KB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, kiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 }
const suffixes: Record<string, number> = { ...timeUnits, µs: 1e-6, μs: 1e-6, sec: 1, secs: 1, ...byteUnits }

export const hasOwnUnit = (text: string): boolean => unitSuffix.test(text) || /^\d+:\d\d:\d\d|^\d+[hm]\d/.test(text)

/** Go's 1m30.5s and a stopwatch's 0:01:30.5, in seconds. */
function compoundSeconds(text: string): number {
  const match = /^(\d+):(\d\d):(\d\d(?:[.,]\d+)?)$/.exec(text) ?? /^(?:(\d+)h)?(\d+)m([\d.]+)s$/.exec(text)
  return match ? 3600 * Number(match[1] ?? 0) + 60 * Number(match[2]) + Number(match[3].replace(',', '.')) : NaN
}

/** Reads a column's values in base units: each by its own suffix, or else times `unit`. NaN for what is no number. */
export function quantityReader(
  sample: string[],
  style: NumberStyle,
  reading: Reading,
  unit = 1,
): (text: string) => number {
  const normalise = numberNormaliser(sample, style, reading)
  const hasDecimalPoint = normalise('1.5') === '1.5' && normalise('1.500') === '1.500'
  // Dividing by 1000 is exact where multiplying by 0.001 is not.
  const scaled = (value: number, by: number): number => (by < 1 ? value / Math.round(1 / by) : value * by)
  return (text) => {
    const value = plainNumber(text, hasDecimalPoint)
    if (value >= 0) return scaled(value, unit)
    const number = normalise(text)
    if (number !== '') return scaled(Number(number), unit)
    const suffix = text.length > 60 ? null : unitSuffix.exec(text)
    const before = suffix ? normalise(text.slice(0, suffix.index)) : ''
    return suffix && before !== '' ? scaled(Number(before), suffixes[suffix[1]]) : compoundSeconds(text)
  }
}

/** A column's name as lower-case words: "responseTime (ms)" is "response time ms". */
export const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()

const unitWords: [TimeUnit, RegExp][] = [
  ['ns', /\b(ns|nsecs?|nanos?|nanoseconds?)\b/],
  ['us', /\b([uµμ]s|usecs?|micros?|microsec(ond)?s?)\b/],
  ['ms', /\b(ms|msecs?|millis?|millisec(ond)?s?)\b/],
  ['s', /\b(s|secs?|seconds?)$/],
  ['min', /\b(mins?|minutes?)$/],
  ['h', /\b(hours?)$/],
]

export const unitInName = (name: string): TimeUnit | undefined =>
  unitWords.find(([, words]) => words.test(wordsOf(name)))?.[0]

export function bytesInName(name: string): number {
  const [, prefix, binary] =
    /\b([kmg])(i?)b(?:ytes)?$/.exec(wordsOf(name.replace(/iB/, 'ib').replace(/kB/, 'kb'))) ?? []
  return prefix ? (binary ? 1024 : 1000) ** ('kmg'.indexOf(prefix) + 1) : 1
}
