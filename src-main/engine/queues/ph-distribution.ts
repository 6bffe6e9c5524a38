/** The tail and quantiles of a phase-type time with many phases, by the series of linalg/cayley-series.ts. */
import { exponentialSeries } from '../linalg/cayley-series'
import { sum, times } from '../linalg/vector'
import { implicitMean, type ImplicitPh } from '../models/implicit-ph'
import { curvesFrom, type PhCurves } from '../models/ph'
import { tiltedTail } from './far-tail'
import { seriesDistribution } from './inverted-distribution'
import type { TimeDistribution } from './time-distribution'

/** Up to this many phases, squaring the matrix exponential is as quick. */
const maxSquaredPhases = 24
/** Up to this many phases, the squares take too little time for tilting to be worth trying. */
const maxUntiltedPhases = 150
/** The series is right to about 1e-13 of P(X > 0), so it has six digits down to this share of that. */
const minShare = 1e-7
const maxTerms = 3000

/** A tail too small for the series is tilted. What neither can give is taken from the squares of exp(S t). */
export function phDistribution(ph: ImplicitPh): Required<TimeDistribution> {
  const positive = sum(ph.alpha)
  if (!(positive > 0)) return { tail: () => 0, farTail: () => 0, quantile: () => 0 }
  const squared = (): PhCurves => curvesFrom(ph, ph.exponential())
  if (ph.alpha.length <= maxSquaredPhases) return { ...squared(), farTail: squared().tail }

  let given: ReturnType<typeof seriesDistribution> | undefined
  let tilted: ReturnType<typeof tiltedTail> | undefined
  /** A figure of X given X > 0; null if the series did not converge. */
  function bySeries(figure: (time: TimeDistribution) => number): number | null {
    given ??= seriesDistribution(exponentialSeries(times(ph.alpha, 1 / positive), ph.resolvent), {
      positive: 1,
      typical: implicitMean(ph) / positive,
      maxTerms,
    })
    const value = figure(given)
    return given.truncationError() === 0 ? value : null
  }
  function tail(t: number): number {
    const share = bySeries((time) => time.tail(t))
    return share === null ? squared().tail(t) : Math.min(1, share * positive)
  }
  return {
    tail,
    farTail(t) {
      const value = tail(t)
      if (value >= minShare * positive) return value
      if (ph.alpha.length > maxUntiltedPhases) tilted ??= tiltedTail(ph)
      return tilted?.(t) ?? squared().tail(t)
    },
    quantile(level) {
      const share = (1 - level) / positive
      if (share >= 1) return 0
      return (share > minShare ? bySeries((time) => time.quantile(1 - share)) : null) ?? squared().quantile(level)
    },
  }
}
