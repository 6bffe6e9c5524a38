/** Erlang branches, which the hyper-Erlang distribution and the Erlang HMM are both made of. */
import { gammaln } from 'simple-statistics'
import { zeros, type Matrix } from '../linalg/matrix'
import { range, type Vector } from '../linalg/vector'
import type { Random } from '../simulation/random'
import { estimate } from './em-problem'

/** The density of each branch (columns) at each bin (rows), every row divided by exp(logScales[bin]). */
export function branchDensities(
  means: Vector,
  shapes: readonly number[],
  rates: Vector,
): { densities: Matrix; logScales: Vector } {
  const m = shapes.length
  const constants = shapes.map((shape, i) => shape * Math.log(rates[i]) - gammaln(shape))
  const densities = zeros(means.length, m)
  const { data } = densities
  const logScales = means.map((t, b) => {
    const logT = Math.log(t)
    let max = -Infinity
    for (let i = 0; i < m; i++)
      max = Math.max(max, (data[b * m + i] = constants[i] + (shapes[i] - 1) * logT - rates[i] * t))
    for (let i = 0; i < m; i++) data[b * m + i] = Math.exp(data[b * m + i] - max)
    return max
  })
  return { densities, logScales }
}

/** The M-step for the rates, from the expected number of observations in each branch and their total time. */
export const branchRates = (old: Vector, shapes: readonly number[], visits: Vector, time: Vector): Vector =>
  old.map((rate, i) => estimate(rate, shapes[i] * visits[i], time[i]))

function* compositions(total: number): Generator<number[]> {
  if (total === 0) yield []
  for (let first = 1; first <= total; first++) for (const rest of compositions(total - first)) yield [first, ...rest]
}

/** The maximum number of shapes tried. */
const maxShapes = 64

/**
 * Ways to share `order` phases among branches, listed from the shortest branch to the longest: all of them up to
 * order 7, and beyond that the even splits and random ones.
 */
export function candidateShapes(order: number, random: Random): number[][] {
  if (2 ** (order - 1) <= maxShapes) return [...compositions(order)]
  const found = new Map<string, number[]>()
  for (let k = 0; found.size < maxShapes; k++) {
    const branches = k < order ? k + 1 : 2 + random.below(order - 2)
    const shapes = range(0, branches).map(() => 1)
    for (let extra = 0; extra < order - branches; extra++)
      shapes[k < order ? extra % branches : random.below(1 + random.below(branches))]++
    found.set(shapes.join(), shapes)
  }
  return [...found.values()]
}
