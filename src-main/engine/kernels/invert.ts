/**
 * (-S)^(-1) by Gauss-Jordan elimination, for the subgenerator S with the given off-diagonal rates and exit rates.
 * Each pivot is the sum of what is left of its row (Grassmann, Taksar and Heyman 1985), so nothing is subtracted.
 */
import { borrow, kernels } from './wasm'

/** In plain loops, which are faster for tiny matrices. `invertSimd` gives the same result in WebAssembly. */
export function invertPlain(rates: Float64Array, exits: Float64Array, inverse: Float64Array): void {
  const n = exits.length
  const a = inverse
  const leaving = exits.slice()
  a.set(rates)
  for (let k = 0; k < n; k++) {
    let pivot = 0
    for (let j = k + 1; j < n; j++) pivot += a[k * n + j]
    const mean = 1 / (pivot + leaving[k])
    a[k * n + k] = 1
    for (let j = 0; j < n; j++) a[k * n + j] *= mean
    leaving[k] *= mean
    for (let i = 0; i < n; i++) {
      const rate = a[i * n + k]
      if (i === k || rate === 0) continue
      a[i * n + k] = 0
      for (let j = 0; j < n; j++) a[i * n + j] += rate * a[k * n + j]
      leaving[i] += rate * leaving[k]
    }
  }
}

export function invertSimd(rates: Float64Array, exits: Float64Array, inverse: Float64Array): void {
  const n = exits.length
  const { heap, at } = borrow(n * n, n, (n + 3) * (n + 5))
  heap.set(rates, at[0])
  heap.set(exits, at[1])
  kernels.invert(8 * at[0], 8 * at[1], 8 * at[2], n)
  inverse.set(heap.subarray(at[0], at[0] + n * n))
}
