/** Optimal partitions of an ordered range of values into classes. */
import { range } from '../linalg/vector'

/** Candidate class boundaries: the quantiles at `steps` equal steps, and those at the levels in `tail`. */
export function candidateCuts(values: Float64Array, steps: number, tail: readonly number[]): number[] {
  const sorted = values.slice().sort()
  const levels = [...range(1, steps).map((step) => step / steps), ...tail].sort((a, b) => a - b)
  const cuts = levels.map((level) => sorted[Math.max(0, Math.ceil(level * sorted.length) - 1)])
  // A cut lies between two values, so that rounding cannot move a whole tie to the other side.
  const between = (cut: number): number => (cut + (sorted.find((value) => value > cut * (1 + 1e-9)) ?? Infinity)) / 2
  return [...new Set([...new Set(cuts)].map(between))].filter(Number.isFinite)
}

export interface Partition {
  cost: number
  /** The first cell of each part after the first. */
  starts: number[]
}

/**
 * The cheapest split of `cells` cells in a row into 1, 2, ... `maxParts` parts. Dynamic programming finds what an
 * exhaustive search would. `costOf` prices the cells from `from` up to, but not including, `to`.
 */
export function bestPartitions(
  cells: number,
  maxParts: number,
  costOf: (from: number, to: number) => number,
  combine: (a: number, b: number) => number,
): Partition[] {
  const costs = range(0, cells).map((from) =>
    range(0, cells + 1).map((to) => (to > from ? costOf(from, to) : Infinity)),
  )
  let best: Partition[] = costs[0].map((cost) => ({ cost, starts: [] }))
  const found = [best[cells]]
  while (found.length < Math.min(maxParts, cells)) {
    const fewer = best
    best = fewer.map((_, to) =>
      range(1, to)
        .map((from) => ({ cost: combine(fewer[from].cost, costs[from][to]), starts: [...fewer[from].starts, from] }))
        .reduce((a, b) => (b.cost < a.cost ? b : a), { cost: Infinity, starts: [] }),
    )
    found.push(best[cells])
  }
  return found.filter(({ cost }) => cost < Infinity)
}
