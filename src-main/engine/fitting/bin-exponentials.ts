/**
 * E_b = exp(D0 t_b) for every bin, and the E-step's integral, summed over the bins.
 *
 * Each t_b is a short remainder, done by uniformization, plus a sum of powers of two of one step, whose exponentials
 * all bins share. So an overnight silence costs a few more products, not billions of steps. The integral H is the
 * derivative of sum_b <A_b, E_b> with respect to D0, and is found by running the same products backwards. That takes
 * a fraction of the work of one block exponential for each bin, and adds only non-negative terms.
 */
import { borrow, kernels, type Raising } from '../kernels/wasm'
import { addInto, diagonalOf, identity, scale, transpose, type Matrix } from '../linalg/matrix'
import { largest, times, type Vector } from '../linalg/vector'

export interface BinExponentials {
  /** Every E_b, one under another, each divided by exp(logScales[b]) to keep it within range. */
  stack: Matrix
  logScales: Vector
  /** H for the weights A_b, which are laid out like `stack`. */
  integral(weights: Matrix): Matrix
}

/** The step, in mean uniformization events. */
const eventsPerStep = 0.25
/** The max number of squares of the step, which keeps their times within a double's range. */
const maxLevels = 1000

/** Places in the kernels' memory, as indices of `heap`. */
interface Prepared extends Record<'stack' | 'powers' | 'panels' | 'poissonColumns', number> {
  heap: Float64Array
  raising: Raising
  more: number[]
}

export function binExponentials(D0: Matrix, gaps: Vector): BinExponentials {
  const n = D0.rows
  const size = n * n
  const bins = gaps.length
  const rate = largest(times(diagonalOf(D0), -1))
  const jump = addInto(identity(n), D0, 1 / rate)
  // Twelve terms are exact for the step; a chain of n phases needs n more before its far corner appears.
  const terms = 12 + n
  const levels = Math.min(maxLevels, 2 + Math.floor(Math.log2(1 + (largest(gaps) * rate) / eventsPerStep)) || 1)

  /** Space for `count` matrices, and for the rows that a product writes past them. */
  const space = (count: number): number => (count + 4) * size + 3 * n + 4
  const poissonSpace = (bins + 4) * (terms + 3)

  /** Lays out the kernels' memory, with the `more` regions last, and makes the remainders' exponentials and the squares. */
  function prepare(...more: number[]): Prepared {
    const { heap, at } = borrow(
      ...[0, terms, bins + 1, levels].map(space),
      Math.max(terms, bins + 1) * (size + 3),
      poissonSpace,
      poissonSpace,
      bins + 1,
      bins,
      levels,
      ...more,
    )
    const [spare, powers, stack, squares, panels, poissonRows, poissonColumns, remainders, steps, exponents] = at
    for (let b = 0; b < bins; b++) {
      heap[steps + b] = Math.floor((gaps[b] * rate) / eventsPerStep)
      heap[remainders + b] = Math.max(0, gaps[b] * rate - heap[steps + b] * eventsPerStep)
    }
    // One more bin holds the whole step, from which the squares start.
    heap[remainders + bins] = eventsPerStep
    heap.set(identity(n).data, powers)
    heap.set(jump.data, powers + size)
    kernels.exponentialsOfOrder(n, 8 * spare, 8 * panels)
    kernels.risingPowers(8 * powers, terms)
    kernels.poissonTerms(8 * remainders, bins + 1, terms, 8 * poissonRows, 8 * poissonColumns)
    kernels.multiply(8 * poissonRows, 8 * powers, 8 * stack, 8 * panels, bins + 1, terms, size)
    heap.copyWithin(squares, stack + bins * size, stack + (bins + 1) * size)
    kernels.squares(8 * squares, levels, 8 * exponents)
    const raising: Raising = [8 * stack, bins, 8 * steps, 8 * squares, levels, 8 * exponents]
    return { heap, raising, stack, powers, panels, poissonColumns, more: at.slice(-more.length) }
  }

  /** Other kernels have used the memory since, so the products are made again. */
  function integral({ data }: Matrix): Matrix {
    // The derivatives with respect to the squares follow the bins', so that the first is that of the whole step's bin.
    const prepared = prepare(space(bins + levels), space(levels + 1), 2 * levels, space(terms), size)
    const { heap, raising, powers, panels, poissonColumns } = prepared
    const [weights, trail, path, ofPowers, total] = prepared.more
    const ofSquares = weights + bins * size
    heap.set(data, weights)
    heap.fill(0, ofSquares, ofSquares + levels * size).fill(0, total, total + size)
    kernels.transposeEach(8 * weights, bins)
    kernels.raiseBackwards(...raising, 8 * weights, 8 * ofSquares, 8 * trail, 8 * path)
    kernels.multiply(8 * poissonColumns, 8 * weights, 8 * ofPowers, 8 * panels, terms, bins + 1, size)
    kernels.risingPowersBackwards(8 * powers, terms, 8 * ofPowers, 8 * total)
    return scale(transpose({ ...D0, data: heap.subarray(total, total + size) }), 1 / rate)
  }

  const { heap, raising, stack, more } = prepare(bins)
  kernels.raise(...raising, 8 * more[0])
  return {
    stack: { rows: bins * n, cols: n, data: heap.slice(stack, stack + bins * size) },
    logScales: times(heap.subarray(more[0], more[0] + bins), Math.LN2),
    integral,
  }
}
