/** A log as the learner takes it, and the part of it that can be learned from. */
import { Refusal } from '@shared/refusal'
import { noNode } from '@shared/trace'
import type { TimedSample } from '../simulation/compliance'
import { sampleQuantile } from '../statistics/quantiles'

export interface ServerLog {
  /** When each request began, in seconds and in order. */
  arrivals: Float64Array
  /** NaN for a request that was logged without one. */
  durations: ArrayLike<number>
  /** The part of each duration spent in a queue, where the log has it apart. */
  waits?: ArrayLike<number>
  /** Whether the requests are background jobs: workers take them from one queue, and they may run for hours. */
  areJobs?: boolean
  /** Small whole numbers. */
  endpoints?: ArrayLike<number>
  classes?: ArrayLike<number>
  /** Small whole numbers, or `noNode`. */
  nodes?: ArrayLike<number>
  /** HTTP statuses; 0 for none. */
  statuses?: ArrayLike<number>
  /** The tick of the timestamps as they were written, in seconds. 0 by default. */
  timestampResolution?: number
  /** The tick of the durations, in seconds. 0 by default. */
  durationResolution?: number
  /** Whether it is a load test whose users wait for an answer before they send again. */
  closed?: boolean
  /** Whether it is known to hold only some of the requests. */
  sampled?: boolean
}

/** Requests that passed through the server and have a duration. */
export interface Served {
  arrivals: Float64Array
  durations: Float64Array
  /** Only if nearly every request has one logged; 0 for the others. */
  waits?: Float64Array
  endpoints: Uint16Array
  endpointCount: number
  /** Numbered from 0 without holes. */
  nodes: Uint16Array
  nodeCount: number
  /** Each request's place in the log. */
  rows: Uint32Array
  timestampResolution: number
  durationResolution: number
}

/** What became of a line of the log. */
export const fate = { served: 0, withoutDuration: 1, longLived: 2, bypassed: 3 } as const

const minRequests = 30

const isDuration = (value: number): boolean => value >= 0 && value < Infinity
const failed = (status: number): boolean => status >= 500 || status === 429 || status === 0

/** Seconds. An endpoint that nearly always answers within this, and far faster than the rest, is served by the proxy. */
const instant = 0.003

/** Such endpoints, as of static files, overtake every queue. A log without an upstream field does not mark them. */
function instantEndpoints({ arrivals, durations, endpoints }: ServerLog): Set<number> {
  if (!endpoints) return new Set()
  const tallies: { count: number; slower: number }[] = []
  const slower = { count: 0, seconds: 0 }
  for (let k = 0; k < arrivals.length; k++) {
    if (!isDuration(durations[k])) continue
    const tally = (tallies[endpoints[k]] ??= { count: 0, slower: 0 })
    tally.count++
    if (durations[k] <= instant) continue
    tally.slower++
    slower.count++
    slower.seconds += Math.min(durations[k], 100 * instant)
  }
  if (slower.count < 10 * minRequests || slower.seconds < 8 * instant * slower.count) return new Set()
  return new Set(
    tallies.flatMap((tally, endpoint) =>
      tally.count >= minRequests && tally.slower <= 0.02 * tally.count ? endpoint : [],
    ),
  )
}

/**
 * A connection is long-lived if it switched protocols, or lasted over 30 s and 100 times the 90th percentile. A request
 * bypassed the limit if it reached no node, is of an instant endpoint, or failed faster than nearly every success.
 */
export function fatesOf(log: ServerLog): Uint8Array {
  const { arrivals, durations, endpoints, nodes, statuses } = log
  const instants = instantEndpoints(log)
  const isProxied = (k: number): boolean =>
    nodes?.[k] === noNode || (instants.size > 0 && instants.has(endpoints?.[k] ?? 0))
  const successes = new Float64Array(arrivals.length)
  let count = 0
  for (let k = 0; k < arrivals.length; k++)
    if (isDuration(durations[k]) && !isProxied(k) && !(statuses && failed(statuses[k])))
      successes[count++] = durations[k]
  const quantile = (level: number): number => sampleQuantile(successes.subarray(0, count), level)
  const quick = count > 0 ? quantile(0.02) : 0
  const endless = count > 0 && !log.areJobs ? Math.max(30, 100 * quantile(0.9)) : Infinity
  const fates = new Uint8Array(arrivals.length)
  for (let k = 0; k < fates.length; k++) {
    const status = statuses?.[k] ?? 200
    if (!isDuration(durations[k])) fates[k] = fate.withoutDuration
    else if (status === 101 || durations[k] > endless) fates[k] = fate.longLived
    else if (isProxied(k) || (failed(status) && durations[k] < quick)) fates[k] = fate.bypassed
  }
  return fates
}

