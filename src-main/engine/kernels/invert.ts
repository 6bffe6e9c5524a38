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
  const width = 4 * Math.ceil((n + 1) / 4)
  const { heap, at } = borrow(n * width)
  for (let i = 0, row = at[0]; i < n; i++, row += width) {
    for (let j = 0; j < n; j++) heap[row + j] = rates[i * n + j]
    for (let j = n; j < width; j++) heap[row + j] = j === n ? exits[i] : 0
  }
  kernels.invert(8 * at[0], n, width)
  for (let i = 0, row = at[0]; i < n; i++, row += width) for (let j = 0; j < n; j++) inverse[i * n + j] = heap[row + j]
}
