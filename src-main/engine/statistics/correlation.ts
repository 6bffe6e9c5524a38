import type { Correlogram } from '@shared/trace-profile'
import { range } from '../linalg/vector'
import { mean, variance } from './moments'

function laggedProduct(a: Float64Array, b: Float64Array, lag: number, meanA: number, meanB: number): number {
  if (lag < 0) return laggedProduct(b, a, -lag, meanB, meanA)
  const count = a.length - lag
  let even = 0
  let odd = 0
  let k = 0
  for (; k + 1 < count; k += 2) {
    even += (a[k] - meanA) * (b[k + lag] - meanB)
    odd += (a[k + 1] - meanA) * (b[k + 1 + lag] - meanB)
  }
  return even + odd + (k < count ? (a[k] - meanA) * (b[k + lag] - meanB) : 0)
}

/** The correlation of a[k] with b[k + lag], with Bartlett's band of 1.96 / sqrt(n); null if either is constant. */
export function correlogram(a: Float64Array, b: Float64Array, lags: number[]): Correlogram | null {
  const meanA = mean(a)
  const meanB = b === a ? meanA : mean(b)
  const varianceA = variance(a, meanA)
  const varianceB = b === a ? varianceA : variance(b, meanB)
  if (!(varianceA > 1e-14 * meanA ** 2 && varianceB > 1e-14 * meanB ** 2)) return null
  const scale = a.length * Math.sqrt(varianceA * varianceB)
  return {
    points: lags.map((lag) => [lag, laggedProduct(a, b, lag, meanA, meanB) / scale]),
    band: 1.96 / Math.sqrt(a.length),
  }
}

/** The correlation of values 1, 2, ... `lags` apart; zeros for a constant series. */
export function autocorrelation(values: Float64Array, lags: number): number[] {
  const centre = mean(values)
  const sumOfSquares = variance(values) * values.length
  return range(1, lags + 1).map((lag) =>
    sumOfSquares > 0 ? laggedProduct(values, values, lag, centre, centre) / sumOfSquares : 0,
  )
}
