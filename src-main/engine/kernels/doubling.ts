/** Doubling iterations. Each runs in WebAssembly to its end, so its many small products copy and allocate only once. */
import { loaded, spaceFor, type Block } from './blocks'
import { kernels } from './wasm'

/**
 * The doubling of queues/first-passage.ts, whose `doubled` is the same step in TypeScript. G is overwritten by its
 * limit. False if its rows still lack `tolerance` after `maxRounds`.
 */
export function riccatiSimd(
  { E, F, G, H }: Record<'E' | 'F' | 'G' | 'H', Block>,
  tolerance: number,
  maxRounds: number,
): boolean {
  const { rows: u, cols: m } = G
  const n = Math.max(u, m)
  const scratch =
    2 * spaceFor(n, n + 3) + spaceFor(u, m) + 2 * spaceFor(m, u) + 3 * spaceFor(m, m + 5) + 4 * spaceFor(1, n)
  const { heap, at } = loaded([E, F, G, H], scratch)
  const isDone = kernels.riccati(8 * at[0], 8 * at[1], 8 * at[2], 8 * at[3], 8 * at[4], u, m, tolerance, maxRounds)
  G.data.set(heap.subarray(at[2], at[2] + u * m))
  return isDone !== 0
}

/**
 * Smith's (1968) doubling. `stack` holds matrices C one below the other, and each is overwritten by the sum of
 * A^k C B^k over all k. The sum ends where the norm of B^k is under `tolerance`.
 */
export function smithSimd(A: Block, B: Block, stack: Block, tolerance: number): void {
  const n = Math.max(A.rows, B.rows)
  const { heap, at } = loaded([A, B, stack], 2 * spaceFor(n, n + 3) + 2 * spaceFor(stack.rows, stack.cols))
  kernels.smith(8 * at[0], 8 * at[1], 8 * at[2], 8 * at[3], A.rows, B.rows, stack.rows / A.rows, tolerance)
  stack.data.set(heap.subarray(at[2], at[2] + stack.data.length))
}
