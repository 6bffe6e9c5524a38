/** Dense complex matrices, held as a real and an imaginary part: sums, products and linear systems. */
import type { Complex } from './complex'
import { add, addInto, multiply, scale, zeros, type Matrix } from './matrix'

export interface ComplexMatrix {
  re: Matrix
  im: Matrix
}

export const asComplex = (re: Matrix): ComplexMatrix => ({ re, im: zeros(re.rows, re.cols) })

export const complexSum = (a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix => ({
  re: add(a.re, b.re),
  im: add(a.im, b.im),
})

export const complexProduct = (a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix => ({
  re: addInto(multiply(a.re, b.re), multiply(a.im, b.im), -1),
  im: addInto(multiply(a.re, b.im), multiply(a.im, b.re)),
})

/** Rows are swapped only for a pivot this many times as large, which keeps most of the zeros. */
const pivotThreshold = 10

function swapRows({ data, cols: n }: Matrix, a: number, b: number): void {
  const held = data.slice(a * n, (a + 1) * n)
  data.copyWithin(a * n, b * n, (b + 1) * n)
  data.set(held, b * n)
}

/** Subtracts (x + i y) times row `from` from row `to`, in the columns from `first` on. */
function subtractRow(matrix: ComplexMatrix, to: number, from: number, x: number, y: number, first = 0): void {
  const { data: re, cols: n } = matrix.re
  const im = matrix.im.data
  for (let j = first, a = to * n + first, b = from * n + first; j < n; j++, a++, b++) {
    re[a] -= x * re[b] - y * im[b]
    im[a] -= x * im[b] + y * re[b]
  }
}

/** Multiplies a row by x + i y, in the columns from `first` on. */
function scaleRow(matrix: ComplexMatrix, row: number, x: number, y: number, first = 0): void {
  const { data: re, cols: n } = matrix.re
  const im = matrix.im.data
  for (let at = row * n + first; at < (row + 1) * n; at++) {
    const real = re[at]
    re[at] = x * real - y * im[at]
    im[at] = x * im[at] + y * real
  }
}

/**
 * Solves A X = B by Gaussian elimination with threshold pivoting. A is overwritten, and B becomes X. Zeros are
 * skipped, so a well-ordered sparse matrix costs little.
 */
export function solveComplexInto(A: ComplexMatrix, B: ComplexMatrix): void {
  const { data: re, rows: n } = A.re
  const im = A.im.data
  const magnitude = (at: number): number => Math.abs(re[at]) + Math.abs(im[at])
  for (let k = 0; k < n; k++) {
    let best = k
    for (let i = k + 1; i < n; i++) if (magnitude(i * n + k) > magnitude(best * n + k)) best = i
    if (magnitude(best * n + k) > pivotThreshold * magnitude(k * n + k))
      for (const part of [A.re, A.im, B.re, B.im]) swapRows(part, k, best)
    // The pivot is scaled before it is squared, so that its reciprocal cannot overflow.
    const size = magnitude(k * n + k)
    const p = re[k * n + k] / size
    const q = im[k * n + k] / size
    const norm = (p * p + q * q) * size
    scaleRow(A, k, p / norm, -q / norm, k)
    scaleRow(B, k, p / norm, -q / norm)
    for (let i = k + 1; i < n; i++) {
      const x = re[i * n + k]
      const y = im[i * n + k]
      if (x === 0 && y === 0) continue
      subtractRow(A, i, k, x, y, k + 1)
      subtractRow(B, i, k, x, y)
    }
  }
  for (let k = n - 1; k > 0; k--) {
    for (let i = 0; i < k; i++) if (magnitude(i * n + k) > 0) subtractRow(B, i, k, re[i * n + k], im[i * n + k])
  }
}

/** (s I - S)^(-1) B. */
export function resolventTimes(s: Complex, S: Matrix, B: Matrix): ComplexMatrix {
  const A = asComplex(scale(S, -1))
  for (let at = 0; at < S.data.length; at += S.rows + 1) {
    A.re.data[at] += s.re
    A.im.data[at] = s.im
  }
  const X = asComplex(scale(B, 1))
  solveComplexInto(A, X)
  return X
}
