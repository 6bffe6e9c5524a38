/**
 * Intervals for a change between two logs whose requests are correlated. Each log is cut into the same number of batches
 * of successive requests, and whole batches are resampled: a bootstrap with non-overlapping blocks. Batch k of one log is
 * drawn together with batch k of the other, so a shape that both share, such as a daily cycle or a load test's ramp, is
 * not taken for noise.
 */
import type { Interval } from '@shared/studies/diff/schema'
import { clamp } from '@shared/clamp'
import { dot, filled, range } from '../../linalg/vector'
import { studentT } from '../../simulation/batch-means'
import { Random } from '../../simulation/random'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'

/** A figure as a function of how many times each batch is counted. */
export type Statistic = (weights: Float64Array) => number

const replicates = 1000
export const normal95 = studentT(Infinity)
/** Twenty batches cannot measure a higher correlation, which would make the interval useless. */
const maxCorrelation = 0.6

/** The correlation of successive values; 0 if they do not vary, or one does not exist. */
function lagOneCorrelation(values: number[]): number {
  const centre = mean(values)
  const deviations = values.map((value) => value - centre)
  return dot(deviations.slice(1), deviations) / dot(deviations, deviations) || 0
}

/** Student's t for so few batches, times sqrt((1 + r) / (1 - r)) for the correlation r that successive ones still have. */
function wideningFor(inBatches: number[]): number {
  const { length } = inBatches
  const correlation = clamp(lagOneCorrelation(inBatches), 0, maxCorrelation)
  return (
    (studentT(length - 1) / normal95) * Math.sqrt(((length / (length - 1)) * (1 + correlation)) / (1 - correlation))
  )
}

/** The order statistics that bound the median with 95% confidence, as in the sign test. Unbounded if there are none. */
function medianInterval(inBatches: number[]): Interval {
  const { length } = inBatches
  const sorted = inBatches.toSorted((a, b) => a - b)
  const widening = wideningFor(inBatches.map((value) => +(value > sorted[length >> 1])))
  const outside = Math.floor((length - widening * normal95 * Math.sqrt(length)) / 2)
  if (outside < 0 || !inBatches.every(Number.isFinite)) return [-Infinity, Infinity]
  return [sorted[outside], sorted[length - 1 - outside]]
}

export class BatchBootstrap {
  /** The weights of the logs as they are. */
  readonly whole: Float64Array
  private readonly draws: Float64Array[]

  constructor(
    private readonly batches: number,
    seed: number,
  ) {
    const random = new Random(seed, 90)
    this.whole = filled(batches, 1)
    this.draws = range(0, replicates).map(() => {
      const weights = new Float64Array(batches)
      for (let k = 0; k < batches; k++) weights[random.below(batches)]++
      return weights
    })
  }

  /**
   * The percentile interval of 95%, widened for few batches and for their correlation. One extreme period, such as a
   * pile-up, makes the resamples skewed, and would then widen the far side too. So the widening stops at the interval of
   * the median batch, which such a period does not move. Null if the figure does not exist in a tenth of the resamples.
   */
  interval(statistic: Statistic): Interval | null {
    const { batches, whole } = this
    const value = statistic(whole)
    const resampled = Float64Array.from(this.draws, statistic).filter(Number.isFinite)
    if (!Number.isFinite(value) || resampled.length < 0.9 * replicates) return null
    const quantile = quantileSelector(resampled)
    const [low, high] = [Math.min(value, quantile(0.025)), Math.max(value, quantile(0.975))]
    const withEach = (weight: number): number[] =>
      range(0, batches).map((chosen) => statistic(whole.map((_, batch) => (batch === chosen ? weight : 1 - weight))))
    const [wideLow, wideHigh] = widened(value, [low, high], wideningFor(withEach(0)), 0)
    const [medianLow, medianHigh] = medianInterval(withEach(1))
    return [clamp(medianLow, wideLow, low), clamp(medianHigh, high, wideHigh)]
  }
}

/** Each arm of an interval round `value`, multiplied by `factor`, with an independent error of `extra` added. */
export const widened = (value: number, [low, high]: Interval, factor: number, extra: number): Interval => [
  value - Math.hypot(factor * (value - low), extra),
  value + Math.hypot(factor * (high - value), extra),
]

/** By what a 95% interval must be widened to hold for all of `count` tests at once: Bonferroni's bound, within 3% to 200. */
export const wideningForMany = (count: number): number => Math.sqrt(1 + 0.46 * Math.log(Math.max(1, count)))
