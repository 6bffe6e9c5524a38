/** The asymptotic series of the M/G/1 wait: Nossenson and Attiya's section 4.1, corrected and for any real nu. */
import { gammaln } from 'simple-statistics'
import type { BoxmaCohenDistribution } from '@shared/distributions'

/** While `kappa` (see `waitSeries`) is under this, the series is within 4e-6 of the tail; at 1 it is useless. */
export const largestKappa = 0.1
/** The series keeps the terms with j + l up to this. */
const order = 6

/** 1/Gamma(1 - e) for e > 0, by reflection; it is zero at the integers. */
const reciprocalGamma = (e: number): number => (Math.exp(gammaln(e + 1)) * Math.sin(Math.PI * e)) / (Math.PI * e)

/** The tail as a sum of powers (s t)^-(j (nu - 1) + l), and `kappa`, the ratio by which its terms shrink. */
export function waitSeries(
  { nu, s }: Pick<BoxmaCohenDistribution, 'nu' | 's'>,
  utilization: number,
  t: number,
): { value: number; leadingTerm: number; kappa: number } {
  const x = s * t
  const c = utilization / (1 - utilization)
  const power = c / (2 - nu)
  const linear = 2 + c + power
  let value = 0
  let below: number[] = []
  for (let j = 0; j <= order; j++) {
    const d: number[] = []
    for (let l = 0; j + l <= order; l++) {
      const driven = j === 0 ? ([1, -2, 1][l] ?? 0) : -power * below[l]
      d.push(linear * (d[l - 1] ?? 0) - (1 + c) * (d[l - 2] ?? 0) + driven)
      const e = j * (nu - 1) + l
      if (j > 0) value -= d[l] * x ** -e * reciprocalGamma(e)
    }
    below = d
  }
  const first = power * x ** (1 - nu)
  return { value, leadingTerm: first * reciprocalGamma(nu - 1), kappa: Math.max(first, linear / x) }
}

/** The shortest wait, in seconds, at which the series is accurate. */
export function seriesStart({ nu, s }: BoxmaCohenDistribution, utilization: number): number {
  const c = utilization / (1 - utilization)
  const power = c / (2 - nu)
  return Math.max((power / largestKappa) ** (1 / (nu - 1)), (2 + c + power) / largestKappa) / s
}
