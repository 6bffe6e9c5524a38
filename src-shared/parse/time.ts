/** Lengths of time: "200 ms", "2,5 ms", "20 milliseconds", "1 h 30 min", "1h30m", or a bare number of seconds. */
import { numeralPattern, plainNumber, readNumeral } from './numeral'
import { normalized, type Reading } from './reading'

const day = 86_400
const units: [names: RegExp, seconds: number][] = [
  [/^(ns|nsecs?|nanos?|nanosec(ond)?s?)$/, 1e-9],
  [/^([uµ]s|[uµ]secs?|micros?|microsec(ond)?s?)$/, 1e-6],
  [/^(ms|msecs?|millis?|millisec(ond)?s?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, day],
  [/^(w|wks?|weeks?)$/, 7 * day],
]

/** The seconds in a unit of time, by any of its names. */
export const secondsIn = (name: string): number | undefined =>
  units.find(([names]) => names.test(name.toLowerCase()))?.[1]

/** A time with all its digits: "2.5 ms", "90 s", "1 h 30 min". */
export function exactTime(seconds: number): string {
  if (seconds < 0) return `-${exactTime(-seconds)}`
  if (seconds === 0 || seconds >= 1e9) return `${plainNumber(seconds)} s`
  if (seconds < 1e-6) return `${plainNumber(seconds * 1e9)} ns`
  if (seconds < 1e-3) return `${plainNumber(seconds * 1e6)} µs`
  if (seconds < 1) return `${plainNumber(seconds * 1e3)} ms`
  if (seconds < 120) return `${plainNumber(seconds)} s`
  const rounded = Number(seconds.toFixed(6))
  const parts = [
    [Math.floor(rounded / day), 'd'],
    [Math.floor((rounded % day) / 3600), 'h'],
    [Math.floor((rounded % 3600) / 60), 'min'],
    [Number((rounded % 60).toFixed(6)), 's'],
  ] as const
  return parts.flatMap(([amount, name]) => (amount > 0 ? [`${amount} ${name}`] : [])).join(' ')
}

const part = new RegExp(String.raw`(${numeralPattern}) ?(?:([a-zµ]+)\.?(?!\d)|([a-zµ]+)|$)(?:,? and |, | )?`, 'giy')

export function readTime(typed: string): Reading {
  const text = normalized(typed)
  const unreadable = { problem: `"${text}" is not a time; write it like 200 ms, 2.5 s or 1 h 30 min.` }
  if (/^\d+(:\d\d){1,2}$/.test(text))
    return { problem: `"${text}" is a time of day or has no units; write a length of time, like 1 h 30 min.` }
  const unsigned = text.replace(/^[+-]/, '')
  const parts = [...unsigned.matchAll(part)]
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== unsigned) return unreadable

  let total = 0
  let previousUnit = Infinity
  let doubtful = false
  for (const match of parts) {
    const name = match.at(2) ?? match.at(3) ?? (parts.length === 1 ? 's' : '')
    const numeral = readNumeral(match[1])
    const unit = secondsIn(name)
    if (!numeral || unit === undefined || unit >= previousUnit) return unreadable
    if (numeral.ifDecimalComma !== undefined) {
      // Below days Caudal prints a larger unit rather than a thousands separator, so "1,500 ms" is ambiguous.
      const [small, large] = [numeral.ifDecimalComma, numeral.value].map((value) => `${plainNumber(value)} ${name}`)
      if (unit < day) return { problem: `"${text}" could be ${small} or ${large}; write one of those.` }
      doubtful = true
    }
    total += numeral.value * unit
    previousUnit = unit
  }
  if (!Number.isFinite(total)) return unreadable
  const value = text.startsWith('-') ? 0 - total : total
  return { value, understood: exactTime(value), doubtful }
}
