/** The starts from which EM looks for levels. */
import { entry, matrixOf, rowSums } from '../../linalg/matrix'
import { sum, vectorOf, type Vector } from '../../linalg/vector'
import type { Levels } from './levels'
import type { Slots } from './slots'

/** Level s becomes two, a little either side of its rate, with some moves between them. */
export function split({ rates, moves }: Levels, s: number): Levels {
  const m = rates.length + 1
  const parent = (i: number): number => (i > s ? i - 1 : i)
  const factor = 1 + Math.min(0.4, 1.5 / Math.sqrt(rates[s]))
  const slots = rowSums(moves)
  return {
    rates: vectorOf(m, (i) => rates[parent(i)] * (i === s ? 1 / factor : i === s + 1 ? factor : 1)),
    moves: matrixOf(m, m, (i, j) => {
      const share = entry(moves, parent(i), parent(j)) / slots[parent(i)]
      if (i === j) return share
      // The small constant brings back moves that EM had ruled out.
      return parent(i) === parent(j) ? 0.01 : (parent(j) === s ? share / 2 : share) + 1e-4
    }),
  }
}

/** Levels s and s + 1 become one. */
export function merged({ rates, moves }: Levels, s: number): Levels {
  const parts = (i: number): number[] => (i === s ? [s, s + 1] : [i > s ? i + 1 : i])
  const slots = rowSums(moves)
  const total = (i: number, value: (part: number) => number): number => sum(parts(i).map(value))
  const m = rates.length - 1
  return {
    rates: vectorOf(m, (i) => total(i, (a) => rates[a] * slots[a]) / total(i, (a) => slots[a])),
    moves: matrixOf(m, m, (i, j) => total(i, (a) => total(j, (b) => entry(moves, a, b))) + 0.01),
  }
}

/** Levels at these rates, each lasting some twenty slots. */
export const lastingAt = (rates: Vector): Levels => ({
  rates,
  moves: matrixOf(rates.length, rates.length, (i, j) => (i === j ? 1 : 0.05 / rates.length)),
})

/**
 * The counts at which the traffic most often stays for two slots, the commonest first. With hundreds of arrivals in a
 * slot, EM finds a level only from a start close to it, and otherwise takes its slots for switches. The square root of
 * a Poisson count has a standard deviation of 1/2 whatever its mean, so peaks are looked for on that scale.
 */
export function steadyCounts({ values, symbols }: Slots, maxPeaks: number): number[] {
  const binWidth = 0.25
  const roots = values.map(Math.sqrt)
  const pairs = new Float64Array(Math.round(roots[roots.length - 1] / binWidth) + 1)
  for (let t = 1; t < symbols.length; t++) {
    const [before, now] = [roots[symbols[t - 1]], roots[symbols[t]]]
    if (Math.abs(now - before) < 1.5) pairs[Math.round((before + now) / 2 / binWidth)]++
  }
  const smoothed = pairs.map((count, bin) => count + sum(pairs.subarray(Math.max(0, bin - 2), bin + 3)))
  const peaks: number[] = []
  while (peaks.length < maxPeaks) {
    const peak = smoothed.reduce((best, count, bin) => (count > smoothed[best] ? bin : best), 0)
    if (smoothed[peak] === 0) break
    peaks.push((peak * binWidth) ** 2 + 0.01)
    // Everything within four standard deviations belongs to that level.
    smoothed.fill(0, Math.max(0, peak - 8), peak + 9)
  }
  return peaks
}
