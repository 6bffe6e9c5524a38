/** EM for a general phase-type distribution on an aggregated trace (Kriege and Buchholz, equations 7 and 12). */
import { entry, matrixOf, rightMultiply, zeros } from '../linalg/matrix'
import { dot, normalized, sum, type Vector } from '../linalg/vector'
import { phOf, type Ph } from '../models/ph'
import type { Histogram } from './aggregation'
import { binExponentials } from './bin-exponentials'
import { estimate, packParameters, unpackParameters, type EmProblem } from './em-problem'

export const phParameters = ({ alpha, S, exits }: Ph): Vector =>
  packParameters(
    alpha,
    S.data.map((rate) => Math.max(0, rate)),
    exits,
  )

export function phFrom(parameters: Vector, n: number): Ph {
  const [alpha, data, exits] = unpackParameters(parameters, n, n * n, n)
  return phOf(normalized(alpha), { rows: n, cols: n, data }, exits)
}

export function phProblem({ means, weights }: Histogram, n: number): EmProblem<Ph> {
  const observations = sum(weights)
  return {
    observations,
    normalize: (parameters) => packParameters(normalized(parameters.subarray(0, n)), parameters.subarray(n)),
    step(parameters) {
      const { alpha, S, exits } = phFrom(parameters, n)
      const { stack, logScales, integral } = binExponentials(S, means)
      const backward = rightMultiply(stack, exits)
      const starts = new Float64Array(n)
      const ends = new Float64Array(n)
      const ofStack = zeros(stack.rows, n)
      let logLikelihood = 0
      weights.forEach((weight, b) => {
        if (weight === 0) return
        const density = dot(alpha, backward.subarray(b * n, (b + 1) * n))
        logLikelihood += weight * (Math.log(density) + logScales[b])
        for (let i = 0, row = b * n; i < n; i++, row++) {
          const share = (weight * alpha[i]) / density
          // Equation 12 prints the forward vector here; the start counts need the backward one.
          starts[i] += share * backward[row]
          for (let j = 0; j < n; j++)
            ends[j] += (ofStack.data[row * n + j] = share * exits[j]) * stack.data[row * n + j]
        }
      })
      const H = integral(ofStack)
      const jumps = matrixOf(n, n, (i, j) => (i === j ? 0 : entry(S, i, j) * entry(H, i, j)))
      const next = packParameters(
        starts.map((count, i) => estimate(alpha[i], count, observations)),
        matrixOf(n, n, (i, j) => (i === j ? 0 : estimate(entry(S, i, j), entry(jumps, i, j), entry(H, i, i)))).data,
        ends.map((count, i) => estimate(exits[i], count, entry(H, i, i))),
      )
      return { logLikelihood, next, counts: packParameters(starts, jumps.data, ends), model: () => phFrom(next, n) }
    },
  }
}
