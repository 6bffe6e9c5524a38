/**
 * EM for a general MAP on an aggregated trace, with the exact E-step. Kriege and Buchholz's equation 14 takes the
 * times Z and the silent jumps N from the renewal model, which is no EM step and can lose likelihood; here all
 * three statistics come from the sequence. The M-step is their equation 15.
 */
import {
  addInto,
  asColumn,
  asRow,
  diagonalOf,
  entry,
  matrixOf,
  multiply,
  transpose,
  type Matrix,
} from '../linalg/matrix'
import { dot, filled, normalized, type Vector } from '../linalg/vector'
import { mapOf, type MarkovArrivals } from '../models/map'
import type { Observations } from './aggregation'
import { binExponentials } from './bin-exponentials'
import { estimate, packParameters, unpackParameters, type EmProblem } from './em-problem'
import { forwardBackward } from './forward-backward/forward-backward'
import type { PassResult } from './forward-backward/plain'

/** The phase at the trace's start is a parameter too: tying it to the stationary distribution would break the M-step. */
export const mapParameters = ({ D0, D1 }: MarkovArrivals): Vector =>
  packParameters(
    filled(D0.rows, 1 / D0.rows),
    D0.data.map((rate) => Math.max(0, rate)),
    D1.data,
  )

/** Binned times, or the digits of unbinned ones. Only the first `arriving` symbols bring an arrival; by default all do. */
export type Symbols = Observations & { arriving?: number }

/** The E-step's result: the time Z in each phase, the silent jumps N, and the jumps M that bring an arrival. */
interface MapStatistics extends Omit<PassResult, 'weights'> {
  Z: Vector
  N: Matrix
  M: Matrix
}

export function mapStatistics(
  { D0, D1 }: MarkovArrivals,
  initial: Vector,
  { means, weights, sequence, arriving = means.length }: Symbols,
): MapStatistics {
  const n = D0.rows
  const ofArrivals = (data: Vector): Matrix => ({
    rows: arriving * n,
    cols: n,
    data: data.subarray(0, arriving * n * n),
  })
  const { stack, logScales, integral } = binExponentials(D0, means)
  const matrices = stack.data.slice()
  matrices.set(multiply(ofArrivals(stack.data), D1).data)
  const { logLikelihood, weights: C, first, last } = forwardBackward({ order: n, matrices, initial }, sequence)
  const ofD1 = multiply(transpose(ofArrivals(stack.data)), ofArrivals(C))
  C.set(multiply(ofArrivals(C), transpose(D1)).data)
  const H = integral({ ...stack, data: C })
  return {
    logLikelihood: logLikelihood + dot(weights, logScales),
    Z: diagonalOf(H),
    N: matrixOf(n, n, (i, j) => (i === j ? 0 : entry(D0, i, j) * entry(H, i, j))),
    M: matrixOf(n, n, (i, j) => entry(D1, i, j) * entry(ofD1, i, j)),
    first,
    last,
  }
}

export function mapProblem(symbols: Symbols, n: number): EmProblem<MarkovArrivals> {
  const square = (data: Vector): Matrix => ({ rows: n, cols: n, data })
  return {
    observations: symbols.sequence.length,
    normalize: (parameters) => packParameters(normalized(parameters.subarray(0, n)), parameters.subarray(n)),
    step(parameters) {
      const [initial, silentRates, arrivalRates] = unpackParameters(parameters, n, n * n, n * n)
      const { D0, D1 } = mapOf(square(silentRates), square(arrivalRates))
      const { Z, N, M, ...pass } = mapStatistics({ D0, D1 }, normalized(initial), symbols)
      const rates = (old: Matrix, counts: Matrix): Matrix =>
        matrixOf(n, n, (i, j) => estimate(entry(old, i, j), entry(counts, i, j), Z[i]))
      return {
        logLikelihood: pass.logLikelihood,
        next: packParameters(
          pass.first.map((share) => estimate(1, share, 1)),
          rates(square(silentRates), N).data,
          rates(D1, M).data,
        ),
        counts: packParameters(pass.first, N.data, M.data),
        // One more jump, from the trace's last phase back to its first, balances the flow through every phase.
        // The model's long-run rate is then the trace's, even if the trace drifts and never returns.
        model: () =>
          mapOf(rates(square(silentRates), addInto(multiply(asColumn(pass.last), asRow(pass.first)), N)), rates(D1, M)),
      }
    },
  }
}
