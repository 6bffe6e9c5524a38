import { borrow, kernels } from './wasm'

/** C = A B in row-major arrays, by the textbook loops. Faster than `multiplySimd` for tiny matrices. */
export function multiplyPlain(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  rows: number,
  inner: number,
  cols: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      let sum = 0
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[k * cols + j]
      c[i * cols + j] = sum
    }
  }
}

/** C = A B in WebAssembly SIMD. It adds in the same order as `multiplyPlain`, so the two agree to the bit. */
export function multiplySimd(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  rows: number,
  inner: number,
  cols: number,
): void {
  const { heap, at } = borrow((rows + 3) * inner, inner * cols + 4, (rows + 3) * cols + 4, inner * (cols + 3))
  heap.set(a, at[0])
  heap.set(b, at[1])
  kernels.multiply(8 * at[0], 8 * at[1], 8 * at[2], 8 * at[3], rows, inner, cols)
  c.set(heap.subarray(at[2], at[2] + rows * cols))
}
