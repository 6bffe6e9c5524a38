/** Most timestamps of a log differ from the one before only in their seconds, so only those need to be read. */
import type { Row } from '../format'
import { powersOfTen } from './plain-number'

const maxDecimals = 12

export class SameMinute {
  /** The text before the seconds, and that after their fraction. */
  private before = ''
  private after = ''
  /** In seconds since 1970. */
  private minuteStart = NaN

  /** Notes a timestamp that was read in full into `row`. Its seconds, with any fraction, are from `from` up to `to`. */
  note(text: string, from: number, to: number, row: Row): void {
    this.before = text.slice(0, from)
    this.after = text.slice(to)
    this.minuteStart = row.seconds - Number(text.slice(from, from + 2))
  }

  forget(): void {
    this.minuteStart = NaN
  }

  /** False if the text is not a timestamp in the minute last noted. */
  read(text: string, row: Row): boolean {
    const from = this.before.length
    const to = text.length - this.after.length
    const decimals = to - from - 3
    if (Number.isNaN(this.minuteStart) || decimals < -1 || decimals === 0 || decimals > maxDecimals) return false
    const tens = text.charCodeAt(from) - 48
    const units = text.charCodeAt(from + 1) - 48
    if (tens < 0 || tens > 5 || units < 0 || units > 9) return false
    let fraction = 0
    if (decimals > 0) {
      // The codes of "," and "." are 44 and 46.
      if ((text.charCodeAt(from + 2) | 2) !== 46) return false
      for (let at = from + 3; at < to; at++) {
        const digit = text.charCodeAt(at) - 48
        if (digit < 0 || digit > 9) return false
        fraction = 10 * fraction + digit
      }
    }
    if (text.slice(0, from) !== this.before || text.slice(to) !== this.after) return false
    row.seconds = this.minuteStart + 10 * tens + units
    row.fraction = decimals > 0 ? fraction / powersOfTen[decimals] : 0
    return true
  }
}
