import type { Marginal } from '@shared/trace-profile'
import { describeMarginal, hillIndex } from '../../statistics/marginal'

export type TailEstimate = NonNullable<Marginal['hill']> & { looksHeavy: boolean }

/**
 * The tail index of the service times, and whether they look heavy-tailed. Hill's estimate from the top 2% alone is
 * also under 2 for a few discrete sizes or a mix of exponentials, and misses a tail that begins further out, so it is
 * combined with the estimate from a quarter as many values.
 */
export function estimateTail(service: Float64Array): TailEstimate | null {
  const values = service.slice()
  const { hill, p99 } = describeMarginal(values)
  if (!hill) return null
  const from = Math.round(Math.min(hill.from, values.length / 50) / 4)
  const index = hillIndex(values.filter((value) => value >= p99).sort(), from)
  const looksHeavy = index < 2.3 && (hill.index + index) / 2 < 2
  return looksHeavy && hill.index >= 2
    ? { index, error: index / Math.sqrt(from), from, steady: false, looksHeavy }
    : { ...hill, looksHeavy }
}
