/** Everything that the runs of one incident share: the server, the traffic, the clients and the times that matter. */
import type { Scenario } from '@shared/scenario'
import type { Server } from '@shared/server'
import type { IncidentAnswer } from '@shared/studies/surge/incident'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { distributionMoments } from '../../../models/convert'
import { offeredRate, timelineOf, type ConstantPeriod } from '../../../queues/surge/timeline'
import { roundUpHorizon, throughputOf } from '../horizon'
import { expectedRequests, warmUpTime, type DemandSource } from '../run-traffic'
import { addsTraffic, endOf, surgeScenario, surgeServer, type BaselineTraffic, type SurgeInput } from '../scenario'
import { amplificationOf, retrySpan, type ClientPolicy } from './clients'

/** The max number of requests before time 0. */
const maxWarmUp = 2000
/** The max number of requests that a run is given, after the horizon, to be seen calm by chance. */
const maxWandering = 20_000
/** A run may always have this many requests for following a queue that drains slowly. */
const minFollowedRequests = 50_000

export interface Setup {
  server: Server
  /** The server without the nodes that never come back. */
  lastingServer: Server
  policy: ClientPolicy
  scenario: Scenario
  timeline: ConstantPeriod[]
  demands: DemandSource
  period: IncidentAnswer['period']
  /** The times at which something begins or ends. */
  edges: number[]
  warmUp: number
  horizon: number
  /** A run has recovered if it is calm at some time between these two. */
  judgedFrom: number
  followedUntil: number
  /** Requests a second, and the max throughput, once all that ends has ended. */
  lastingRate: number
  lastingThroughput: number
  /** The mean seconds that a request takes when it does not wait. */
  ownTime: number
  serviceScv: number
  /** The expected number of requests in a run, without retries. */
  requests: number
}

function periodOf({ changes, lostNodes, startBacklog }: SurgeSettings, baseline: BaselineTraffic): Setup['period'] {
  const troubles = [
    ...changes.filter((change) => addsTraffic(change, baseline)),
    ...(lostNodes ? [lostNodes] : []),
    ...(startBacklog ? [{ from: 0, duration: 0 }] : []),
  ]
  return {
    from: troubles.length > 0 ? Math.min(...troubles.map(({ from }) => from)) : 0,
    until: Math.max(0, ...troubles.map(({ from, duration }) => from + (duration ?? 0))),
    lasts: troubles.length === 0 || troubles.some(({ duration }) => duration === null),
  }
}

/** The share of the nodes that is up at a time. */
function shareUp({ lostNodes }: SurgeSettings, { nodes }: Server, time: number): number {
  const isDown = lostNodes && time >= lostNodes.from && !(time >= (endOf(lostNodes) ?? NaN))
  return isDown ? 1 - lostNodes.count / nodes : 1
}

/** `horizon` overrules the settings', so that the variants of one incident are all counted over the same time. */
export function setupOf(input: SurgeInput, baseline: BaselineTraffic, demands: DemandSource, horizon?: number): Setup {
  const { settings } = input
  const { changes, lostNodes, startBacklog = 0 } = settings
  const server = surgeServer(input)
  const scenario = surgeScenario(input, baseline, changes)
  const timeline = timelineOf(scenario)
  const throughput = throughputOf(scenario)
  const lastingThroughput = throughput * shareUp(settings, server, Infinity)
  const period = periodOf(settings, baseline)
  const edges = [...changes, ...(lostNodes ? [lostNodes] : [])].flatMap((each) => [each.from, endOf(each) ?? each.from])
  const lastEdge = Math.max(0, ...edges)
  const { mean: work, scv } = distributionMoments(scenario.service)
  const ownTime = work / (1 - scenario.feedback) + demands.meanOutside

  /** Seconds from the last edge until a fluid queue is empty, with this many attempts for each request; 0 if never. */
  function drainTime(attempts: number): number {
    const steps = [...new Set([...timeline.map(({ from }) => from), ...edges])].sort((a, b) => a - b)
    let queue = startBacklog
    for (const [i, from] of steps.entries()) {
      const rate = attempts * offeredRate(timeline.findLast((part) => part.from <= from) ?? timeline[0])
      const spare = throughput * shareUp(settings, server, from) - rate
      const length = (steps[i + 1] ?? Infinity) - from
      if (from >= lastEdge && spare > 0 && queue <= spare * length) return from + queue / spare - lastEdge
      if (length < Infinity) queue = Math.min(Math.max(0, queue - spare * length), scenario.capacity ?? Infinity)
    }
    return 0
  }

  const settling = Math.max(3 * retrySpan(settings), 20 * ownTime, 200 / throughput)
  const busyFor = Math.max(drainTime(1), startBacklog / lastingThroughput - lastEdge)
  const lastingTrouble = period.lasts && !baseline.span ? 3000 / throughput : 0
  const wanted = roundUpHorizon(lastEdge + Math.max(1.5 * busyFor, 3 * settling, 0.4 * lastEdge, lastingTrouble))
  const isQuiet = edges.length === 0 && startBacklog === 0
  horizon ??= settings.horizon ?? (isQuiet && baseline.span ? baseline.span : wanted)
  const judgedFrom = Math.max(horizon, lastEdge)
  const finalRate = offeredRate(timeline[timeline.length - 1])
  // A busy queue wanders far from its mean, and takes about this long to come back to it.
  const wandering = Math.min(maxWandering, (20 * (1 + scv)) / (1 - finalRate / lastingThroughput) ** 2) / throughput
  const soonest = Math.max(judgedFrom + Math.max(settling, wandering), (1.2 * startBacklog) / lastingThroughput)
  const lastingRate = expectedRequests(timeline, judgedFrom, soonest) / (soonest - judgedFrom)
  const affordable = Math.max(minFollowedRequests, expectedRequests(timeline, 0, soonest)) / lastingRate
  const drained = lastEdge + 1.5 * Math.max(busyFor, drainTime(amplificationOf(settings))) + settling
  const followedUntil = Math.max(soonest, Math.min(drained, soonest + affordable))
  const warmUp = warmUpTime(scenario, timeline[0], demands.meanOutside, maxWarmUp)
  const everyday = timelineOf(surgeScenario(input, baseline, []))
  const lastingNodes = Math.round(server.nodes * shareUp(settings, server, Infinity))
  return {
    server,
    lastingServer: { ...server, nodes: lastingNodes },
    policy: { ...settings, everydayRate: expectedRequests(everyday, 0, horizon) / horizon },
    scenario,
    timeline: timeline.filter(({ from }) => from < followedUntil),
    demands,
    period,
    edges,
    warmUp,
    horizon,
    judgedFrom,
    followedUntil,
    lastingRate: baseline.span ? lastingRate : finalRate,
    lastingThroughput,
    ownTime,
    serviceScv: Math.min(scv, 1e3),
    requests: startBacklog + warmUp * offeredRate(timeline[0]) + expectedRequests(timeline, 0, followedUntil),
  }
}

/** Whether the queue must drain in the end, because the server keeps up even if every attempt fails and is retried. */
export const alwaysDrains = ({ policy, lastingRate, lastingThroughput }: Setup): boolean =>
  amplificationOf(policy) * lastingRate < lastingThroughput

export const isOverloaded = ({ lastingRate, lastingThroughput }: Setup): boolean => lastingRate >= lastingThroughput
