/** Small phase-type distributions with given moments. */
import { matrixOf } from '../linalg/matrix'
import { vectorOf } from '../linalg/vector'
import { exponential, hyperErlang, hyperexponential, phMoments, phOf, phScv, type Ph } from './ph'

/**
 * Matches a mean and an SCV (squared coefficient of variation): by a balanced two-phase hyperexponential above 1, and
 * below it by a mixture of Erlang(k - 1) and Erlang(k) with one rate (Tijms 1994). No distribution of n phases has an
 * SCV under 1/n, so a smaller one gets Erlang(`maxPhases`).
 */
export function matchTwoMoments(mean: number, scv: number, maxPhases: number): Ph {
  if (Math.abs(scv - 1) < 1e-12) return exponential(1 / mean)
  if (scv > 1) {
    const rare = 1 / ((scv + 1) * (1 + Math.sqrt((scv - 1) / (scv + 1))))
    return hyperexponential(
      Float64Array.of(1 - rare, rare),
      Float64Array.of((2 * (1 - rare)) / mean, (2 * rare) / mean),
    )
  }
  const c = Math.max(scv, 1 / maxPhases)
  const k = Math.ceil(1 / c - 1e-9)
  const shorter = Math.max(0, (k * c - Math.sqrt(Math.max(0, k * (1 + c) - k * k * c))) / (1 + c))
  const rate = (k - shorter) / mean
  return phOf(
    vectorOf(k, (i) => (i === 0 ? 1 - shorter : i === 1 ? shorter : 0)),
    matrixOf(k, k, (i, j) => (j === i + 1 ? rate : 0)),
    vectorOf(k, (i) => (i === k - 1 ? rate : 0)),
  )
}

/**
 * Matches three moments by a mixture of two Erlang distributions of the smallest common order (Johnson and Taaffe
 * 1989). Null when that needs more than `maxPhases`, as it does for nearly constant or two-valued data.
 */
export function matchThreeMoments([m1, m2, m3]: readonly number[], maxPhases: number): Ph | null {
  for (let k = 1; 2 * k <= maxPhases; k++) {
    // Dividing out the Erlang's own moments leaves those of a two-point distribution of branch means.
    const second = (m2 / m1 ** 2) * (k / (k + 1))
    const third = (m3 / m1 ** 3) * (k / (k + 1)) * (k / (k + 2))
    if (!(second > 1 + 1e-9 && third > second ** 2 * (1 + 1e-9))) continue
    const total = (third - second) / (second - 1)
    const product = (third - second ** 2) / (second - 1)
    const long = total / 2 + Math.sqrt(total ** 2 / 4 - product)
    const short = product / long
    const rare = (1 - short) / (long - short)
    return hyperErlang([1 - rare, rare], [k, k], [k / (short * m1), k / (long * m1)])
  }
  return null
}

/** A distribution of at most two phases that shares as many of the first three moments as it can. */
export function surrogateFor(ph: Ph): Ph {
  if (ph.alpha.length <= 2) return ph
  const moments = phMoments(ph, 3)
  return matchThreeMoments(moments, 2) ?? matchTwoMoments(moments[0], phScv(ph), 2)
}
