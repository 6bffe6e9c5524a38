/** An overview's figures slot by slot, and its grid of latencies. */
import { clamp } from '@shared/clamp'
import type { Latency, LatencyGrid, OverTime } from '@shared/overview'
import { withoutNoise } from '@shared/rounding'
import type { TimeRange } from '@shared/trace-profile'
import { range, sum } from '../../linalg/vector'
import {
  asLogged,
  binCount,
  binStart,
  groupedLatency,
  inBlocks,
  type GroupLatency,
} from '../../statistics/grouped-latency'
import { searchSorted } from '../../statistics/sort-order'
import { countRows, type Rows } from './rows'

const slotCount = { min: 12, max: 180 }
/** Slots are made wide enough to hold about this many requests each, so that their percentiles say something. */
const requestsInSlot = 25
const clockWidths = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400]

function roundWidth(min: number): number {
  const decade = 10 ** Math.floor(Math.log10(min))
  const decimal = decade * ([1, 2, 5].find((factor) => factor * decade >= min) ?? 10)
  return min <= 1 ? decimal : (clockWidths.find((width) => width >= min) ?? 86_400 * Math.ceil(min / 86_400))
}

/** Slots of a round width, which is a multiple of `grain` unless that is 0. The last is from half to 1.5 as wide. */
export function slotEdges({ start, end }: TimeRange, requests: number, grain: number): number[] {
  const round = roundWidth((end - start) / clamp(requests / requestsInSlot, slotCount.min, slotCount.max))
  const width = grain > 0 ? grain * Math.ceil(round / grain - 1e-9) : round
  const count = Math.max(1, Math.round((end - start) / width))
  return [...range(0, count).map((slot) => (slot > 0 ? withoutNoise(start + slot * width) : start)), end]
}

/** The time average of the number in flight. `rows` begins early enough to hold every request that reaches the slots. */
function inFlightOf({ times }: Rows, durations: Float32Array, edgeList: number[]): number[] {
  const edges = Float64Array.from(edgeList)
  const count = edges.length - 1
  const seconds = new Float64Array(count + 1)
  /** The change, at each slot, in the number of requests that stay for all of it. */
  const staying = new Float64Array(count + 2)
  for (let slot = -1; slot < count; slot++) {
    const first = slot < 0 ? 0 : searchSorted(times, edges[slot])
    const slotEnd = edges[slot + 1]
    inBlocks(searchSorted(times, slotEnd) - first, (from, to) => {
      let within = 0
      for (let k = first + from; k < first + to; k++) {
        const end = times[k] + durations[k]
        if (end <= slotEnd) within += durations[k]
        else if (end > slotEnd) {
          within += slotEnd - times[k]
          const last = searchSorted(edges, end, true) - 1
          seconds[last] += end - edges[last]
          staying[slot + 1]++
          staying[last]--
        }
      }
      if (slot >= 0) seconds[slot] += within
    })
  }
  let whole = 0
  return range(0, count).map((slot) =>
    asLogged((whole += staying[slot]) + seconds[slot] / (edges[slot + 1] - edges[slot])),
  )
}

/** The mean of the values that are not NaN; null if there is none. */
function meanOf(values: Float32Array): number | null {
  let total = 0
  let count = 0
  for (let k = 0; k < values.length; k++) {
    if (!(values[k] >= 0)) continue
    total += values[k]
    count++
  }
  return count > 0 ? asLogged(total / count) : null
}

const maxRanges = 28
/** The grid shows durations down to this fraction of the longest. */
const maxSpread = 1e6

/** Bins that start a range of latency: of about equal ratio, and never less than a tick of the durations apart. */
function rangeStarts({ histogram }: GroupLatency, tick: number): number[] {
  const top = histogram.findLastIndex((count) => count > 0) + 1
  const bottom = histogram.findIndex((count, bin) => count > 0 && bin > 0)
  if (bottom < 0) return []
  const low = Math.max(bottom, top - Math.ceil(32 * Math.log2(maxSpread)))
  const step = Math.ceil((top - low) / maxRanges)
  const starts = [low]
  for (let bin = low + step; starts[starts.length - 1] < top; bin += step)
    if (bin >= top || binStart(bin) - binStart(starts[starts.length - 1]) >= tick) starts.push(bin)
  return starts
}

function gridOf(slots: GroupLatency[], all: GroupLatency, tick: number): LatencyGrid | null {
  const starts = rangeStarts(all, tick)
  if (starts.length === 0) return null
  const ranges = starts.length - 1
  const counts = slots.flatMap(({ histogram }) =>
    range(0, ranges).map((k) => sum(histogram.subarray(k > 0 ? starts[k] : 0, Math.min(binCount, starts[k + 1])))),
  )
  const cells = range(0, counts.length).filter((cell) => counts[cell] > 0)
  return { edges: starts.map(binStart), cells, counts: cells.map((cell) => counts[cell]) }
}

interface Slotted {
  /** The rows of the window. */
  rows: Rows
  /** The same, after those that arrived earlier and may still be in flight. */
  withEarlier: Rows
  edges: number[]
  /** The latency of all the rows; undefined if none has a duration. */
  all?: GroupLatency
  /** Each row's duration less its wait. */
  work?: Float32Array
  /** The resolution of the durations, in seconds. */
  tick: number
}

export function overTimeOf({ rows, withEarlier, edges, all, work, tick }: Slotted): {
  overTime: OverTime
  grid: LatencyGrid | null
} {
  const { times, kinds, durations, waits, statuses } = rows
  const firsts = [...edges.slice(0, -1).map((edge) => searchSorted(times, edge)), times.length]
  const bySlot = <Value>(valueOf: (from: number, to: number) => Value): Value[] =>
    firsts.slice(1).map((to, slot) => valueOf(firsts[slot], to))
  const slots = all && durations && bySlot((from, to) => groupedLatency(durations.subarray(from, to))[0])
  const figure = (key: keyof Latency): (number | null)[] => (slots ?? []).map(({ latency }) => latency?.[key] ?? null)
  const means = (values: Float32Array): (number | null)[] => bySlot((from, to) => meanOf(values.subarray(from, to)))
  const counts = bySlot((from, to) => countRows(kinds.subarray(from, to)))
  const overTime: OverTime = {
    edges,
    requests: counts.map(({ requests }) => requests),
    errors: statuses ? counts.map(({ errors }) => errors) : null,
    latency: slots
      ? { meanResponse: figure('meanResponse'), p50: figure('p50'), p95: figure('p95'), p99: figure('p99') }
      : null,
    inFlight: slots && withEarlier.durations ? inFlightOf(withEarlier, withEarlier.durations, edges) : null,
    split: slots && waits && work ? { meanWait: means(waits), meanWork: means(work) } : null,
  }
  return { overTime, grid: slots ? gridOf(slots, all, tick) : null }
}
