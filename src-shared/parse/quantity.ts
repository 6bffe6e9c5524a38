/** Reads every kind of number that a user types, and writes it back with all its digits. */
import { numeralPattern, plainNumber, readNumeral } from './numeral'
import { normalized, type Reading } from './reading'
import { exactTime, readTime, secondsIn } from './time'

export type Quantity = 'time' | 'rate' | 'share' | 'multiple' | 'count' | 'size' | 'number'

/** Inclusive bounds, in seconds, requests a second or bytes; a share's are fractions. */
export interface Bounds {
  min?: number
  max?: number
}

interface Grammar {
  /** Completes the sentence '"…" is not'. */
  expected: string
  /** Converts a number by the text after it; undefined when that is no unit of this quantity. */
  convert(value: number, unit: string): number | undefined
  write(value: number): string
}

/** A small "m" is left out, as it may be milli, million or minutes. */
const magnitudes = new Map(Object.entries({ '': 1, k: 1e3, K: 1e3, thousand: 1e3, M: 1e6, million: 1e6 }))
const sizePrefixes = 'kmgt'

const times = (value: number, factor?: number): number | undefined =>
  factor === undefined ? undefined : factor === 1 ? value : Number((value * factor).toPrecision(15))
const byMagnitude = (value: number, unit: string): number | undefined => times(value, magnitudes.get(unit))

function toRate(value: number, unit: string): number | undefined {
  const [, magnitude = '', rest] = /^(k|K|M|thousand|million)? ?(.*)$/.exec(unit) ?? []
  const period = /^(?:(?:requests?|reqs?|r)? ?(?:\/ ?|per |an? |each )([a-z]+)|[rqt]p([smh])|requests?|hz|)$/i.exec(
    rest,
  )
  const seconds = period ? secondsIn(period.at(1) ?? period.at(2) ?? 's') : undefined
  const count = byMagnitude(value, magnitude)
  return seconds === undefined || count === undefined ? undefined : count / seconds
}

function toBytes(value: number, unit: string): number | undefined {
  const match = /^(?:([kmgt])(i?))?(?:b|bytes?)?$/.exec(unit.toLowerCase())
  if (!match) return undefined
  return times(value, (match[2] ? 1024 : 1000) ** (match[1] ? sizePrefixes.indexOf(match[1]) + 1 : 0))
}

const grammars: Record<Exclude<Quantity, 'time'>, Grammar> = {
  rate: {
    expected: 'a rate; write it like 50/s, 300/min or 1.5k',
    convert: toRate,
    write: (value) => `${plainNumber(value)}/s`,
  },
  share: {
    expected: 'a share; write it like 70% or 0.7',
    convert: (value, unit) => (unit === '' ? value : /^(%|per ?cent)$/i.test(unit) ? value / 100 : undefined),
    write: (value) =>
      value > 0 && value < 1e-5 ? Number(plainNumber(value)).toExponential() : `${plainNumber(100 * value)}%`,
  },
  multiple: {
    expected: 'a multiple; write it like 2x or 1.5',
    convert: (value, unit) => (/^(x|×|times|)$/i.test(unit) ? value : undefined),
    write: (value) => `${plainNumber(value)}×`,
  },
  count: { expected: 'a whole number; write it like 8, 2000 or 50k', convert: byMagnitude, write: String },
  size: {
    expected: 'a size; write it like 500 B, 10 kB or 2 MiB',
    convert: toBytes,
    write: (value) => `${plainNumber(value)} B`,
  },
  number: { expected: 'a number; write it like 2, 0.5 or 1e-3', convert: byMagnitude, write: plainNumber },
}

/** A value with all its digits, in a form that `readQuantity` reads back. */
export const writeQuantity = (kind: Quantity, value: number): string =>
  kind === 'time' ? exactTime(value) : grammars[kind].write(value)

const numberAndUnit = new RegExp(String.raw`^([+-]?)(${numeralPattern}) ?(.*)$`, 'i')

