/**
 * A server as learned from a log, and what is predicted from it. It is plain data that stands alone: it holds no
 * logged request, URL or address, and every number is finite. Times are in seconds, and rates in requests a second.
 */
import { z } from 'zod'
import type { ClosedLoad, NotClosed } from './load-test'
import { balancers, poolOf, stagePositions, type Balancer, type Server } from './server'

export const limitKinds = ['pool', 'cores', 'stage'] as const

/** What the user knows. It is taken as given, and the rest is learned round it. */
export const knownServerSchema = z.object({
  kind: z.enum(limitKinds).optional(),
  /** The workers, cores or stage servers of each node. Without a kind, the kind is still learned. */
  size: z.int().min(1).max(100_000).optional(),
  position: z.enum(stagePositions).optional(),
  /** Used when the log does not name the nodes, or names another number of them. */
  nodes: z.int().min(1).max(10_000).optional(),
  balancer: z.enum(balancers).optional(),
  /** The fixed number of users of a closed load test, for a log that does not hold it. */
  users: z.int().min(1).max(100_000).optional(),
})
export type KnownServer = z.output<typeof knownServerSchema>

/**
 * How a request's own time (its latency without waiting) divides into work at the limit and time outside it.
 * - `independent`: every endpoint has the same share at the limit, and a request's two parts vary independently.
 * - `proportional`: every request has the same share.
 * - `common-outside`, `common-work`: that part has the same mean for every endpoint, and the parts are independent.
 * - `constant-outside`: every request spends the same time outside.
 */
export type OwnTimeSplit = 'independent' | 'proportional' | 'common-outside' | 'common-work' | 'constant-outside'

/** One server that the log does not rule out. */
export interface Alternative {
  server: Server
  /** Whether the log's nodes all wait for this one limit, so that more nodes do not help. */
  shared: boolean
  /** The share of own time that is work at the limit, from 0 to 1. */
  share: number
  split: OwnTimeSplit
  /** From 0 to 1: how much of the wait that a crowded stay suggests is taken off a latency to recover its own time. */
  crowding: number
  /** Present if the log has each request's wait, which is then taken off its latency as it stands. */
  usesLoggedWaits?: boolean
  /** The seed of the random part of the split. */
  draw: number
  /** Multiplies the own times that are recovered from the log, so that their mean is the fitted one. */
  calibration: number
  /** Multiplies every own time: another period of the same server would be a little faster or slower. */
  drift: number
  /** Whether the slow periods slowed the work too, slowed only the time outside the limit, or do not come again. */
  slowPeriods: 'everywhere' | 'outside' | 'absent'
  /** At today's traffic; null without a limit. */
  utilization: number | null
  /** How well its kind and size explain the log. The weights of all alternatives sum to 1. */
  weight: number
}

export interface LearnedEndpoint {
  /** Its number in the log's endpoint column; 0 when there is none. */
  endpoint: number
  /** Its share of the requests that pass through the limit. */
  share: number
  /** Measured. */
  meanResponse: number
  /** At the limit, without waiting. For an unknown limit, all of the latency. */
  meanWork: number
  meanOutside: number
  /** The means of the slices of its distribution of work between successive `sliceEdges`. */
  work: number[]
  /** The same for its time outside. */
  outside: number[]
}

/** Probabilities that cut a distribution into slices, finer in the tail. */
export const sliceEdges = [
  0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 1,
] as const

export interface LatencySummary {
  meanResponse: number
  p50: number
  p95: number
  p99: number
}

/** The requests that found from `from` to `to` others in flight on their node when they arrived. */
export interface EvidencePoint {
  from: number
  to: number
  /** The mean number that they found. */
  inFlight: number
  requests: number
  /** Their mean latency, adjusted to the whole log's mix of endpoints. */
  measured: number
  /** The same when the logged arrivals are simulated with freshly drawn work; null if too few found that many. */
  modelled: number | null
}

export interface LatencyCheck {
  measured: LatencySummary
  modelled: LatencySummary
  /** Whether the means are within 15% of each other, and the p99s within 25%. */
  agrees: boolean
}

/** A period in which requests were slower than the number in flight explains. Times are on the log's clock. */
export interface LearnedSlowPeriod {
  start: number
  end: number
  /** How many times as long own times were. */
  factor: number
}

/** What a log says when it shows no limit. */
export interface Bound {
  /** No limit was met up to this many requests in flight on a node. Null if the timestamps are too coarse to say. */
  inFlight: number | null
  /** The highest rate that the log sustained, over `seconds`. */
  rate: number
  seconds: number
  /** The smallest limit that the log does not rule out would saturate at this rate. Null if it rules out none. */
  minMaxRate: number | null
  /** Workers for each node that the log does not rule out, the smallest first. Pass one as a change's `size`. */
  plausibleWorkers: number[]
}

