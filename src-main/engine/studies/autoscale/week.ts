/** The nodes that each hour of an ordinary week needs. */
import { sizeOf, type Server } from '@shared/server'
import { autoscaleLimits, type HourOfWeek } from '@shared/studies/autoscale/schema'
import type { TimeRange } from '@shared/trace-profile'
import { minPassing } from '../../linalg/roots'
import { sum, times } from '../../linalg/vector'
import { gather } from '../../server/log'
import { simulate } from '../../simulation/simulate'
import { cycleOf } from '../../statistics/cycle'
import { hourOfWeek, secondsInHour, type Hours } from '../../statistics/hours'
import { searchSorted } from '../../statistics/sort-order'
import { samplesOf, type Judge } from './judge'
import type { Played } from './traffic'

/** The requests that stand for the bursts and the work within an hour. */
const sampleSize = 50_000

/**
 * The arrivals of the busiest hours end to end, each hour at a rate of 1, with work spread evenly over the whole period:
 * one slow hour must not stand for the week.
 */
function typicalHours({ requests, labels, bypassed }: Played, period: TimeRange): Played {
  const { arrivals, work, outside } = requests
  const length = Math.min(secondsInHour, period.end - period.start)
  const hours = Array.from({ length: Math.floor((period.end - period.start) / length) }, (_, k) => {
    const start = period.start + k * length
    return { start, own: arrivals.subarray(searchSorted(arrivals, start), searchSorted(arrivals, start + length)) }
  })
  const joined: number[] = []
  for (const { start, own } of hours.sort((a, b) => b.own.length - a.own.length)) {
    const before = joined.length
    for (const time of own.subarray(0, sampleSize - before))
      joined.push(before + ((time - start) / length) * own.length)
  }
  const evenly = <Into extends Float64Array | Uint8Array>(values: ArrayLike<number>, into: Into): Into =>
    gather(
      values,
      Uint32Array.from(into, (_, k) => Math.floor((k * values.length) / into.length)),
      into,
    )
  const labelled = ({ endpoints, classes }: Played['labels'], count: number): Played['labels'] => ({
    endpoints: endpoints && evenly(endpoints, new Uint8Array(count)),
    classes: classes && evenly(classes, new Uint8Array(count)),
  })
  const count = joined.length
  const bypassCount = Math.round((bypassed.latencies.length * count) / arrivals.length)
  return {
    requests: {
      arrivals: Float64Array.from(joined),
      work: evenly(work, new Float64Array(count)),
      outside: outside && evenly(outside, new Float64Array(count)),
    },
    labels: labelled(labels, count),
    bypassed: {
      arrivals: [],
      latencies: evenly(bypassed.latencies, new Float64Array(bypassCount)),
      ...labelled(bypassed, bypassCount),
    },
  }
}

/** `hours` are the logged rates, and `traffic` multiplies them. */
export function weekOf(
  hours: Hours,
  traffic: number,
  { played, period, server, judge }: { played: Played; period: TimeRange; server: Server; judge: Judge },
): HourOfWeek[] {
  const { week, ordinary } = cycleOf(hours)
  const covered = [...new Set(ordinary.map((hour) => hourOfWeek(hours, hour)))].sort((a, b) => a - b)
  const sample = typicalHours(played, period)
  const { arrivals, work } = sample.requests
  const nodeSeconds = sum(work) / work.length / sizeOf(server.limit)
  const passingShare = work.length / (work.length + sample.bypassed.latencies.length)
  function fewest(rate: number, from: number, to: number): number {
    const requests = { ...sample.requests, arrivals: times(arrivals, 1 / Math.max(rate * passingShare, 1e-9)) }
    const meets = (nodes: number): boolean => judge.meets(samplesOf(sample, simulate({ ...server, nodes }, requests)))
    const stable = Math.max(from, Math.floor(rate * passingShare * nodeSeconds) + 1)
    return stable >= to ? to : (minPassing(meets, stable, to - 1) ?? to)
  }

  // More traffic never needs fewer nodes, so each rate is searched only between the answers for the rates beside it.
  const rates = [...new Set(covered.map((hour) => traffic * week[hour]))].sort((a, b) => a - b)
  const never = autoscaleLimits.replicas + 1
  const needed = new Map<number, number>()
  function settle(some: number[], from: number, to: number): void {
    if (some.length === 0) return
    const middle = some.length >> 1
    const nodes = fewest(some[middle], from, to)
    needed.set(some[middle], nodes)
    settle(some.slice(0, middle), from, nodes)
    settle(some.slice(middle + 1), nodes, to)
  }
  settle(rates, 1, never)
  return covered.map((hour) => {
    const rate = traffic * week[hour]
    const nodes = needed.get(rate) ?? never
    return { hour, rate, nodes: nodes === never ? null : nodes }
  })
}
