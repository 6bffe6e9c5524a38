/** The traffic of a Scenario as periods, in each of which the same arrival streams run at constant speeds. */
import { isSilent, type Process } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import { processRate } from '../../models/convert'

export interface Stream {
  process: Process
  /** Mean requests a second, at speed 1. */
  rate: number
  /** Where it starts: in a given phase, just after an arrival ('fresh'), or in its stationary state ('random'). */
  start: number | 'fresh' | 'random'
}

export interface ConstantPeriod {
  from: number
  /** Infinity for the last one. */
  to: number
  running: { stream: Stream; speed: number }[]
}

export const varies = ({ schedule, sources }: Scenario): boolean => schedule.length + sources.length > 0

export const offeredRate = ({ running }: ConstantPeriod): number =>
  running.reduce((total, { stream, speed }) => total + stream.rate * speed, 0)

export function timelineOf({ arrival, initial, schedule, sources }: Scenario): ConstantPeriod[] {
  if (isSilent(arrival) && schedule.some(({ rate }) => rate)) {
    throw new Refusal('A schedule cannot speed up arrivals whose rate is 0; give "arrival" any positive rate.')
  }
  const main: Stream = {
    process: arrival,
    rate: processRate(arrival),
    start: initial.settled ? 'random' : (initial.phase ?? 'fresh'),
  }
  const others = sources.map(({ arrival: process, phase, ...times }) => ({
    ...times,
    stream: { process, rate: processRate(process), start: phase ?? 'random' } satisfies Stream,
  }))
  const changes = [0, ...schedule.map(({ from }) => from), ...sources.flatMap(({ from, until }) => [from, until ?? 0])]
  const starts = [...new Set(changes)].sort((a, b) => a - b)
  return starts.map((from, i) => {
    const { factor = 1, rate } = schedule.findLast((step) => step.from <= from) ?? {}
    if (rate && main.rate === 0)
      throw new Refusal('These arrivals have no mean rate to scale; give the schedule factors instead of rates.')
    const running = [
      { stream: main, speed: rate === undefined ? factor : rate && rate / main.rate },
      ...others
        .filter((source) => source.from <= from && from < (source.until ?? Infinity))
        .map(({ stream }) => ({ stream, speed: 1 })),
    ]
    return { from, to: starts[i + 1] ?? Infinity, running: running.filter(({ stream }) => !isSilent(stream.process)) }
  })
}

export const streamsOf = (timeline: ConstantPeriod[]): Stream[] => [
  ...new Set(timeline.flatMap(({ running }) => running.map(({ stream }) => stream))),
]

/** The times to report at, in order and each once. */
export const sortedTimes = ({ at }: Scenario): number[] => [...new Set(at.times)].sort((a, b) => a - b)

/** The time from one snapshot or change of the traffic to the next. */
export interface Leg {
  period: ConstantPeriod
  from: number
  to: number
  /** Whether a snapshot is taken at `to`. */
  isReported: boolean
  /** The last time solved in the period, and the number of snapshots in it after `to`. */
  end: number
  stops: number
}

/** Splits the timeline at `times`, which must ascend, and ends it at the last of them. */
export function legsOf(timeline: ConstantPeriod[], times: number[]): Leg[] {
  const legs: Leg[] = []
  let next = 0
  for (const period of timeline) {
    const end = Math.min(period.to, times[times.length - 1])
    const add = (to: number, isReported: boolean, stops: number): void =>
      void legs.push({ period, from: legs.at(-1)?.to ?? 0, to, isReported, end, stops })
    for (const last = times.findLastIndex((time) => time <= end); next <= last; next++)
      add(times[next], true, last - next)
    if (next === times.length) break
    add(end, false, 0)
  }
  return legs
}
