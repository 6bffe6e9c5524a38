/** Matrices in the kernels' memory. */
import { borrow, isStillLent, kernels } from './wasm'

export interface Block {
  rows: number
  cols: number
  data: Float64Array
}

/** The doubles that a kernel needs for a matrix: three spare rows, and the rounding up of its start. */
export const spaceFor = (rows: number, cols: number): number => (rows + 3) * cols + 12

/** Copies the blocks into the kernels' memory. `at` holds their indices in `heap`, and then that of the scratch space. */
export function loaded(blocks: Block[], scratch: number): ReturnType<typeof borrow> {
  const { heap, at } = borrow(...blocks.map(({ rows, cols }) => spaceFor(rows, cols)), scratch)
  blocks.forEach(({ data }, i) => heap.set(data, at[i]))
  return { heap, at }
}

/** Returns the function that writes M x into y. M is copied again only after another kernel has been used. */
export function applierSimd(M: Block): (x: Float64Array, y: Float64Array) => void {
  const { rows, cols } = M
  let at: number[] = []
  let operand: Float64Array
  let result: Float64Array
  return (x, y) => {
    if (!isStillLent(at)) {
      const loan = borrow(rows * cols, cols, rows)
      at = loan.at
      loan.heap.set(M.data, at[0])
      operand = loan.heap.subarray(at[1], at[1] + cols)
      result = loan.heap.subarray(at[2], at[2] + rows)
    }
    operand.set(x)
    kernels.apply(8 * at[0], 8 * at[1], 8 * at[2], rows, cols)
    y.set(result)
  }
}
