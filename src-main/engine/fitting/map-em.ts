/**
 * EM for a general MAP on an aggregated trace, with the exact E-step. Kriege and Buchholz's equation 14 takes the
 * times Z and the silent jumps N from the renewal model, which is no EM step and can lose likelihood; here all
 * three statistics come from the sequence. The M-step is their equation 15.
 */
import { addInto, asColumn, asRow, entry, matrixOf, multiply, transpose, type Matrix } from '../linalg/matrix'
import { dot, filled, normalized, type Vector } from '../linalg/vector'
import { mapOf, type MarkovArrivals } from '../models/map'
import type { Observations } from './aggregation'
import { binExponentials } from './bin-exponentials'
import { estimate, packParameters, unpackParameters, type EmProblem } from './em'
import { forwardBackward } from './forward-backward/forward-backward'

/** The phase at the trace's start is a parameter too: tying it to the stationary distribution would break the M-step. */
export const mapParameters = ({ D0, D1 }: MarkovArrivals): Vector =>
  packParameters(
    filled(D0.rows, 1 / D0.rows),
    D0.data.map((rate) => Math.max(0, rate)),
    D1.data,
  )

export function mapProblem({ means, weights, sequence }: Observations, n: number): EmProblem<MarkovArrivals> {
  const square = (data: Vector): Matrix => ({ rows: n, cols: n, data })
  return {
    observations: sequence.length,
    step(parameters) {
      const [initial, silentRates, arrivalRates] = unpackParameters(parameters, n, n * n, n * n)
      const { D0, D1 } = mapOf(square(silentRates), square(arrivalRates))
      const { stack, logScales, integral } = binExponentials(D0, means)
      const pass = forwardBackward(
        { order: n, matrices: multiply(stack, D1).data, initial: normalized(initial) },
        sequence,
      )
      const C = { ...stack, data: pass.weights }
      const ofD1 = multiply(transpose(stack), C)
      const H = integral(multiply(C, transpose(D1)))
      const N = square(silentRates.map((rate, i) => rate * H.data[i]))
      const M = square(arrivalRates.map((rate, i) => rate * ofD1.data[i]))
      const rates = (old: Matrix, counts: Matrix): Matrix =>
        matrixOf(n, n, (i, j) => estimate(entry(old, i, j), entry(counts, i, j), entry(H, i, i)))
      return {
        logLikelihood: pass.logLikelihood + dot(weights, logScales),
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
