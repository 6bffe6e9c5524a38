/**
 * The digits of a number, with either decimal mark. A lone point is always the decimal mark. A comma is one too,
 * unless it stands where Caudal prints a thousands separator: after one to three digits and before exactly three.
 */
import { withoutNoise } from '../rounding'

/** Matches one numeral without its sign, loosely; `readNumeral` decides whether it is one. */
export const numeralPattern = String.raw`(?:\d(?:[\d.,'_]| (?=\d{3}(?!\d)))*|[.,]\d+)(?:e[+-]?\d+)?`

export interface Numeral {
  value: number
  /** For text such as "1,500", whose `value` is 1500: the value if the comma is a decimal mark. */
  ifDecimalComma?: number
}

const ungrouped = /^(\d*)(?:[.,](\d*))?$/
const grouped = /^([1-9]\d{0,2}([,.' _])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/

export function readNumeral(text: string): Numeral | null {
  const [digits, exponent = '0'] = text.split(/e/i)
  const valueOf = (whole: string, fraction = ''): number => Number(`0${whole}.${fraction}e${exponent}`)
  const plain = ungrouped.exec(digits)
  const groups = grouped.exec(digits)
  const asPlain = plain ? valueOf(plain[1], plain[2]) : undefined
  const isGrouped = groups && !(plain && groups[2] === '.')
  const value = isGrouped ? valueOf(groups[1].replace(/\D/g, ''), groups[3]) : asPlain
  if (value === undefined || !Number.isFinite(value) || digits.endsWith(',')) return null
  return { value, ifDecimalComma: isGrouped ? asPlain : undefined }
}

/** Twelve significant digits and no thousands separator, so that it reads the same under either convention. */
export const plainNumber = (value: number): string => String(withoutNoise(value)).replace('e+', 'e')
