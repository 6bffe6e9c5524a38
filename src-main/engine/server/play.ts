/** Plays traffic through one alternative of a learned server, and anchors the result to what the log measured. */
import { clamp } from '@shared/clamp'
import type { Alternative, LearnedServer, ServerChange } from '@shared/learned-server'
import { poolOf, singleNode, sizeOf, workRateOf, type Limit, type Server } from '@shared/server'
import { largest, sum } from '../linalg/vector'
import type { TimedSample } from '../simulation/compliance'
import { rejected } from '../simulation/requests'
import { simulate } from '../simulation/simulate'
import { levelOf, selected, statisticOf, type Statistic } from '../simulation/statistic'
import { nodeShares } from './balancer'
import type { Recovered } from './recover'
import { loggedNodesFor } from './surrogates'
import type { LoggedTraffic, Traffic } from './traffic'

function resized(limit: Limit, size: number): Limit {
  if (limit.kind === 'unknown') return poolOf(size)
  return limit.kind === 'pool'
    ? { ...limit, workers: size }
    : limit.kind === 'cores'
      ? { ...limit, cores: size }
      : { ...limit, servers: size }
}

/**
 * An alternative's server after a change. One of another size than the best is resized in proportion, and a single
 * node that becomes several gets round robin.
 */
export function changedServer(learned: LearnedServer, change: ServerChange, alternative = learned.best): Server {
  const { server, shared } = alternative
  const proportion = server.limit.kind === 'unknown' ? 1 : sizeOf(server.limit) / sizeOf(learned.server.limit)
  const nodes = shared ? 1 : (change.nodes ?? server.nodes)
  return {
    limit: change.size ? resized(server.limit, Math.max(1, Math.round(change.size * proportion))) : server.limit,
    nodes,
    balancer: nodes === 1 ? 'shared' : (change.balancer ?? (server.nodes === 1 ? 'round-robin' : server.balancer)),
    queueLimit: change.queueLimit === undefined ? server.queueLimit : change.queueLimit,
  }
}

export interface Run {
  utilization: number | null
  rejectedShare: number
  /** Infinity past saturation. */
  latency(statistic: Statistic): number
  /** Every request, at its arrival time before the traffic was sped up. Null past saturation. */
  samples: TimedSample[] | null
}

export type Anchor = (statistic: Statistic, played: number) => number

export function memoized<Key, Value>(
  compute: (key: Key) => Value,
  identityOf: (key: Key) => unknown = (key) => key,
): (key: Key) => Value {
  const values = new Map<unknown, Value>()
  return (key) => {
    const value = values.get(identityOf(key)) ?? compute(key)
    values.set(identityOf(key), value)
    return value
  }
}

const byStatistic = <Value>(compute: (statistic: Statistic) => Value): ((statistic: Statistic) => Value) =>
  memoized(compute, (statistic) => JSON.stringify(statistic))

function spedUp(arrivals: Float64Array, multiple: number): Float64Array {
  const result = new Float64Array(arrivals.length)
  for (let k = 0; k < result.length; k++) result[k] = arrivals[k] / multiple
  return result
}

/** Appends the latencies of the requests that were not rejected to the first `count` of `into`. Gives the new count. */
function appendAnswered(latencies: Float64Array, into: Float64Array, count: number): number {
  for (let k = 0; k < latencies.length; k++) if (latencies[k] !== rejected) into[count++] = latencies[k]
  return count
}

