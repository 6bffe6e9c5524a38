/** How a surge ends, and its peak if the time that was solved holds one. */
import type { Scenario } from '@shared/scenario'
import { fullShare, type Ending, type SurgeAnswer } from '@shared/studies/surge/schema'
import { largest } from '../../linalg/vector'
import { timelineWithin } from '../../queues/surge/solvers'
import { offeredRate } from '../../queues/surge/timeline'
import { throughputOf } from './horizon'
import type { Solution } from './methods'

export interface SolvedSurge {
  scenario: Scenario
  found: Solution
  surge: SurgeAnswer['surge']
  /** The times at which the user's changes begin or end. */
  edges: number[]
  /** The mean rate once every change that ends has ended; null for a log that just runs out. */
  lastingRate: number | null
  isTrace: boolean
}

/** The queue still grows if it gained this share of its length in the last 15% of the time since the last change. */
const minGrowth = 0.01

export function endingOf({ scenario, found, surge, edges, lastingRate, isTrace }: SolvedSurge): Ending {
  const throughput = throughputOf(scenario)
  if (scenario.capacity === null && lastingRate !== null && lastingRate >= throughput) return 'unbounded'
  const { times } = scenario.at
  const { meanQueueLength: means, standardError } = found.transient
  const last = times.length - 1
  const horizon = times[last]
  if (surge?.until && surge.until <= horizon) return 'peak'
  const since = Math.max(0, ...edges.filter((edge) => edge < horizon))
  const earlier = times.findLastIndex((time) => time <= horizon - 0.15 * (horizon - since))
  const noise = 4 * (standardError?.[last] ?? 0)
  const isHighest = means[last] >= 0.97 * largest(means) - noise
  const excessShare = 1 - throughput / offeredRate(timelineWithin(scenario).slice(-1)[0])
  const isOverloaded = !isTrace && excessShare > 0
  const grows = means[last] - means[earlier] > Math.max(minGrowth * means[last], noise)
  // An overloaded queue that is far from its limit grows, however noisy or brief the evidence.
  const fills = isOverloaded && found.transient.lossProbability[last] < 0.5 * excessShare
  const isFull = means[last] >= fullShare * (scenario.capacity ?? Infinity)
  if (!isFull && (fills || (grows && (isHighest || isOverloaded)))) return 'rising'
  return isHighest && !isTrace && !surge?.until ? 'level' : 'peak'
}

const highestOf = (values: (number | null)[] | null): number | null =>
  values?.some((value) => value !== null) ? largest(values.map((value) => value ?? 0)) : null

/** `top` is the place of the highest mean queue among the times. */
export function peakOf({ scenario, found }: SolvedSurge, ending: Ending): { top: number; peak: SurgeAnswer['peak'] } {
  const { transient, latency } = found
  const highest = largest(transient.meanQueueLength)
  // On a plateau, the peak is where it begins.
  const top = transient.meanQueueLength.findIndex((value) => value >= highest * (1 - 1e-6))
  const lossProbability = largest(transient.lossProbability)
  if (ending === 'unbounded' || ending === 'rising')
    return {
      top,
      peak: { time: null, meanQueueLength: null, p95: null, lossProbability, meanResponse: null, p99Response: null },
    }
  return {
    top,
    peak: {
      time: scenario.at.times[top],
      meanQueueLength: highest,
      p95: largest(transient.queueQuantiles.p95),
      lossProbability,
      meanResponse: highestOf(latency.mean),
      p99Response: highestOf(latency.p99),
    },
  }
}
