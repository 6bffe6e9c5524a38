/** The requests that a prediction plays: the log's own, or its work or drawn work on arrival times from elsewhere. */
import type { Alternative, LearnedServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { workRateOf } from '@shared/server'
import type { TimedSample } from '../simulation/compliance'
import { Random } from '../simulation/random'
import type { Labels } from '../simulation/statistic'
import { drawRequests } from './endpoints'
import { fate, fatesOf, gather, measuredSample, rowsWhere, servedOf, spanOf, type ServerLog } from './log'
import { joinedArrivals, pickPeriods } from './periods'
import { recovererOf, type Recovered } from './recover'

/** The log that the server was learned from, arrival times to play in its place, or both. */
export interface TrafficSource {
  log?: ServerLog
  /** In order. They stand for a traffic multiple of 1, and all of them are played. */
  arrivals?: Float64Array
}

export interface Traffic {
  arrivals: Float64Array
  endpoints: Uint16Array
  classes?: Uint8Array
  /** The logged nodes, if every request has one. */
  placed?: { nodes: Uint16Array; nodeCount: number }
  /** The requests that do not pass through the limit. */
  bypassed: TimedSample
  /** Requests a second, the bypassed ones included. */
  rate: number
  /** How many times the mean rate the busiest long period has. It is 1 for a short log. */
  peak: number
  demandsOf(alternative: Alternative): Recovered
}

const periodCount = 40
const periodLength = 1000
/** A queue that grows for this many requests on end has no steady latency. */
const minPeriod = 20_000

function peakOf(arrivals: Float64Array): number {
  const length = Math.max(minPeriod, Math.floor(arrivals.length / 48))
  let peak = 1
  for (let from = 0; from + length <= arrivals.length; from += length >> 2)
    peak = Math.max(
      peak,
      spanOf(arrivals) / arrivals.length / (spanOf(arrivals.subarray(from, from + length)) / length),
    )
  return Number.isFinite(peak) ? peak : 1
}

const labelsAt = ({ endpoints, classes }: Labels, rows: ArrayLike<number>): Pick<Traffic, keyof Labels> => ({
  endpoints: gather(endpoints, rows, new Uint16Array(rows.length)),
  classes: classes && gather(classes, rows, new Uint8Array(rows.length)),
})

const timesAt = (values: ArrayLike<number>, rows: ArrayLike<number>): Float64Array =>
  gather(values, rows, new Float64Array(rows.length))

export interface LoggedTraffic extends Traffic {
  /** Gathers what the whole log measured. It has `waits` only if they were logged. */
  measured(): TimedSample
}

/** The log's requests, or a fair sample of its periods. */
export function loggedTraffic(whole: ServerLog): LoggedTraffic {
  const wholeFates = fatesOf(whole)
  const counted = rowsWhere(wholeFates.length, (row) => wholeFates[row] !== fate.longLived)
  const timed = counted.filter((row) => wholeFates[row] !== fate.withoutDuration)
  const source = counted.length > periodCount * periodLength ? timed : counted
  const times = gather(whole.arrivals, source, new Float64Array(source.length))
  const places = pickPeriods(times, periodCount, periodLength)
  const rows = places.map((place) => source[place])
  const column = (values?: ArrayLike<number>): Uint16Array | undefined =>
    values && gather(values, rows, new Uint16Array(rows.length))
  const log: ServerLog = {
    ...whole,
    arrivals: gather(whole.arrivals, rows, new Float64Array(rows.length)),
    durations: gather(whole.durations, rows, new Float64Array(rows.length)),
    endpoints: column(whole.endpoints),
    classes: column(whole.classes),
    nodes: column(whole.nodes),
    statuses: column(whole.statuses),
  }
  const fates = fatesOf(log)
  const passing = rowsWhere(rows.length, (row) => fates[row] === fate.served || fates[row] === fate.withoutDuration)
  const bypassing = rowsWhere(rows.length, (row) => fates[row] === fate.bypassed)
  const passed = (values: ArrayLike<number>): Float64Array => timesAt(values, passing)
  const served = servedOf(log, fates)
  const nodes = new Uint16Array(rows.length).map((_, row) => row % served.nodeCount)
  served.rows.forEach((row, k) => (nodes[row] = served.nodes[k]))
  const rate = counted.length / spanOf(whole.arrivals)
  const joined = joinedArrivals(times, places)
  // The sample's rate is put right, as the idle hours of a long log fall into few periods.
  const rateRatio = places.length < times.length ? Math.min(1.1, joined.length / spanOf(joined) / rate) : 1
  const recoverer = recovererOf(log)
  const arrivals = joined.map((time) => time * Math.max(0.9, rateRatio))
  return {
    arrivals: passed(arrivals),
    ...labelsAt(log, passing),
    placed: { nodes: gather(nodes, passing, new Uint16Array(passing.length)), nodeCount: served.nodeCount },
    bypassed: {
      arrivals: timesAt(arrivals, bypassing),
      latencies: timesAt(log.durations, bypassing),
      ...labelsAt(log, bypassing),
    },
    rate,
    peak: peakOf(times),
    measured: () => measuredSample(whole, wholeFates),
    demandsOf(alternative) {
      const { work, outside } = recoverer(alternative)
      return { work: passed(work), outside: passed(outside) }
    },
  }
}

function rateOf(arrivals: Float64Array): number {
  if (!(spanOf(arrivals) > 0))
    throw new Refusal('A prediction needs at least two different arrival times; give more traffic.')
  return arrivals.length / spanOf(arrivals)
}

/** The logged requests in random order, on other arrival times. */
export function retimedTraffic(logged: Traffic, arrivals: Float64Array, seed: number): Traffic {
  const random = new Random(seed, 80)
  const { length } = logged.arrivals
  const rows = new Uint32Array(arrivals.length)
  for (let from = 0; from < rows.length; from += length)
    rows.set(random.shuffled(logged.arrivals.map((_, row) => row)).subarray(0, rows.length - from), from)
  // As large a share of these bypasses the limit as of the logged ones.
  const { length: bypassCount } = logged.bypassed.latencies
  const bypassShare = bypassCount / (length + bypassCount)
  const passing = rowsWhere(arrivals.length, () => random.uniform() >= bypassShare)
  const sources = rows.subarray(0, passing.length)
  const isPassing = new Uint8Array(arrivals.length)
  for (const row of passing) isPassing[row] = 1
  const bypassing = rowsWhere(arrivals.length, (row) => !isPassing[row])
  const bypassSources = bypassing.map(() => random.below(bypassCount))
  return {
    arrivals: timesAt(arrivals, passing),
    ...labelsAt(logged, sources),
    bypassed: {
      arrivals: timesAt(arrivals, bypassing),
      latencies: timesAt(logged.bypassed.latencies, bypassSources),
      ...labelsAt(logged.bypassed, bypassSources),
    },
    rate: rateOf(arrivals),
    peak: 1,
    demandsOf(alternative) {
      const { work, outside } = logged.demandsOf(alternative)
      return { work: timesAt(work, sources), outside: timesAt(outside, sources) }
    },
  }
}

/** Requests drawn from the learned endpoints. For another alternative, they are divided anew to give its utilisation. */
export function drawnTraffic(learned: LearnedServer, arrivals: Float64Array, seed: number): Traffic {
  const { work, outside, endpoints } = drawRequests(learned, arrivals.length, new Random(seed, 81))
  const meanWorkOf = ({ utilization, server, drift }: Alternative): number =>
    utilization === null ? learned.meanWork * drift : (utilization * workRateOf(server)) / learned.measured.rate
  return {
    arrivals,
    endpoints,
    bypassed: { arrivals: [], latencies: [] },
    rate: rateOf(arrivals),
    peak: 1,
    demandsOf(alternative) {
      const factor = meanWorkOf(alternative) / meanWorkOf(learned.best)
      return {
        work: work.map((time) => time * factor),
        outside: outside.map((time, k) => Math.max(0, (time + work[k]) * alternative.drift - work[k] * factor)),
      }
    },
  }
}
