/** A heavy-tailed service law from a tail index and a mean. */
import { boxmaCohenWithMean, type HeavyDistribution, type ParetoDistribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { FitQuality } from '@shared/studies/heavy-tails/schema'
import { formatNumber } from '@shared/units'
import { geometricGrid } from '../../linalg/vector'
import { boxmaCohenTail } from '../../models/boxma-cohen'
import { mean, rawMoment } from '../../statistics/moments'
import { missOf } from './burst-fit'

export const heavyTail = (law: HeavyDistribution, t: number): number =>
  law.kind === 'pareto' ? Math.min(1, (law.location / t) ** law.shape) : boxmaCohenTail(law, t)

/** Up to this index the sample's mean says too little about the law's, even where the law has one. */
const meanlessIndex = 1.05

/** Two laws whose misses of the tail, as logarithms, are within this factor fit it equally well. */
const tie = 1.5

/** The tail of a sorted sample at shares that fall evenly on a logarithmic scale, from a half to its five largest. */
function measuredTail(sorted: Float64Array): Pick<FitQuality, 'at' | 'measured'> {
  const n = sorted.length
  const at = [
    ...new Set(geometricGrid(n / 2, Math.min(5, n / 4), 24).map((above) => sorted[n - Math.round(above)])),
  ].filter((t) => t > 0)
  return { at, measured: at.map((t) => (n - sorted.findLastIndex((value) => value < t) - 1) / n) }
}

/** The second moment of a typical sample of `count` draws: that of the law cut off at the median of their largest. */
function typicalSquare(law: HeavyDistribution, average: number, count: number): number {
  const step = 0.05
  let total = 0
  for (let t = 1e-3 * average, tail = 1; tail * count > Math.LN2; t *= Math.exp(step))
    total += 2 * t * t * (tail = heavyTail(law, t)) * step
  return total
}

/**
 * Both laws have one scale left once the index is set, and it goes to the mean, so that the load is the trace's.
 * Without a mean, the scale is the one at which a typical run of as many requests has the sample's total work.
 * One law may lie as far above the tail as the other lies under it, so a tie goes by the second moment,
 * to which the wait in a run is proportional. It is too noisy to decide more than that.
 */
export function fitHeavyService(
  sorted: Float64Array,
  index: number,
  kind: 'auto' | HeavyDistribution['kind'],
  typicalMean: (law: ParetoDistribution) => number,
): { law: HeavyDistribution; quality: FitQuality } {
  const average = mean(sorted)
  const unit: ParetoDistribution = { kind: 'pareto', shape: index, location: 1 }
  const laws: HeavyDistribution[] = [
    ...(index > meanlessIndex && index < 2 ? [boxmaCohenWithMean(index, average)] : []),
    { ...unit, location: average / (index > meanlessIndex ? index / (index - 1) : typicalMean(unit)) },
  ]
  const tail = measuredTail(sorted)
  const [best] = laws
    .filter((law) => kind === 'auto' || law.kind === kind)
    .map((law) => {
      const fitted = tail.at.map((t) => heavyTail(law, t))
      const miss = missOf(tail.measured, fitted)
      const squares = typicalSquare(law, average, sorted.length) / rawMoment(sorted, 2)
      return { law, quality: { ...tail, fitted, miss }, squaresMiss: Math.abs(Math.log(squares)) }
    })
    .sort((a, b) => {
      const odds = Math.log(a.quality.miss) / Math.log(b.quality.miss)
      return odds > tie || odds < 1 / tie ? odds - 1 : a.squaresMiss - b.squaresMiss
    })
  if (best) return best
  throw new Refusal(
    `A Boxma-Cohen law needs a tail index between ${meanlessIndex} and 2, and this one is ${formatNumber(index)}; choose the Pareto law, or set the index yourself.`,
  )
}
