/** Counts the requests and the minutes that miss a target. */
import type { Compliance } from '@shared/compliance'
import { timeOf, type Level, type Sample, type Selected } from './statistic'

export type TimedSample = Sample & { arrivals: ArrayLike<number> }

/** The compliance of traffic that has no clock, from the share of its requests that are over the limit. */
export const complianceOfShare = (badShare: number, level: Level): Compliance => ({
  badShare: level === 'mean' ? null : badShare,
  budgetSpent: level === 'mean' ? null : badShare / (1 - level),
  badMinutes: null,
  minutes: null,
})

/**
 * A minute is bad when the requests that arrived in it, taken alone, miss the target. Minutes count from time 0, and
 * those without a request are left out.
 */
export function complianceOf(samples: TimedSample[], statistic: Selected, limit: number): Compliance {
  const minutes = new Map<number, { requests: number; bad: number; seconds: number }>()
  for (const sample of samples)
    for (let k = 0; k < sample.latencies.length; k++) {
      const time = timeOf(sample, statistic, k)
      if (Number.isNaN(time)) continue
      const minute = Math.floor(sample.arrivals[k] / 60)
      let tally = minutes.get(minute)
      if (!tally) minutes.set(minute, (tally = { requests: 0, bad: 0, seconds: 0 }))
      tally.requests++
      // Logged durations are kept in single precision, which must not lift one that equals the limit over it.
      if (time > limit * (1 + 1e-7)) tally.bad++
      tally.seconds += time
    }
  const { level } = statistic
  const total = { requests: 0, bad: 0, badMinutes: 0 }
  for (const { requests, bad, seconds } of minutes.values()) {
    total.requests += requests
    total.bad += bad
    if (level === 'mean' ? seconds > limit * requests : bad > (1 - level) * requests + 1e-9) total.badMinutes++
  }
  const badShare = total.bad / Math.max(1, total.requests)
  return { ...complianceOfShare(badShare, level), badMinutes: total.badMinutes, minutes: minutes.size }
}