/** One simulation of an alternative after a change. */
export function play(
  { learned, seed }: { learned: LearnedServer; seed: number },
  traffic: Traffic,
  alternative: Alternative,
  demands: Recovered,
  change: ServerChange,
): Run {
  const { traffic: multiple = 1, speed = 1, endpointSpeed } = change
  const server = changedServer(learned, change, alternative)
  const speedOf = (k: number): number => (traffic.endpoints[k] === endpointSpeed?.endpoint ? endpointSpeed.speed : 1)
  const work = speed === 1 && !endpointSpeed ? demands.work : demands.work.map((time, k) => time / speed / speedOf(k))
  const outside = endpointSpeed ? demands.outside.map((time, k) => time / speedOf(k)) : demands.outside
  const placed = server.balancer === alternative.server.balancer ? traffic.placed : undefined
  const nodes = placed && loggedNodesFor(server, placed)
  const isUneven = placed && nodes && learned.caveats.some(({ kind }) => kind === 'uneven-nodes')
  const { bypassed, endpoints, classes } = traffic
  const offered = (multiple * traffic.rate * sum(work)) / (work.length + bypassed.latencies.length)
  const utilization = (offered / workRateOf(server)) * (isUneven ? largest(nodeShares(placed)) * server.nodes : 1)
  const known = server.limit.kind === 'unknown' ? null : utilization
  // The logged peak was survived, so it saturates a server only when the change makes it busier than today.
  const peak = utilization > 1.001 * (alternative.utilization ?? 0) ? traffic.peak : 1
  if (utilization * peak >= 1 && server.queueLimit === null)
    return { utilization: known, rejectedShare: 0, latency: () => Infinity, samples: null }

  const arrivals = spedUp(traffic.arrivals, multiple)
  const { waits, latencies } = simulate(server, { arrivals, work, outside, nodes }, { seed })
  const samples = [{ arrivals: traffic.arrivals, waits, latencies, endpoints, classes }, bypassed]
  const answered = new Float64Array(latencies.length + bypassed.latencies.length)
  answered.set(bypassed.latencies)
  const count = appendAnswered(latencies, answered, bypassed.latencies.length)
  return {
    utilization: known,
    rejectedShare: 1 - count / answered.length,
    latency: (statistic) =>
      typeof statistic === 'object' ? statisticOf(samples, statistic) : levelOf(answered.subarray(0, count), statistic),
    samples,
  }
}

/** What the log measured; null for a wait that it did not log. */
export const measuredIn = (logged: LoggedTraffic): ((statistic: Statistic) => number | null) =>
  byStatistic((statistic) => {
    const sample = logged.measured()
    return selected(statistic).wait && !sample.waits ? null : statisticOf([sample], statistic)
  })

/** Corrects an alternative's latency by what it misses of the measured one in the logged period. */
export function anchorOf(
  context: { learned: LearnedServer; seed: number },
  alternative: Alternative,
  logged: Traffic,
  measuredOf: (statistic: Statistic) => number | null,
): Anchor {
  const slowPeriods = alternative.slowPeriods === 'absent' ? context.learned.best.slowPeriods : alternative.slowPeriods
  const asLogged = { ...alternative, drift: 1, slowPeriods, utilization: Infinity }
  const demands = logged.demandsOf(asLogged)
  const todayOf = byStatistic(play(context, logged, asLogged, demands, {}).latency)
  const unloadedOf = byStatistic(
    play(context, logged, { ...asLogged, server: singleNode({ kind: 'unknown' }) }, demands, {}).latency,
  )
  return (statistic, played) => {
    const measured = measuredOf(statistic)
    if (measured === null) return played
    const today = todayOf(statistic)
    const missed = measured - today
    // A logged wait that the server does not explain at all, such as a worker's polling, is taken to stay.
    if (today === 0 && selected(statistic).wait) return played + missed
    // What the server does not explain may not come again in a better period, and may stay in a worse one.
    if (!(today > 0 && today < Infinity) || (missed > 0 && alternative.slowPeriods === 'absent')) return played
    const unloaded = unloadedOf(statistic)
    const stays = (missed > 0 && alternative.drift > 1) || today < 1.05 * unloaded
    // Otherwise it is taken for waiting, and shrinks with the waiting.
    return played + missed * clamp(stays ? played / today : (played - unloaded) / (today - unloaded), 0, 1)
  }
}
