/** Products with a matrix that is held densely but has only a few entries in each row. */
import { zeros, type Matrix } from './matrix'

/** The product of `sparse` and `dense`, in that order. */
export function sparseTimes(sparse: Matrix, { cols, data }: Matrix): Matrix {
  const product = zeros(sparse.rows, cols)
  const to = product.data
  for (let i = 0; i < sparse.rows; i++) {
    for (let k = 0; k < sparse.cols; k++) {
      const value = sparse.data[i * sparse.cols + k]
      if (value !== 0) for (let j = 0; j < cols; j++) to[i * cols + j] += value * data[k * cols + j]
    }
  }
  return product
}

/** The product of `dense` and `sparse`, in that order. */
export function timesSparse({ rows, cols: inner, data }: Matrix, sparse: Matrix): Matrix {
  const { cols } = sparse
  const product = zeros(rows, cols)
  const to = product.data
  for (let k = 0; k < inner; k++) {
    for (let j = 0; j < cols; j++) {
      const value = sparse.data[k * cols + j]
      if (value !== 0) for (let i = 0; i < rows; i++) to[i * cols + j] += data[i * inner + k] * value
    }
  }
  return product
}
