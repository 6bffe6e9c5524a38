/** The log's recent peak hours, joined into a few separate logs that a capacity planner can replay. */
import { hoursInWeek } from '@shared/clock'
import type { Column, TraceColumns } from '@shared/trace'
import { sum } from '../../linalg/vector'
import { startOfHour, type Hours } from '../../statistics/hours'
import { searchSorted } from '../../statistics/sort-order'
import type { TrafficOutlook } from './traffic'

export interface Batch {
  /** The rows of the log that it holds. */
  rows: Uint32Array
  /** Those rows, with each hour moved to follow the one before. */
  columns: TraceColumns
  /** Its mean requests a second. */
  rate: number
}

/** Enough requests for a p99 near saturation. */
const batchRequests = 20_000
/** The spread between batches shows the sampling error, so a thin log is cut into smaller ones rather than fewer. */
const minBatches = 4
const maxBatches = 6
const minBatchRequests = 500
/** An hour stands for the peak if it has this share of the cycle's top rate. */
const peakShare = 0.8
/** Quieter hours are added until there are this many requests. */
const minRequests = 12_000
/** Older hours are used last, since the code and the mix of requests change. */
const recentHours = 2 * hoursInWeek

export function batchOf(columns: TraceColumns, hours: Hours, chosen: number[]): Batch {
  const parts = chosen.map((hour) => {
    const start = startOfHour(hours, hour)
    return { start, from: searchSorted(columns.times, start), to: searchSorted(columns.times, start + hours.length) }
  })
  const rows = new Uint32Array(sum(parts.map(({ from, to }) => to - from)))
  const times = new Float64Array(rows.length)
  let count = 0
  parts.forEach(({ start, from, to }, place) => {
    for (let row = from; row < to; row++) {
      rows[count] = row
      times[count++] = columns.times[row] - start + place * hours.length
    }
  })
  const cut = (column?: Column): Column | undefined => column?.slice(0, rows.length).map((_, k) => column[rows[k]])
  const others = Object.entries(columns).filter(([name]) => name !== 'times' && name !== 'gaps')
  return {
    rows,
    columns: { ...Object.fromEntries(others.map(([name, column]) => [name, cut(column)])), times },
    rate: rows.length / (chosen.length * hours.length),
  }
}

/** Each batch has hours of nearly the same rate, so that replaying it faster is replaying one peak hour faster. */
export function peakBatches(columns: TraceColumns, { hours, cycle, peaks, regular }: TrafficOutlook): Batch[] {
  const { rates, length } = hours
  const requestsIn = (some: number[]): number => length * sum(some.map((hour) => rates[hour]))
  const isPeak = (hour: number): boolean => rates[hour] >= peakShare * peaks.smooth * cycle.levelAt(hour)
  const rankOf = (hour: number): number => (!isPeak(hour) ? 2 : hour < rates.length - recentHours ? 1 : 0)
  const byRate = (a: number, b: number): number => rates[b] - rates[a]
  const chosen: number[] = []
  for (const hour of regular.toSorted((a, b) => rankOf(a) - rankOf(b) || byRate(a, b))) {
    const requests = requestsIn(chosen)
    const hasAll = requests >= maxBatches * batchRequests && chosen.length >= maxBatches
    if (hasAll || rates[hour] === 0 || (!isPeak(hour) && requests >= minRequests)) break
    chosen.push(hour)
  }
  const total = requestsIn(chosen)
  const wanted = Math.max(Math.min(minBatches, total / minBatchRequests), Math.min(maxBatches, total / batchRequests))
  const count = Math.max(1, Math.floor(wanted))
  const groups: number[][] = []
  let before = 0
  for (const hour of chosen.sort(byRate)) {
    const requests = requestsIn([hour])
    ;(groups[Math.floor((count * (before + requests / 2)) / total)] ??= []).push(hour)
    before += requests
  }
  return groups.filter(Boolean).map((group) => batchOf(columns, hours, group))
}
