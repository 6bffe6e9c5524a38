/**
 * The log-likelihood of the unbinned interarrival times (Kriege and Buchholz, equation 2). Each time is written as
 * digits, in units of a very short step, and each digit is a symbol whose matrix is exp(D0 x the digit's value), so the
 * forward kernel does all of the work. Rounding to the step changes each term by under 1e-7, in either direction.
 */
import type { Workload } from '@shared/workload'
import { diagonalOf, multiply, type Matrix } from '../linalg/matrix'
import { dot, largest, minPositive, times } from '../linalg/vector'
import { interarrivalDistribution, type MarkovArrivals } from '../models/map'
import { binExponentials } from './bin-exponentials'
import { digitCode } from './digits'
import { forwardOnly } from './forward-backward/sweep'

/** The number of interarrival times encoded at once. */
const pieceLength = 1 << 16

export function exactLogLikelihood(
  map: MarkovArrivals,
  gaps: Float64Array,
  report?: (fraction: number) => void,
): number {
  const n = map.D0.rows
  const step = Math.min(2 ** -23 / largest(times(diagonalOf(map.D0), -1)), minPositive(gaps) / 1024)
  const { radix, places, times: digitTimes, uses, encode } = digitCode(step, largest(gaps), n)
  const { stack, logScales } = binExponentials(map.D0, digitTimes)
  // The lowest digit comes last and brings the arrival.
  const lowest: Matrix = { rows: radix * n, cols: n, data: stack.data.subarray(0, radix * n * n) }
  stack.data.set(multiply(lowest, map.D1).data)

  function* pieces(): Generator<Uint16Array> {
    const symbols = new Uint16Array(pieceLength * places)
    for (let start = 0; start < gaps.length; start += pieceLength) {
      report?.(start / gaps.length)
      yield symbols.subarray(0, encode(gaps.subarray(start, start + pieceLength), symbols))
    }
  }
  return (
    forwardOnly({ order: n, matrices: stack.data, initial: interarrivalDistribution(map).alpha }, pieces()) +
    dot(uses, logScales)
  )
}

/** The log-likelihood of a workload's interarrival times, or why there is none. */
export function likelihoodOn(
  { gaps, info }: Workload,
  map: MarkovArrivals,
  report?: (fraction: number) => void,
): { logLikelihood: number } | { logLikelihood: null; reason: string } {
  if (info.countInterval) return { logLikelihood: null, reason: 'The trace has only counts, not interarrival times.' }
  const logLikelihood = exactLogLikelihood(map, gaps, report)
  if (Number.isFinite(logLikelihood)) return { logLikelihood }
  const reason = 'The model gives no probability to some of the interarrival times, such as those of exactly zero.'
  return { logLikelihood: null, reason }
}
