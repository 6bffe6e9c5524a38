/** Dense row-major matrices. Every function returns a new matrix unless its name says "into". */
import { multiplyPlain, multiplySimd } from '../kernels/multiply'
import { allocate, copyOf, times, vectorOf, type Vector } from './vector'

export interface Matrix {
  readonly rows: number
  readonly cols: number
  readonly data: Float64Array
}

export const zeros = (rows: number, cols = rows): Matrix => ({ rows, cols, data: allocate(rows * cols) })

export function matrixOf(rows: number, cols: number, entry: (row: number, col: number) => number): Matrix {
  const matrix = zeros(rows, cols)
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) matrix.data[i * cols + j] = entry(i, j)
  return matrix
}

export const entry = (matrix: Matrix, row: number, col: number): number => matrix.data[row * matrix.cols + col]
export const rowOf = (matrix: Matrix, row: number): Vector =>
  matrix.data.subarray(row * matrix.cols, (row + 1) * matrix.cols)
export const asRow = (data: Vector): Matrix => ({ rows: 1, cols: data.length, data })
export const asColumn = (data: Vector): Matrix => ({ rows: data.length, cols: 1, data })
export const fromRows = (rows: readonly (readonly number[])[]): Matrix =>
  matrixOf(rows.length, rows[0].length, (i, j) => rows[i][j])
export const toRows = (matrix: Matrix): number[][] =>
  Array.from({ length: matrix.rows }, (_, i) => [...rowOf(matrix, i)])
export const diagonalOf = (matrix: Matrix): Vector => vectorOf(matrix.rows, (i) => entry(matrix, i, i))
export const scale = (matrix: Matrix, factor: number): Matrix => ({
  rows: matrix.rows,
  cols: matrix.cols,
  data: times(matrix.data, factor),
})

export function diagonal(values: ArrayLike<number>): Matrix {
  const matrix = zeros(values.length)
  for (let i = 0; i < values.length; i++) matrix.data[i * (values.length + 1)] = values[i]
  return matrix
}

export const identity = (order: number): Matrix => diagonal(allocate(order).fill(1))

export function transpose({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(cols, rows)
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.data[j * rows + i] = data[i * cols + j]
  return result
}

export function submatrix(
  { cols: width, data }: Matrix,
  rows: readonly number[],
  cols: readonly number[] = rows,
): Matrix {
  const result = zeros(rows.length, cols.length)
  let to = 0
  for (const i of rows) for (const j of cols) result.data[to++] = data[i * width + j]
  return result
}

/** target += factor * term, in place. Returns the target. */
export function addInto(target: Matrix, term: Matrix, factor = 1): Matrix {
  const to = target.data
  const from = term.data
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i]
  return target
}

export function scaleRowsInto({ rows, cols, data }: Matrix, factors: Vector): void {
  for (let i = 0; i < rows; i++) for (let at = i * cols, end = at + cols; at < end; at++) data[at] *= factors[i]
}

/** a + factor * b. */
export const add = (a: Matrix, b: Matrix, factor = 1): Matrix =>
  addInto({ rows: a.rows, cols: a.cols, data: copyOf(a.data) }, b, factor)

/** Writes `block` into `target` with its first entry at (row, col). */
export function placeInto(target: Matrix, block: Matrix, row: number, col: number): void {
  for (let i = 0; i < block.rows; i++) {
    const to = (row + i) * target.cols + col
    for (let j = 0; j < block.cols; j++) target.data[to + j] = block.data[i * block.cols + j]
  }
}

/** Below this many multiplications, copying into the kernels' memory costs more than SIMD saves. */
const minWorkForSimd = 150

export function multiply(a: Matrix, b: Matrix): Matrix {
  const product = zeros(a.rows, b.cols)
  const kernel = a.rows * a.cols * b.cols < minWorkForSimd ? multiplyPlain : multiplySimd
  kernel(a.data, b.data, product.data, a.rows, a.cols, b.cols)
  return product
}

/** The row vector x M. */
export function leftMultiply(x: ArrayLike<number>, { rows, cols, data }: Matrix): Vector {
  const y = allocate(cols)
  let i = 0
  // Four rows at a time, so that y is read and written a quarter as often.
  for (; i + 4 <= rows; i += 4) {
    const a = x[i]
    const b = x[i + 1]
    const c = x[i + 2]
    const d = x[i + 3]
    if (a === 0 && b === 0 && c === 0 && d === 0) continue
    for (let j = 0, at = i * cols; j < cols; j++, at++)
      y[j] = y[j] + a * data[at] + b * data[at + cols] + c * data[at + 2 * cols] + d * data[at + 3 * cols]
  }
  for (; i < rows; i++) {
    const weight = x[i]
    if (weight !== 0) for (let j = 0; j < cols; j++) y[j] += weight * data[i * cols + j]
  }
  return y
}

/** The column vector M x. */
export function rightMultiply({ rows, cols, data }: Matrix, x: ArrayLike<number>): Vector {
  const y = allocate(rows)
  for (let i = 0; i < rows; i++) {
    let total = 0
    for (let j = 0; j < cols; j++) total += data[i * cols + j] * x[j]
    y[i] = total
  }
  return y
}

export function rowSums({ rows, cols, data }: Matrix): Vector {
  const sums = allocate(rows)
  for (let i = 0; i < rows; i++) {
    let total = 0
    for (let at = i * cols, end = at + cols; at < end; at++) total += data[at]
    sums[i] = total
  }
  return sums
}

export function kron(a: Matrix, b: Matrix): Matrix {
  const product = zeros(a.rows * b.rows, a.cols * b.cols)
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++) {
      const factor = entry(a, i, j)
      if (factor === 0) continue
      for (let k = 0; k < b.rows; k++) {
        const to = (i * b.rows + k) * product.cols + j * b.cols
        for (let l = 0; l < b.cols; l++) product.data[to + l] = factor * b.data[k * b.cols + l]
      }
    }
  }
  return product
}

/** The Kronecker sum: the generator of two independent chains side by side. */
export const kronSum = (a: Matrix, b: Matrix): Matrix => addInto(kron(a, identity(b.rows)), kron(identity(a.rows), b))

/** Zeroes entries so small that their products would be subnormal, which many processors handle very slowly. */
export function flushTinyInto(matrix: Matrix): Matrix {
  const { data } = matrix
  for (let i = 0; i < data.length; i++) if (data[i] < 1e-150 && data[i] > -1e-150) data[i] = 0
  return matrix
}
