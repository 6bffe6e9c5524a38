/** How long an incident is shown, and how long its runs are followed before they are judged. */
import type { Scenario } from '@shared/scenario'
import type { Server } from '@shared/server'
import type { IncidentAnswer } from '@shared/studies/surge/incident'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { offeredRate, type ConstantPeriod } from '../../../queues/surge/timeline'
import { roundUpHorizon, throughputOf } from '../horizon'
import { expectedRequests } from '../run-traffic'
import { amplificationOf, retrySpan } from './clients'

/** The max time, in requests at the max throughput, that a run is given to be seen calm by chance. */
const maxWandering = { calm: 20_000, inStorm: 6000 }
/** A run may always have this many more requests for following a queue that drains slowly. */
const minFollowedRequests = 50_000

export interface Described {
  server: Server
  scenario: Scenario
  timeline: ConstantPeriod[]
  period: IncidentAnswer['period']
  /** The times at which something begins or ends. */
  edges: number[]
  /** The max throughput once all that ends has ended. */
  lastingThroughput: number
  /** The mean seconds that a request takes when it does not wait. */
  ownTime: number
  serviceScv: number
}

export interface Times {
  horizon: number
  /** A run has recovered if it is calm at some time between these two. */
  judgedFrom: number
  followedUntil: number
}

export function nodesUp({ lostNodes }: SurgeSettings, { nodes }: Server, time: number): number {
  if (!lostNodes || time < lostNodes.from) return nodes
  return lostNodes.duration !== null && time >= lostNodes.from + lostNodes.duration ? nodes : nodes - lostNodes.count
}

/**
 * The queue as a fluid, with this many attempts for each request: its max length, and the seconds from the last edge
 * until it is empty, which are 0 if it never is.
 */
function asFluid(incident: Described, settings: SurgeSettings, attempts: number): { peak: number; drain: number } {
  const { server, scenario, timeline, edges } = incident
  const lastEdge = Math.max(0, ...edges)
  const perNode = throughputOf(scenario) / server.nodes
  const steps = [...new Set([...timeline.map(({ from }) => from), ...edges])].sort((a, b) => a - b)
  let queue = settings.startBacklog ?? 0
  let peak = queue
  for (const [i, from] of steps.entries()) {
    const rate = attempts * offeredRate(timeline.findLast((part) => part.from <= from) ?? timeline[0])
    const spare = perNode * nodesUp(settings, server, from) - rate
    const length = (steps[i + 1] ?? Infinity) - from
    if (from >= lastEdge && spare > 0 && queue <= spare * length)
      return { peak, drain: from + queue / spare - lastEdge }
    if (length < Infinity) queue = Math.min(Math.max(0, queue - spare * length), scenario.capacity ?? Infinity)
    peak = Math.max(peak, queue)
  }
  return { peak: Infinity, drain: 0 }
}

/** `logSpan` is the length of the log, if that is the traffic. */
export function timesOf(incident: Described, settings: SurgeSettings, logSpan?: number): Times {
  const { timeline, period, edges, lastingThroughput: throughput, ownTime, serviceScv } = incident
  const { timeout = Infinity, lostNodes, backlog, startBacklog = 0 } = settings
  const lastEdge = Math.max(0, ...edges)
  const finalRate = offeredRate(timeline[timeline.length - 1])
  const attempts = amplificationOf(settings)
  const { peak, drain } = asFluid(incident, settings, 1)
  // A queue is a random walk, and forgets where it was in some multiples of its variance over its squared drift.
  const wandering = (rate: number, max: number): number =>
    Math.min(max, (20 * (1 + serviceScv)) / (1 - rate / throughput) ** 2) / throughput
  const calmWandering = wandering(finalRate, maxWandering.calm)
  const mayFail = lostNodes || backlog !== null || timeout < 2 * (peak / throughput + calmWandering) + 20 * ownTime
  const settling = Math.max(mayFail ? 2 * retrySpan(settings) : 0, 20 * ownTime, 200 / throughput)
  const busyFor = Math.max(drain, startBacklog / throughput - lastEdge)
  const lasting = period.lasts && !logSpan ? Math.max(3000 / throughput, 2 * calmWandering) : 0
  const wanted = roundUpHorizon(lastEdge + Math.max(1.5 * busyFor, 2 * settling, lastEdge, lasting))
  const horizon = settings.horizon ?? (edges.length === 0 && startBacklog === 0 && logSpan ? logSpan : wanted)

  const judgedFrom = Math.max(horizon, lastEdge)
  const undecided = Math.max(settling, calmWandering, wandering(attempts * finalRate, maxWandering.inStorm))
  const soonest = Math.max(judgedFrom + undecided, (1.2 * startBacklog) / throughput)
  const affordable = Math.max(minFollowedRequests, expectedRequests(timeline, 0, soonest)) / finalRate
  const drained = lastEdge + 1.5 * Math.max(busyFor, asFluid(incident, settings, attempts).drain) + settling
  return { horizon, judgedFrom, followedUntil: Math.max(soonest, Math.min(drained, soonest + affordable)) }
}
