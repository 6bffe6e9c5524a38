/**
 * The log-likelihood of the unbinned interarrival times (Kriege and Buchholz, equation 2). Each time is written as
 * digits, in units of a very short step, and each digit is a symbol whose matrix is exp(D0 x the digit's value), so the
 * forward kernel does all of the work. Rounding to the step changes each term by under 1e-7, in either direction.
 */
import { diagonalOf, multiply, type Matrix } from '../linalg/matrix'
import { dot, largest, minPositive, times, vectorOf } from '../linalg/vector'
import { interarrivalDistribution, type MarkovArrivals } from '../models/map'
import { binExponentials } from './bin-exponentials'
import { forwardOnly } from './forward-backward/sweep'

/** The number of interarrival times encoded at once. */
const pieceLength = 1 << 16

export function exactLogLikelihood(map: MarkovArrivals, gaps: Float64Array): number {
  const n = map.D0.rows
  // A larger radix means fewer symbols for each value, but more matrices to make and to hold in the cache.
  const radix = n <= 8 ? 256 : n <= 40 ? 32 : 8
  const step = Math.min(2 ** -23 / largest(times(diagonalOf(map.D0), -1)), minPositive(gaps) / 1024)
  const places = Math.floor(Math.log(largest(gaps) / step + 1) / Math.log(radix)) + 2
  const digitTimes = vectorOf(places * radix, (symbol) => (symbol % radix) * step * radix ** Math.floor(symbol / radix))
  const { stack, logScales } = binExponentials(map.D0, digitTimes)
  // The lowest digit comes last and brings the arrival.
  const lowest: Matrix = { rows: radix * n, cols: n, data: stack.data.subarray(0, radix * n * n) }
  stack.data.set(multiply(lowest, map.D1).data)

  const uses = new Float64Array(places * radix)
  function* pieces(): Generator<Uint16Array> {
    const symbols = new Uint16Array(pieceLength * places)
    for (let start = 0; start < gaps.length; start += pieceLength) {
      yield symbols.subarray(0, encodeDigits(gaps.subarray(start, start + pieceLength), symbols))
    }
  }
  /** Writes the digits of each value into `symbols`, and returns how many were written. */
  function encodeDigits(piece: Float64Array, symbols: Uint16Array): number {
    let length = 0
    for (let k = 0; k < piece.length; k++) {
      const whole = Math.round(piece[k] / step)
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
  return (
    forwardOnly({ order: n, matrices: stack.data, initial: interarrivalDistribution(map).alpha }, pieces()) +
    dot(uses, logScales)
  )
}
