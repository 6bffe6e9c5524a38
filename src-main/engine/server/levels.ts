/**
 * The server's speed over time, as a level that is constant between change points. They are found by optimal
 * partitioning: the cut of a series into segments with the least squared error plus a penalty for each cut.
 */
import { mean } from '../statistics/moments'
import { quantileSelector } from '../statistics/quantiles'

export interface Segment {
  /** The first request, and the one after the last. */
  from: number
  to: number
  level: number
}

/** The partitioning takes time quadratic in the cells. */
const maxCells = 1500
/** In noise variances, times the log of the cells. Schwarz's criterion has 2; waiting has heavier tails than it assumes. */
const penalty = 3.5

function cutsOf(cells: Float64Array, cost: number): number[] {
  const sums = new Float64Array(cells.length + 1)
  cells.forEach((value, k) => (sums[k + 1] = sums[k] + value))
  const best = new Float64Array(cells.length + 1).fill(-Infinity, 1)
  const previous = new Int32Array(cells.length + 1)
  for (let to = 1; to <= cells.length; to++)
    for (let from = 0; from < to; from++) {
      const gain = best[from] + (sums[to] - sums[from]) ** 2 / (to - from) - cost
      if (gain <= best[to]) continue
      best[to] = gain
      previous[to] = from
    }
  const cuts = [cells.length]
  while (cuts[0] > 0) cuts.unshift(previous[cuts[0]])
  return cuts
}

/** Cuts `values` into segments of at least `minLength`. The median level is 0. */
export function segmentsOf(values: Float64Array, minLength: number): Segment[] {
  const count = Math.min(maxCells, Math.floor(values.length / minLength))
  if (count < 8) return [{ from: 0, to: values.length, level: 0 }]
  const edge = (cell: number): number => Math.round((cell * values.length) / count)
  const cells = new Float64Array(count).map((_, cell) => mean(values.subarray(edge(cell), edge(cell + 1))))
  // Differences are blind to the level, and those two cells apart are nearly free of the queue's memory.
  const noise = mean(cells.subarray(2).map((value, cell) => (value - cells[cell]) ** 2)) / 2
  const cuts = cutsOf(cells, penalty * Math.log(count) * noise + 1e-6)
  const levels = new Float64Array(count)
  for (let k = 1; k < cuts.length; k++) levels.fill(mean(cells.subarray(cuts[k - 1], cuts[k])), cuts[k - 1], cuts[k])
  const median = quantileSelector(levels.slice())(0.5)
  return cuts.slice(1).map((cut, k) => ({ from: edge(cuts[k]), to: edge(cut), level: levels[cuts[k]] - median }))
}
