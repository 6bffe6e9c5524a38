import { loaded, spaceFor, type Block } from './blocks'
import { kernels } from './wasm'

/** MAP/PH/1 as the first passage sees it. */
export interface PassageQueue {
  D0: Block
  /** The columns of D1 for `phases`. */
  entering: Block
  /** The listed arrival phases: at least those that an arrival can lead to. */
  phases: readonly number[]
  /** For each of `phases`, how many times as fast as `service` the requests that enter it are served. */
  speeds: Float64Array
  service: { alpha: Float64Array; S: Block; exits: Float64Array }
}

const rowOf = (values: ArrayLike<number>): Block => ({ rows: 1, cols: values.length, data: Float64Array.from(values) })

/** Takes one step of queues/shifted-passage.ts for each of `shifts`, and overwrites X with the result. */
export function cayleyStepsSimd(X: Block, queue: PassageQueue, shifts: readonly number[]): void {
  const { D0, entering, phases, speeds, service } = queue
  const { rows: m, cols: p } = entering
  const n = service.alpha.length
  const order = Math.max(m, n)
  const scratch =
    spaceFor(p * (n + 1), n) + spaceFor(p * n + 1, m) + 4 * spaceFor(m, m) + 4 * spaceFor(order, order + 5) + 100
  const [listed, rates, alpha, exits, steps] = [phases, speeds, service.alpha, service.exits, shifts].map(rowOf)
  const { heap, at } = loaded([X, D0, entering, listed, rates, alpha, service.S, exits, steps], scratch)
  kernels.cayleySteps(...at.map((index) => 8 * index), m, p, n, shifts.length)
  X.data.set(heap.subarray(at[0], at[0] + X.data.length))
}
