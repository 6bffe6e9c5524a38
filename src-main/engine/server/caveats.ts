/** What the log itself limits: its clock, its length, and the lines that could not be used. */
import type { Alternative, Bound, Caveat } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { largest } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { searchSorted } from '../statistics/sort-order'
import { wanderOf } from './alternatives'
import { nodeShares } from './balancer'
import type { Baseline } from './baseline'
import { fate, spanOf, type ServerLog } from './log'
import { isCoarse } from './surrogates'
import { countQuantile } from './timeline'

/** A log must turn over the requests in flight many times. Below a sixth of this, no limit is looked for. */
export const wantedRequests = ({ concurrency }: Baseline): number => 1000 * Math.ceil(Math.max(1.8, 0.12 * concurrency))

export function caveatsOf(log: ServerLog, fates: Uint8Array, whole: Baseline): Caveat[] {
  const { durations, timestampResolution, durationResolution } = whole.served
  const medianResponse = sampleQuantile(durations.slice(), 0.5)
  const count = (which: number): number => fates.reduce((total, own) => total + +(own === which), 0)
  const spread = wanderOf(whole)
  const busiest = largest(nodeShares(whole.served)) * whole.served.nodeCount
  const caveats: (Caveat | false)[] = [
    isCoarse(whole) && { kind: 'coarse-timestamps', resolution: timestampResolution, medianResponse },
    durationResolution > 0.7 * medianResponse && {
      kind: 'coarse-durations',
      resolution: durationResolution,
      medianResponse,
    },
    durations.length < wantedRequests(whole) && {
      kind: 'short-log',
      requests: durations.length,
      wanted: wantedRequests(whole),
    },
    !!log.sampled && { kind: 'sampled-log' },
    spread > 0.05 && { kind: 'wandering-speed', spread },
    busiest > 1.1 + 3 * Math.sqrt(whole.served.nodeCount / durations.length) && { kind: 'uneven-nodes', busiest },
    durations.length < fates.length && {
      kind: 'left-out',
      withoutDuration: count(fate.withoutDuration),
      longLived: count(fate.longLived),
      bypassed: count(fate.bypassed),
    },
  ]
  return caveats.filter((caveat) => caveat !== false)
}

/** How far the log went without meeting a limit. Some of the alternatives are limits that it does not rule out. */
export function boundOf(whole: Baseline, rate: number, alternatives: Alternative[]): Bound {
  const tightest = alternatives.flatMap(({ server, utilization }) =>
    utilization === null ? [] : { server, utilization },
  )
  const { arrivals, durations, timestampResolution } = whole.served
  const span = spanOf(arrivals)
  // Long enough for a queue to have shown, and for the count not to be luck.
  const seconds = Math.min(
    span,
    Math.max(20 * mean(durations), 5 * timestampResolution, (300 * span) / arrivals.length),
  )
  let busiest = 0
  for (let k = 0; k < arrivals.length; k += 16)
    busiest = Math.max(busiest, searchSorted(arrivals, arrivals[k] + seconds, false, k) - k)
  const pool = tightest.findLast(({ server }) => server.limit.kind === 'pool')
  const workers = pool ? sizeOf(pool.server.limit) : countQuantile(whole.found, 0.99) + 1
  // Requests without a duration are not seen in flight, but the pool carried them too (Little's law).
  const smallest = Math.max(workers, Math.floor((rate * mean(durations)) / whole.served.nodeCount) + 1)
  const powerAbove = 2 ** Math.ceil(Math.log2(1.2 * smallest))
  return {
    inFlight: isCoarse(whole) ? null : Math.min(workers, countQuantile(whole.found, 1) + 1),
    rate: Math.max(rate, busiest / seconds),
    seconds,
    minMaxRate:
      tightest.length > 0 ? rate / Math.min(1, largest(tightest.map(({ utilization }) => utilization))) : null,
    plausibleWorkers: [smallest, powerAbove, 2 * powerAbove, 4 * powerAbove],
  }
}
