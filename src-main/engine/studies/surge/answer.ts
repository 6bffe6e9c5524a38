/** The parts of a surge's answer that do not depend on how it was solved. */
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import type { Ending, SurgeAnswer, SurgeTrajectory } from '@shared/studies/surge/schema'
import { formatNumber, formatSeconds } from '@shared/units'
import { sentences } from '@shared/wording'
import { distributionMoments } from '../../models/convert'
import { timelineWithin, type TransientResult } from '../../queues/surge/solvers'
import { offeredRate, timelineOf } from '../../queues/surge/timeline'
import { throughputOf } from './horizon'
import { peakOf, type SolvedSurge } from './peak'
import {
  addsTraffic,
  causesAt,
  infoOf,
  learnedOf,
  surgeServer,
  type BaselineTraffic,
  type SurgeInput,
} from './scenario'

export const trajectoryOf = ({ solver, transient }: TransientResult): SurgeTrajectory => ({
  solver,
  meanQueueLength: transient.meanQueueLength,
  ...(transient.standardError && { standardError: transient.standardError }),
  p95: transient.queueQuantiles.p95,
  lossProbability: transient.lossProbability,
  arrived: transient.arrived[transient.arrived.length - 1],
  refused: transient.refused[transient.refused.length - 1],
})

export function refuseUnsettled(scenario: Scenario): void {
  const rate = offeredRate(timelineOf(scenario)[0])
  const throughput = throughputOf(scenario)
  if (!scenario.initial.settled || scenario.capacity !== null || rate < throughput) return
  throw new Refusal(
    `The baseline traffic of ${formatNumber(rate)} requests a second already overloads the workers, whose maximum throughput is ${formatNumber(throughput)}; add workers, set a queue limit, or start with an empty queue.`,
  )
}

/** What each kind of surge finds in its own way. */
type OwnFields = 'withoutSurge' | 'timeToRecover' | 'recovers' | 'failureShare' | 'incident' | 'simulation' | 'replay'

export function commonAnswer(
  input: SurgeInput,
  baseline: BaselineTraffic,
  solved: SolvedSurge,
  ending: Ending,
): Omit<SurgeAnswer, OwnFields> {
  const { changes } = input.settings
  const { scenario, found, surge, lastingRate } = solved
  const { times, queueLengths } = scenario.at
  const { top, peak } = peakOf(solved, ending)
  const tails = found.transient.queueTail
  const shown = Math.max(2, tails[top].findLastIndex((tail) => tail > 1e-5) + 2)
  const before = surge ? times.findLastIndex((at) => at <= surge.from) : -1
  const service = distributionMoments(scenario.service)
  const server = surgeServer(input)
  const rises = changes.filter((change) => addsTraffic(change, baseline))
  const noPeak =
    ending === 'unbounded' ? 'The queue grows without end.' : 'The queue is still growing when the time ends.'
  const pastLog =
    baseline.continues &&
    times[times.length - 1] > (baseline.span ?? 0) &&
    `The log ends at ${formatSeconds(baseline.span ?? 0)}; after that, the baseline traffic is its mean rate.`
  return {
    ...trajectoryOf(found),
    approximate: found.approximate,
    times,
    offered: timelineWithin(scenario).map((period) => ({ from: period.from, rate: offeredRate(period) })),
    throughput: throughputOf(scenario),
    capacity: scenario.capacity,
    service: {
      mean: service.mean,
      scv: Number.isFinite(service.scv) ? service.scv : (infoOf(input)?.service.scv ?? 1),
    },
    surge,
    server: learnedOf(input) || server.nodes > 1 ? server : null,
    ending,
    lastingRate,
    causes: causesAt(peak.time ?? Infinity, changes, rises),
    latency: found.latency,
    peak,
    distribution: {
      lengths: queueLengths.slice(0, shown),
      peak: tails[top].slice(0, shown),
      before: tails[before]?.slice(0, shown) ?? null,
    },
    workload: infoOf(input) ?? null,
    reasons: peak.time === null ? { peak: noPeak } : {},
    warnings: sentences(...found.warnings, pastLog),
  }
}
