/** Two independent estimators of the Hurst parameter of a series: 0.5 means no long-range dependence, near 1 strong. */
import { range } from '../linalg/vector'
import { variance } from './moments'
import { weightedSlope } from './regression'

/** The sums of neighbouring pairs. */
export function pairSums(series: Float64Array): Float64Array {
  const sums = new Float64Array(series.length >> 1)
  for (let k = 0; k < sums.length; k++) sums[k] = series[2 * k] + series[2 * k + 1]
  return sums
}

/** The minimum number of values at the coarsest scale. */
const minBlocks = 16

/**
 * The variance-time estimator (Leland et al. 1994): the variance of the mean of m values falls as m^(2H - 2). The
 * ordinary straight-line fit reads too low, because a sample's variance is taken about its own mean and so lacks n^(2H - 2)
 * (Beran 1994); the curve that is fitted here includes that term.
 */
export function varianceTimeHurst(series: Float64Array): number {
  const points: { m: number; logVariance: number; weight: number }[] = []
  for (let sums = series, m = 1; sums.length >= minBlocks; sums = pairSums(sums), m *= 2)
    points.push({ m, logVariance: Math.log(variance(sums) / m ** 2), weight: Math.sqrt(sums.length) })
  const total = points.reduce((all, { weight }) => all + weight, 0)
  function misfit(hurst: number): number {
    const errors = points.map(
      ({ m, logVariance }) => logVariance - Math.log(m ** (2 * hurst - 2) - series.length ** (2 * hurst - 2)),
    )
    const level = errors.reduce((all, error, k) => all + points[k].weight * error, 0) / total
    return errors.reduce((all, error, k) => all + points[k].weight * (error - level) ** 2, 0)
  }
  const fits = range(1, 200).map((k) => [k / 200, misfit(k / 200)])
  const [hurst, minMisfit] = fits.reduce((best, fit) => (fit[1] < best[1] ? fit : best))
  return Number.isFinite(minMisfit) ? hurst : NaN
}

const root3 = Math.sqrt(3)
/** Daubechies' filter with two vanishing moments, which is blind to a linear trend. */
const [h0, h1, h2, h3] = [1 + root3, 3 + root3, 3 - root3, 1 - root3].map((value) => value / (4 * Math.SQRT2))

/**
 * The wavelet estimator (Veitch and Abry 1999): the energy of the details at octave j grows as 2^(j (2H - 1)). Each
 * octave is weighed by its number of details, and the bias of a logarithm, -1 / (n ln 2), is taken out. The first
 * octave, where a discrete series departs from the power law, is left out.
 */
export function waveletHurst(series: Float64Array): number {
  const points: [number, number, number][] = []
  for (let smooth = series, octave = 1; smooth.length >= minBlocks; octave++) {
    const next = new Float64Array((smooth.length >> 1) - 1)
    let energy = 0
    for (let k = 0; k < next.length; k++) {
      const at = 2 * k
      next[k] = h0 * smooth[at] + h1 * smooth[at + 1] + h2 * smooth[at + 2] + h3 * smooth[at + 3]
      energy += (h3 * smooth[at] - h2 * smooth[at + 1] + h1 * smooth[at + 2] - h0 * smooth[at + 3]) ** 2
    }
    if (octave > 1) points.push([octave, Math.log2(energy / next.length) + 1 / (next.length * Math.LN2), next.length])
    smooth = next
  }
  return (weightedSlope(points) + 1) / 2
}
