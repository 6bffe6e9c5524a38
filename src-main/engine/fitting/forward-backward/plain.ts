/** A hidden Markov chain seen through symbols: symbol b multiplies the state vector by the matrix G_b. */
export interface SymbolChain {
  order: number
  /** Every G_b, row-major, one after another. */
  matrices: Float64Array
  initial: Float64Array
}

export interface PassResult {
  /** ln(initial G_(s_1) ... G_(s_m) 1). */
  logLikelihood: number
  /** C_b, the derivative of the log-likelihood with respect to G_b, laid out like `matrices`. */
  weights: Float64Array
  /** The distribution of the state before the first symbol and after the last, given the whole sequence. */
  first: Float64Array
  last: Float64Array
}

/** The scaled forward-backward pass in plain loops: the definition that the SIMD pass is tested and timed against. */
export function forwardBackwardPlain({ order: n, matrices, initial }: SymbolChain, symbols: Uint16Array): PassResult {
  const m = symbols.length
  const f = new Float64Array((m + 1) * n)
  const scales = new Float64Array(m)
  f.set(initial)
  let logLikelihood = 0
  for (let k = 0; k < m; k++) {
    const g = symbols[k] * n * n
    let total = 0
    for (let j = 0; j < n; j++) {
      let sum = 0
      for (let i = 0; i < n; i++) sum += f[k * n + i] * matrices[g + i * n + j]
      f[(k + 1) * n + j] = sum
      total += sum
    }
    for (let j = 0; j < n; j++) f[(k + 1) * n + j] /= total
    scales[k] = total
    logLikelihood += Math.log(total)
  }

  const weights = new Float64Array(matrices.length)
  const r = new Float64Array(n).fill(1)
  const scaled = new Float64Array(n)
  for (let k = m - 1; k >= 0; k--) {
    const g = symbols[k] * n * n
    for (let j = 0; j < n; j++) scaled[j] = r[j] / scales[k]
    for (let i = 0; i < n; i++) {
      const before = f[k * n + i]
      let sum = 0
      for (let j = 0; j < n; j++) {
        weights[g + i * n + j] += before * scaled[j]
        sum += matrices[g + i * n + j] * scaled[j]
      }
      r[i] = sum
    }
  }
  return { logLikelihood, weights, first: r.map((value, i) => value * initial[i]), last: f.slice(m * n) }
}
