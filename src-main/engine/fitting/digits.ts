/**
 * Interarrival times written as digits, in units of a very short step. exp(D0 t) is the product of the exponentials of
 * t's digits, so a few hundred matrices serve every time of a trace, with no binning.
 */
import { vectorOf, type Vector } from '../linalg/vector'

export interface DigitCode {
  /** The symbols under this are a time's lowest digit, which comes last and brings the arrival. */
  radix: number
  /** The max number of symbols for one time. */
  places: number
  /** The time that each symbol stands for. */
  times: Vector
  /** How often `encode` has written each symbol. */
  uses: Vector
  /** Writes the digits of each value into `symbols`, and returns how many were written. Higher zeros are left out. */
  encode(values: Float64Array, symbols: Uint16Array): number
}

/** A code for times up to `longest`, rounded to `step`, for a model of `order` phases. */
export function digitCode(step: number, longest: number, order: number): DigitCode {
  // A larger radix means fewer symbols for each value, but more matrices to make and to hold in the cache.
  const radix = order <= 8 ? 256 : order <= 40 ? 32 : 8
  const places = Math.floor(Math.log(longest / step + 1) / Math.log(radix)) + 2
  const times = vectorOf(places * radix, (symbol) => (symbol % radix) * step * radix ** Math.floor(symbol / radix))
  const uses = new Float64Array(places * radix)
  function encode(values: Float64Array, symbols: Uint16Array): number {
    let length = 0
    for (let k = 0; k < values.length; k++) {
      const whole = Math.round(values[k] / step)
      let rest = Math.floor(whole / radix)
      const last = whole - rest * radix
      for (let first = radix; rest > 0; first += radix) {
        const higher = Math.floor(rest / radix)
        if (rest > higher * radix) uses[(symbols[length++] = first + rest - higher * radix)]++
        rest = higher
      }
      uses[(symbols[length++] = last)]++
    }
    return length
  }
  return { radix, places, times, uses, encode }
}
