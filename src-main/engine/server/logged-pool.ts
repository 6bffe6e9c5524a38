/**
 * Reads a pool off a log that has each request's wait. Such a log shows how many requests were being served at every
 * moment, and a pool's size is the count that is often reached and not passed. No model is fitted, so a short log will do.
 */
import type { Alternative, KnownServer } from '@shared/learned-server'
import { poolOf, workRateOf, type Server } from '@shared/server'
import { range, sum } from '../linalg/vector'
import { simulate } from '../simulation/simulate'
import { mean } from '../statistics/moments'
import { searchSorted } from '../statistics/sort-order'
import { drifted, driftOf, unlimitedAlternative } from './alternatives'
import { learnBalancer } from './balancer'
import type { FitContext } from './fit-context'
import { spanOf, type Served } from './log'
import type { ModelChoice } from './model-choice'
import { loggedRunTimes } from './recover'
import { finalReplicates } from './search'
import { loggedNodesFor } from './surrogates'
import { countQuantile, inFlightAtArrival } from './timeline'

/** The waits must be this share of all latency. Otherwise the limit that matters is likely behind the queue that was logged. */
const minWaitShare = 0.05
/** At least this many requests, and this share of them, must have found every worker busy. */
const minQueued = { count: 15, share: 0.02 }

/** Gives the number of requests being served at a time, on a request's node or on all. */
function servedAt(served: Served, waits: Float64Array, byNode: boolean): (request: number, time: number) => number {
  const { arrivals, durations, nodes, nodeCount } = served
  const members = range(0, byNode ? nodeCount : 1).map((): number[] => [])
  arrivals.forEach((_, k) => members[byNode ? nodes[k] : 0].push(k))
  const timesOf = (after: Float64Array): Float64Array[] =>
    members.map((own) => Float64Array.from(own, (k) => arrivals[k] + after[k]).sort())
  const [starts, ends] = [timesOf(waits), timesOf(durations)]
  return (request, time) => {
    const node = byNode ? nodes[request] : 0
    return searchSorted(starts[node], time, true) - searchSorted(ends[node], time, true)
  }
}

interface Ceiling {
  workers: number
  /** By how many a count may be out, because the times are rounded. */
  slack: number
  /** For each request, how many were being served halfway through its wait. */
  whileWaiting: Int32Array
  /** Whether the count was reached often enough to be a limit. */
  isLimit: boolean
  /** The mean wait of the requests that found a worker free, as in a queue that is polled. */
  pickUp: number
}

function ceilingOf(served: Served, waits: Float64Array, byNode: boolean): Ceiling {
  const { arrivals, durations, timestampResolution: tick } = served
  const count = servedAt(served, waits, byNode)
  const countsAt = (after: (k: number) => number): Int32Array =>
    Int32Array.from(arrivals, (time, k) => Math.max(0, count(k, time + after(k))))
  const found = countsAt(() => -1e-9)
  const whileWaiting = countsAt((k) => waits[k] / 2)
  const whileServed = countsAt((k) => (waits[k] + durations[k]) / 2)
  // Rounding moves the starts and ends within a tick of a time to either side of it.
  const perTick = (tick * arrivals.length) / spanOf(arrivals) / (byNode ? served.nodeCount : 1)
  const slack = perTick < 0.02 ? 0 : Math.ceil(2.5 * Math.sqrt(perTick))
  const waiting = whileWaiting.filter((_, k) => waits[k] > 2 * tick)
  const most = countQuantile(whileServed, 0.98)
  const workers = slack > 0 && waiting.length > 0 ? Math.round(sum([...waiting]) / waiting.length) : most
  const queued = found.filter((own, k) => own >= workers && waits[k] > slack * tick * 0.5).length
  const over = whileServed.filter((own) => own > workers + slack).length
  const isOften = queued >= Math.max(minQueued.count, minQueued.share * arrivals.length)
  const inFlight = inFlightAtArrival(
    byNode ? served : { ...served, nodes: new Uint16Array(waits.length), nodeCount: 1 },
  )
  const unqueued = waits.filter((_, k) => inFlight[k] < workers - slack)
  return {
    ...{ workers, slack, whileWaiting },
    isLimit: workers >= 1 && isOften && over <= 0.03 * queued,
    pickUp: unqueued.length > 0 ? mean(unqueued) : 0,
  }
}

/** The pool and its pick-up time; null if the count of requests being served has no ceiling. */
function poolIn(served: Served, waits: Float64Array, layout: Server): { server: Server; pickUp: number } | null {
  const all = ceilingOf(served, waits, false)
  const oneNode: Server = { ...layout, limit: poolOf(all.workers), nodes: 1, balancer: 'shared' }
  if (served.nodeCount === 1) return all.isLimit ? { server: oneNode, pickUp: all.pickUp } : null
  const each = ceilingOf(served, waits, true)
  const onNodes = { ...layout, limit: poolOf(each.workers) }
  // Behind one queue, a request does not wait for a full node while another has room.
  const onFullNode = waits.map((wait, k) => (each.whileWaiting[k] >= each.workers ? wait : 0))
  const besideRoom = onFullNode.filter((_, k) => all.whileWaiting[k] < all.workers - all.slack)
  if (!all.isLimit || sum(besideRoom) > 0.15 * sum(onFullNode))
    return each.isLimit ? { server: { ...onNodes, balancer: learnBalancer(served) }, pickUp: each.pickUp } : null
  const isEven = each.workers * served.nodeCount === all.workers
  return { server: isEven ? { ...onNodes, balancer: 'shared' } : oneNode, pickUp: all.pickUp }
}

/** Null if the log has no waits, if they show no pool, or if the user gave another server. */
export function loggedPoolChoice(context: FitContext, whole: Served, known: KnownServer): ModelChoice | null {
  const { waits, arrivals } = whole
  if (!waits || sum(waits) < minWaitShare * sum(whole.durations)) return null
  const pool = poolIn(whole, waits, context.layout)
  if (!pool || pool.server.limit.kind !== 'pool') return null
  const { size = pool.server.limit.workers, kind = 'pool', nodes = pool.server.nodes } = known
  if (size !== pool.server.limit.workers || kind !== 'pool' || nodes !== pool.server.nodes) return null
  const server = { ...pool.server, balancer: (nodes > 1 && known.balancer) || pool.server.balancer }

  // What the pool does not explain of the mean wait, up to the pick-up time, is spent outside it.
  const work = loggedRunTimes(whole, waits)
  const requests = { arrivals, work, outside: new Float64Array(work.length), nodes: loggedNodesFor(server, whole) }
  const outside = Math.max(0, Math.min(pool.pickUp, mean(whole.durations) - mean(simulate(server, requests).latencies)))
  const supposed = { server, split: 'constant-outside', share: mean(work) / (mean(work) + outside) } as const
  const { baseline, fitter } = context
  const best: Alternative = {
    ...unlimitedAlternative(server),
    ...supposed,
    usesLoggedWaits: true,
    utilization: sum(work) / spanOf(arrivals) / workRateOf(server),
  }
  const drift = driftOf(baseline)
  const fit = fitter.fit(
    supposed,
    { utilization: 0, adjustment: fitter.baseAdjustment },
    { replicates: finalReplicates, rounds: 3 },
  )
  const ends = ([-1, 1] as const).map((side) => ({ ...drifted(best, side, drift), slowPeriods: best.slowPeriods }))
  return { alternatives: [best, ...ends], fit, shown: true, caveats: [] }
}
