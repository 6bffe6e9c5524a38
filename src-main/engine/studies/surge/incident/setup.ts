/** Everything that the runs of one incident share: the server, the traffic, the clients and the times that matter. */
import type { Server } from '@shared/server'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { distributionMoments, processRate } from '../../../models/convert'
import { offeredRate, timelineOf } from '../../../queues/surge/timeline'
import { throughputOf } from '../horizon'
import { expectedRequests, warmUpTime, type DemandSource } from '../run-traffic'
import { addsTraffic, endOf, surgeScenario, surgeServer, type BaselineTraffic, type SurgeInput } from '../scenario'
import { amplificationOf, type ClientPolicy } from './clients'
import { nodesUp, timesOf, type Described, type Times } from './times'

/** The max number of requests before time 0. */
const maxWarmUp = 2000
/** Stands in for an infinite variability of the service times. */
const maxScv = 1000

export interface Setup extends Described, Times {
  /** The server without the nodes that never come back. */
  lastingServer: Server
  policy: ClientPolicy
  demands: DemandSource
  /** Requests a second once all that ends has ended. A log is taken at its mean up to the horizon, not at a lull. */
  lastingRate: number
  /** Seconds of baseline traffic before time 0. */
  warmUp: number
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

/** `horizon` overrules the settings', so that the variants of one incident are all counted over the same time. */
export function setupOf(input: SurgeInput, baseline: BaselineTraffic, demands: DemandSource, horizon?: number): Setup {
  const { settings } = input
  const { changes, lostNodes, startBacklog = 0 } = settings
  const server = surgeServer(input)
  const scenario = surgeScenario(input, baseline, changes)
  const timeline = timelineOf(scenario)
  const period = periodOf(settings, baseline)
  const edges = [...changes, ...(lostNodes ? [lostNodes] : [])].flatMap((each) => [each.from, endOf(each) ?? each.from])
  const { mean: work, scv } = distributionMoments(scenario.service)
  const lastingNodes = nodesUp(settings, server, Infinity)
  const described = {
    server,
    scenario,
    timeline,
    period,
    edges,
    lastingThroughput: (throughputOf(scenario) * lastingNodes) / server.nodes,
    ownTime: work / (1 - scenario.feedback) + demands.meanOutside,
    serviceScv: Math.min(scv, maxScv),
  }
  const times = timesOf(described, { ...settings, horizon: horizon ?? settings.horizon }, baseline.span)
  const warmUp = warmUpTime(scenario, timeline[0], demands.meanOutside, maxWarmUp)
  const everyday = timelineOf(surgeScenario(input, baseline, []))
  const everydayRate = expectedRequests(everyday, 0, times.horizon) / times.horizon
  const levelled = { ...baseline, steps: [{ from: 0, factor: everydayRate / processRate(baseline.arrival) }] }
  const lasting = baseline.span ? timelineOf(surgeScenario(input, levelled, changes)) : timeline
  return {
    ...described,
    ...times,
    lastingServer: { ...server, nodes: lastingNodes },
    policy: { ...settings, everydayRate },
    lastingRate: offeredRate(lasting[lasting.length - 1]),
    timeline: timeline.filter(({ from }) => from < times.followedUntil),
    demands,
    warmUp,
    requests: startBacklog + warmUp * offeredRate(timeline[0]) + expectedRequests(timeline, 0, times.followedUntil),
  }
}

/** Whether the queue must drain in the end, because the server keeps up even if every attempt fails and is retried. */
export const alwaysDrains = ({ policy, lastingRate, lastingThroughput }: Setup): boolean =>
  amplificationOf(policy) * lastingRate < lastingThroughput

export const isOverloaded = ({ lastingRate, lastingThroughput }: Setup): boolean => lastingRate >= lastingThroughput

/** A variant with the very requests of `main`, so that the two differ by less noise. */
export function onRequestsOf(main: Setup, variant: Setup): Setup {
  const { timeline, warmUp, followedUntil, requests } = main
  return { ...variant, timeline, warmUp, followedUntil, requests }
}