export type Caveat =
  /** The timestamps hide which requests overlapped. Remedy: log milliseconds (nginx `$msec`, Apache `%{msec}t`). */
  | { kind: 'coarse-timestamps'; resolution: number; medianResponse: number }
  /** Most durations are a tick or two. Remedy: log finer ones (nginx `$request_time`, Apache `%D`). */
  | { kind: 'coarse-durations'; resolution: number; medianResponse: number }
  /** Too few requests to be sure of a limit. Remedy: a log of at least `wanted` requests, from a busy hour. */
  | { kind: 'short-log'; requests: number; wanted: number }
  /** The log is known to hold only some of the requests. Remedy: log all of them for a few busy minutes. */
  | { kind: 'sampled-log' }
  /**
   * Neighbouring requests are slow together more than the logged traffic explains: the log may be sampled, other
   * traffic may share the server, or it may pause. `correlation` is that of successive latencies, beyond the model's.
   */
  | { kind: 'unseen-cause'; correlation: number }
  /** Latency rises with the traffic just before, but no limit could be named. The estimate is then too low. */
  | { kind: 'rises-with-traffic' }
  /** The limit explains most of the waiting, but not its whole pattern. The ranges are widened for it. */
  | { kind: 'rough-fit' }
  /** The server's speed varied over the log by this relative standard deviation, slow periods aside. */
  | { kind: 'wandering-speed'; spread: number }
  /** The log's `nodes` all wait for one limit, such as a database. `server.nodes` is 1, and more nodes do not help. */
  | { kind: 'shared-limit'; nodes: number }
  /** The busiest node gets this multiple of an even share of the requests. */
  | { kind: 'uneven-nodes'; busiest: number }
  /** Requests that were not learned from. `bypassed` ones failed at once or were answered by the proxy. */
  | { kind: 'left-out'; withoutDuration: number; longLived: number; bypassed: number }
  /** The log speaks against what the user gave, which was used all the same. `found` is what it shows by itself. */
  | { kind: 'contradicts-known'; known: KnownServer; found: Server }

export interface LearnedServer {
  /** The same as `best.server`. To edit a learned server, learn again with what is known, or predict with a change. */
  server: Server
  /** What the estimates come from. */
  best: Alternative
  /** What the ranges come from. The first is `best`. */
  alternatives: Alternative[]
  /** The probability of each kind of limit, given that it is one of them. All 0 when the kind is unknown. */
  kinds: { pool: number; cores: number; stage: number }
  /**
   * `high`: the kind and size stand out, and the checks agree. `medium`: there is a limit, but its kind or size is in
   * doubt, or the held-out check is off. `low`: the limit is unknown, the server does not give back today's latency, or
   * the log does not bear out what was given.
   */
  confidence: 'high' | 'medium' | 'low'
  /** The fewest and most workers, cores or stage servers among the alternatives of the best kind; null if unknown. */
  sizeRange: [number, number] | null
  /** By rising endpoint number. */
  endpoints: LearnedEndpoint[]
  meanWork: number
  meanOutside: number
  /** Of the limit today, from 0 to 1. This and the next three are null when the limit is unknown. */
  utilization: number | null
  utilizationRange: [number, number] | null
  /** The rate at which the limit saturates. */
  maxRate: number | null
  maxRateRange: [number, number] | null
  /** Of every request with a duration, long-lived connections aside. The rate counts those without one too. */
  measured: LatencySummary & { requests: number; rate: number }
  /** Null when the limit is known. */
  bound: Bound | null
  evidence: EvidencePoint[]
  /** The logged requests played through the server at today's traffic. */
  replay: LatencyCheck
  /**
   * The work, and a pool's workers, are learned again from the first 70% of the log. The rest is then predicted from
   * its arrivals and endpoints alone. Null when the log is too short, too coarse or closed.
   */
  holdout: (LatencyCheck & { requests: number }) | null
  slowPeriods: LearnedSlowPeriod[]
  caveats: Caveat[]
}

/** A learned server, and how its log's traffic was sent. Exactly one of `closed` and `notClosed` is null. */
export interface StudiedServer extends LearnedServer {
  closed: ClosedLoad | null
  notClosed: NotClosed | null
}

/** What differs from the logged period. Whatever is left out stays as it was learned. */
export interface ServerChange {
  /** The multiple of the traffic. */
  traffic?: number
  /** The workers, cores or stage servers of each node. For an unknown limit: suppose a pool of this many workers. */
  size?: number
  nodes?: number
  balancer?: Balancer
  /** At 2, all work at the limit takes half the time. The time outside stays. */
  speed?: number
  /** At 2, this endpoint's work and its time outside both take half the time. */
  endpointSpeed?: { endpoint: number; speed: number }
  queueLimit?: number | null
}

export interface Ranged {
  /** Null when there is no steady value, because the server saturates or its limit is unknown. */
  estimate: number | null
  /** An end is null when it is unbounded. The low end is null only if every alternative saturates. */
  range: [low: number | null, high: number | null]
}

export interface Prediction {
  rate: number
  /** Whether requests arrive faster than the best estimate of the server can finish them, with no queue limit. */
  saturated: boolean
  meanResponse: Ranged
  /** One for each level that was asked for. */
  quantiles: Ranged[]
  rejectedShare: Ranged
  /** Offered work over capacity, so above 1 past saturation. */
  utilization: Ranged
}

/** The multiple of today's traffic up to which a target is met. 0 if it is never met; null if no end was found. */
export interface Headroom {
  estimate: number | null
  range: [low: number | null, high: number | null]
}

/**
 * The server for a study that needs a limit. Where the log showed none, it is the smallest pool that the log does not
 * rule out, and `assumed` is true: the answer must then say so before it gives a figure.
 */
export function serverToPlay({ server, bound }: LearnedServer): { server: Server; assumed: boolean } {
  if (!bound) return { server, assumed: false }
  return { server: { ...server, limit: poolOf(bound.plausibleWorkers[0]) }, assumed: true }
}
