/** The requests that the autoscale study plays: the log's own, on its own clock, with copies for more traffic. */
import type { TimeRange } from '@shared/trace-profile'
import { fatesOf, gather, measuredSample, rowsWhere } from '../../server/log'
import { requestsFor } from '../../server/recover'
import type { TimedSample } from '../../simulation/compliance'
import { Random } from '../../simulation/random'
import { arrivalTimes, type Requests } from '../../simulation/requests'
import type { Labels } from '../../simulation/statistic'
import { searchSorted, sortWithOrder } from '../../statistics/sort-order'
import { secondsInDay } from '../../statistics/hours'
import { maxShift, shiftOf } from '../capacity/copies'
import type { Rows } from '../capacity/problem'
import { serverLogOf } from '../server/learn'

/** Every request of a log. One with a work of NaN does not reach the limit, and keeps its measured latency. */
export interface Logged extends Omit<Requests, 'classes' | 'nodes'>, Labels {
  measured?: TimedSample
}

export interface Played {
  requests: Requests
  labels: Labels
  bypassed: TimedSample
}

export function loggedOf({ workload, columns, summary }: Rows): Logged {
  const { server, window, firstArrival } = workload.info
  if (!server) {
    const arrivals = arrivalTimes(workload.gaps).map((time) => window.start + firstArrival + time)
    return { arrivals, work: workload.service, classes: workload.classes }
  }
  const log = serverLogOf({ columns, summary })
  const { work, outside, passes } = requestsFor(server, log)
  const { arrivals, endpoints, classes } = log
  const passing = work.map((time, row) => (passes[row] ? time : NaN))
  return { arrivals, work: passing, outside, endpoints, classes, measured: measuredSample(log, fatesOf(log)) }
}

/** The most requests that are played, and the longest period, as a search plays them some thirty times. */
const maxRequests = 1_200_000
const maxSpan = 35 * secondsInDay

/** The whole window, or else its busiest part that is small enough to play. A part of days is whole days. */
export function periodToPlay(arrivals: Float64Array, window: TimeRange, traffic: number): TimeRange {
  const count = Math.floor(maxRequests / Math.max(1, traffic))
  if (arrivals.length <= count && window.end - window.start <= maxSpan) return window
  let length = maxSpan
  for (let k = 0; k + count < arrivals.length; k++) length = Math.min(length, arrivals[k + count] - arrivals[k])
  length = Math.max(1, length > secondsInDay ? length - (length % secondsInDay) : length)
  const starts = Array.from({ length: 500 }, (_, k) => window.start + (k / 499) * (window.end - window.start - length))
  const counts = starts.map((start) => searchSorted(arrivals, start + length) - searchSorted(arrivals, start))
  const start = starts[counts.lastIndexOf(Math.max(...counts))]
  return { start, end: start + length }
}

/**
 * A copy is shifted by up to the time that this many requests take to arrive. Less would multiply the log's chance
 * clusters along with its surges, and more would flatten the surges.
 */
const shiftRequests = 1000
/** A copy takes its work from within this many lines, so that a slow period stays slow. */
const neighbours = 100

/**
 * The logged requests of a period, `traffic` times over. Each further copy is shifted in time, earlier or later in
 * turn, and its requests have the work of others near them. A fraction of a copy is kept at random.
 */
export function playedOf(logged: Logged, period: TimeRange, traffic: number, seed: number): Played {
  const from = searchSorted(logged.arrivals, period.start)
  const to = searchSorted(logged.arrivals, period.end + 1e-9)
  const random = new Random(seed, 95)
  const reach = Math.min(maxShift, (period.end - period.start) * Math.min(0.05, shiftRequests / (to - from)))
  const times: number[] = []
  const sources: number[] = []
  for (let row = from; row < to; row++)
    for (let copy = 0; copy < traffic; copy++) {
      if (random.uniform() >= traffic - copy) continue
      const time = logged.arrivals[row] + (copy % 2 === 0 ? reach : -reach) * shiftOf(copy)
      // Reflected at the period's ends, which keeps the rate there.
      times.push(time < period.start ? 2 * period.start - time : time > period.end ? 2 * period.end - time : time)
      const near = Math.max(from, row - neighbours)
      sources.push(copy === 0 ? row : near + random.below(Math.min(to, row + neighbours) - near))
    }
  const order = Uint32Array.from(times, (_, k) => k)
  sortWithOrder(Float64Array.from(times), order)
  const part = (
    passes: boolean,
  ): { arrivals: Float64Array; at: (values: ArrayLike<number>) => Float64Array; labels: Labels } => {
    const places = rowsWhere(order.length, (k) => Number.isNaN(logged.work[sources[order[k]]]) !== passes).map(
      (k) => order[k],
    )
    const rows = places.map((place) => sources[place])
    const label = (values?: ArrayLike<number>): Uint8Array | undefined =>
      values && gather(values, rows, new Uint8Array(rows.length))
    return {
      arrivals: gather(times, places, new Float64Array(places.length)),
      at: (values) => gather(values, rows, new Float64Array(rows.length)),
      labels: { endpoints: label(logged.endpoints), classes: label(logged.classes) },
    }
  }
  const [passing, bypassing] = [part(true), part(false)]
  return {
    requests: {
      arrivals: passing.arrivals,
      work: passing.at(logged.work),
      outside: logged.outside && passing.at(logged.outside),
    },
    labels: passing.labels,
    bypassed: {
      arrivals: bypassing.arrivals,
      latencies: bypassing.at(logged.measured?.latencies ?? []),
      ...bypassing.labels,
    },
  }
}

/** The requests of a sample that arrived in a period. */
export function within(sample: TimedSample, { start, end }: TimeRange): TimedSample {
  const arrivals = sample.arrivals as Float64Array
  const [from, to] = [start, end].map((time) => searchSorted(arrivals, time))
  const part = (values?: ArrayLike<number>): Float64Array | undefined =>
    (values as Float64Array | undefined)?.subarray(from, to)
  const { latencies, waits, endpoints, classes } = sample
  return {
    arrivals: arrivals.subarray(from, to),
    latencies: part(latencies) ?? [],
    waits: part(waits),
    endpoints: part(endpoints),
    classes: part(classes),
  }
}