function readUnbounded(kind: Exclude<Quantity, 'time'>, text: string): Reading {
  const { expected, convert, write } = grammars[kind]
  const unitLast = kind === 'multiple' ? text.replace(/^[x×] ?(.*)/i, '$1x') : text
  const match = numberAndUnit.exec(unitLast)
  const numeral = match && readNumeral(match[2])
  const size = numeral ? convert(numeral.value, match[3]) : undefined
  if (!numeral || size === undefined || !Number.isFinite(size) || (kind === 'count' && !Number.isSafeInteger(size)))
    return { problem: `"${text}" is not ${expected}.` }
  // Caudal prints no separator before a magnitude, nor before a unit of size that has a larger one.
  const isScaled = kind === 'size' ? /^[kmg]/i.test(match[3]) : /^(k|K|M|thousand|million)/.test(match[3])
  if (numeral.ifDecimalComma !== undefined && isScaled) {
    const [small, large] = [numeral.ifDecimalComma, numeral.value].map((value) => `${plainNumber(value)} ${match[3]}`)
    return { problem: `"${text}" could be ${small} or ${large}; write one of those.` }
  }
  const value = match[1] === '-' ? 0 - size : size
  return { value, understood: write(value), doubtful: numeral.ifDecimalComma !== undefined && kind !== 'count' }
}

/** Refuses a value outside its bounds; it is never moved to the nearest one. */
export function withinBounds(kind: Quantity, reading: Reading, { min = -Infinity, max = Infinity }: Bounds): Reading {
  if ('problem' in reading) return reading
  const { value, understood } = reading
  // A percentage divided by 100 can miss its bound by a rounding error.
  const rounded = kind === 'share' ? Number(plainNumber(value)) : value
  if (rounded > max) return { problem: `${understood} is too much; give at most ${writeQuantity(kind, max)}.` }
  if (rounded >= min) return reading
  const remedy = value <= 0 && min > 0 && min <= 1e-6 ? 'more than 0' : `at least ${writeQuantity(kind, min)}`
  return { problem: `${understood} is too little; give ${remedy}.` }
}

/** A bare number is in seconds, requests a second or bytes, and a bare share is a fraction. */
export function readQuantity(kind: Quantity, text: string, bounds: Bounds = {}): Reading {
  return withinBounds(kind, kind === 'time' ? readTime(text) : readUnbounded(kind, normalized(text)), bounds)
}

/** From here up, a share without a % sign is surely meant as a percentage. */
const surelyPercent = 10

/**
 * A share whose bare numbers from 1 up may be percentages. A field, which shows what it understood, takes "70" as 70%.
 * A flag has always meant a fraction, so it refuses "70" and keeps "1.5" as 150%.
 */
export function readShare(typed: string, place: 'field' | 'flag', bounds: Bounds = {}): Reading {
  const text = normalized(typed)
  const fraction = readQuantity('share', text)
  if ('problem' in fraction || fraction.value < 1 || !/\d\.?$/.test(text))
    return withinBounds('share', fraction, bounds)
  const percent = `${plainNumber(fraction.value)}%`
  const ambiguous = { problem: `"${text}" could be ${percent} or ${fraction.understood}; write it with a % sign.` }
  if (place === 'flag')
    return fraction.value >= surelyPercent ? ambiguous : withinBounds('share', { ...fraction, doubtful: true }, bounds)
  const couldBeFraction = fraction.value < surelyPercent && fraction.value <= (bounds.max ?? Infinity)
  return couldBeFraction ? ambiguous : readQuantity('share', percent, bounds)
}

/** Rising times. Commas separate them, unless there are semicolons, which leave the comma free as a decimal mark. */
export function readRisingTimes(text: string, maxCount: number): Reading<number[]> {
  const bySemicolon = text.includes(';')
  const value: number[] = []
  for (const part of text.replace(/;\s*$/, '').split(bySemicolon ? ';' : ',')) {
    const time = part.trim() ? readQuantity('time', part) : { problem: 'A time is missing from the list.' }
    if ('problem' in time) return time
    value.push(time.value)
  }
  const understood = value.map(exactTime).join(', ')
  const doubtful = !bySemicolon && /\d,\d/.test(text)
  if (value.some((time, k) => time <= (value[k - 1] ?? 0))) {
    const hint = doubtful ? ', and separate them with semicolons if they have decimal commas' : ''
    return { problem: `The times must rise from above 0, and ${understood} do not; list the shortest first${hint}.` }
  }
  return value.length > maxCount ? { problem: `Give at most ${maxCount} times.` } : { value, understood, doubtful }
}
