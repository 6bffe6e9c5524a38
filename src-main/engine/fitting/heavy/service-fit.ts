/** Fits a heavy-tailed service-time distribution to a tail index and a mean. */
import { boxmaCohenWithMean, type HeavyDistribution, type ParetoDistribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { FitQuality } from '@shared/studies/heavy-tails/schema'
import { formatNumber } from '@shared/units'
import { geometricGrid } from '../../linalg/vector'
import { boxmaCohenTail } from '../../models/boxma-cohen'
import { mean, rawMoment } from '../../statistics/moments'
import { errorFactorOf } from './burst-fit'

export const heavyTail = (distribution: HeavyDistribution, t: number): number =>
  distribution.kind === 'pareto'
    ? Math.min(1, (distribution.location / t) ** distribution.shape)
    : boxmaCohenTail(distribution, t)

/** Up to this tail index the sample mean says too little about the true mean, even where there is one. */
const minIndexForMean = 1.05

/** Two distributions fit the tail equally well if the logarithms of their error factors are within this ratio. */
const tieRatio = 1.5

/** The tail of a sorted sample at shares that fall evenly on a logarithmic scale, from a half to its five largest. */
function measuredTail(sorted: Float64Array): Pick<FitQuality, 'at' | 'measured'> {
  const n = sorted.length
  const at = [
    ...new Set(geometricGrid(n / 2, Math.min(5, n / 4), 24).map((above) => sorted[n - Math.round(above)])),
  ].filter((t) => t > 0)
  return { at, measured: at.map((t) => (n - sorted.findLastIndex((value) => value < t) - 1) / n) }
}

/** The second moment of a typical sample of `count` draws: that of the distribution cut off at the median of their largest. */
function typicalSecondMoment(distribution: HeavyDistribution, average: number, count: number): number {
  const step = 0.05
  let total = 0
  for (let t = 1e-3 * average, tail = 1; tail * count > Math.LN2; t *= Math.exp(step))
    total += 2 * t * t * (tail = heavyTail(distribution, t)) * step
  return total
}

/**
 * Chooses between the Boxma-Cohen and Pareto distributions. With the index fixed, each has one scale parameter, set to
 * match the mean so that the utilisation is the trace's. Without a mean, the scale is the one at which a typical run of
 * as many requests has the sample's total work. The better fit to the tail wins. A tie is broken by the second moment,
 * to which the wait is proportional but which is too noisy to decide more than that.
 */
export function fitHeavyService(
  sorted: Float64Array,
  index: number,
  kind: 'auto' | HeavyDistribution['kind'],
  typicalMean: (distribution: ParetoDistribution) => number,
): { distribution: HeavyDistribution; quality: FitQuality } {
  const average = mean(sorted)
  const unit: ParetoDistribution = { kind: 'pareto', shape: index, location: 1 }
  const candidates: HeavyDistribution[] = [
    ...(index > minIndexForMean && index < 2 ? [boxmaCohenWithMean(index, average)] : []),
    { ...unit, location: average / (index > minIndexForMean ? index / (index - 1) : typicalMean(unit)) },
  ]
  const tail = measuredTail(sorted)
  const [best] = candidates
    .filter((distribution) => kind === 'auto' || distribution.kind === kind)
    .map((distribution) => {
      const fitted = tail.at.map((t) => heavyTail(distribution, t))
      const miss = errorFactorOf(tail.measured, fitted)
      const squares = typicalSecondMoment(distribution, average, sorted.length) / rawMoment(sorted, 2)
      return { distribution, quality: { ...tail, fitted, miss }, squaresMiss: Math.abs(Math.log(squares)) }
    })
    .sort((a, b) => {
      const odds = Math.log(a.quality.miss) / Math.log(b.quality.miss)
      return odds > tieRatio || odds < 1 / tieRatio ? odds - 1 : a.squaresMiss - b.squaresMiss
    })
  if (best) return best
  throw new Refusal(
    `A Boxma-Cohen distribution needs a tail index between ${minIndexForMean} and 2, and this one is ${formatNumber(index)}; choose the Pareto distribution, or set the index yourself.`,
  )
}