/** What the log measured of its requests. Long-lived connections get no latency, and so do not count. */
export function measuredSample(log: ServerLog, fates: Uint8Array): TimedSample {
  const { arrivals, durations, waits, endpoints, classes } = log
  const counts = (row: number): boolean => fates[row] === fate.served || fates[row] === fate.bypassed
  const latencies = arrivals.map((_, row) => (counts(row) ? durations[row] : NaN))
  return { arrivals, latencies, waits, endpoints, classes }
}

export function gather<T extends Float64Array | Uint8Array | Uint16Array | Uint32Array>(
  values: ArrayLike<number> | undefined,
  rows: ArrayLike<number>,
  into: T,
): T {
  if (values) for (let k = 0; k < rows.length; k++) into[k] = values[rows[k]]
  return into
}

/** The indices under `count` that pass a test. */
export function rowsWhere(count: number, passes: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count)
  let found = 0
  for (let row = 0; row < count; row++) if (passes(row)) rows[found++] = row
  return rows.subarray(0, found)
}

/** Renumbers the nodes in place, in their order, and returns how many there are. */
function renumber(nodes: Uint16Array): number {
  const numbers = new Map([...new Set(nodes)].sort((a, b) => a - b).map((node, number) => [node, number]))
  for (let k = 0; k < nodes.length; k++) nodes[k] = numbers.get(nodes[k]) ?? 0
  return numbers.size
}

export function servedOf(log: ServerLog, fates: Uint8Array): Served {
  const rows = rowsWhere(fates.length, (row) => fates[row] === fate.served)
  if (rows.length < minRequests)
    throw new Refusal(
      `A server cannot be learned from ${rows.length} served requests with a duration; give a log with durations on a few thousand lines.`,
    )
  const arrivals = gather(log.arrivals, rows, new Float64Array(rows.length))
  const durations = gather(log.durations, rows, new Float64Array(rows.length))
  if (!arrivals.every((time, k) => Number.isFinite(time) && (k === 0 || time >= arrivals[k - 1])))
    throw new Refusal('The arrival times are not in order; import the log again.')
  if (arrivals[0] === arrivals[rows.length - 1])
    throw new Refusal('Every request has the same timestamp; give a longer log, or one with finer timestamps.')
  if (durations.every((duration) => duration === 0))
    throw new Refusal('Every logged duration is zero; log durations in milliseconds or finer.')
  const waits = log.waits && gather(log.waits, rows, new Float64Array(rows.length))
  const hasWaits = waits && waits.filter(isDuration).length >= 0.9 * rows.length
  const endpoints = gather(log.endpoints, rows, new Uint16Array(rows.length))
  const nodes = gather(log.nodes, rows, new Uint16Array(rows.length))
  return {
    arrivals,
    durations,
    ...(hasWaits && { waits: waits.map((wait) => wait || 0) }),
    endpoints,
    endpointCount: 1 + endpoints.reduce((a, b) => Math.max(a, b)),
    nodes,
    nodeCount: renumber(nodes),
    rows,
    timestampResolution: log.timestampResolution ?? 0,
    durationResolution: log.durationResolution ?? 0,
  }
}

/** Some of the requests, by their places among the served ones. */
export function subsetOf(served: Served, places: ArrayLike<number>): Served {
  const { length } = places
  return {
    ...served,
    arrivals: gather(served.arrivals, places, new Float64Array(length)),
    durations: gather(served.durations, places, new Float64Array(length)),
    ...(served.waits && { waits: gather(served.waits, places, new Float64Array(length)) }),
    endpoints: gather(served.endpoints, places, new Uint16Array(length)),
    nodes: gather(served.nodes, places, new Uint16Array(length)),
    rows: gather(served.rows, places, new Uint32Array(length)),
  }
}

/** The seconds that arrivals cover, as many mean interarrival times as there are arrivals. */
export const spanOf = (arrivals: Float64Array): number =>
  ((arrivals[arrivals.length - 1] - arrivals[0]) * arrivals.length) / (arrivals.length - 1)
