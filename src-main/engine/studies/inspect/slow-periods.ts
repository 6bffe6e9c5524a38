/**
 * Finds the periods in which ordinary requests were slow. The log is cut into cells of equally many requests, and the
 * log of the cells' mean latency into levels (see `segmentsOf`). A period is a run of high levels that has a cause: a
 * busy queue is now and then slow by chance alone, and that is not listed.
 */
import type { SlowPeriod } from '@shared/overview'
import { range, sum } from '../../linalg/vector'
import { segmentsOf } from '../../server/levels'
import { asLogged, groupedLatency, inBlocks } from '../../statistics/grouped-latency'
import { quantileSelector } from '../../statistics/quantiles'
import { ordinary } from './request-kinds'
import type { Rows } from './rows'
import { causesOf, type Candidate, type Part } from './slow-causes'

/** A period's mean latency is at least this multiple of the rest of the log's. */
const minFactor = 1.5
const cellCount = { min: 12, max: 1500 }
const minInCell = 25
/** A cell counts for at most this many times the median cell's seconds, so that a hole or a night sets no standard. */
const maxLength = 5
/** The number of places, up to a period's peak, at which its cause may have ended. */
const onsetCount = 24
/** Traffic that slows requests for less than this, in seconds and as a share of the log, is an everyday burst. */
const maxBurst = { seconds: 5, share: 0.05 }

interface Cell {
  /** The first row, and the one after the last. */
  from: number
  to: number
  requests: number
  /** The sum of the durations as logged, and with each cut to the cap. */
  total: number
  capped: number
}

function cellsOf({ kinds }: Rows, durations: Float32Array, size: number, cap: number): Cell[] {
  const cells: Cell[] = [{ from: 0, to: 0, requests: 0, total: 0, capped: 0 }]
  inBlocks(kinds.length, (from, to) => {
    let cell = cells[cells.length - 1]
    for (let k = from; k < to; k++) {
      if (kinds[k] !== ordinary || !(durations[k] >= 0)) continue
      if (cell.requests === size) cells.push((cell = { from: k, to: k, requests: 0, total: 0, capped: 0 }))
      cell.to = k + 1
      cell.requests++
      cell.total += durations[k]
      cell.capped += Math.min(cap, durations[k])
    }
  })
  return cells[cells.length - 1].requests < size / 2 ? cells.slice(0, -1) : cells
}

const median = (values: number[]): number => quantileSelector(Float64Array.from(values))(0.5)

/**
 * The median level by requests or by time, whichever is lower: a long burst may hold most of the requests. But if a
 * fifth of the time was at least twice as fast as that, it sets the standard, and most of the log was slow.
 */
function usualLevel(levels: number[], seconds: number[]): number {
  const rising = range(0, levels.length).sort((a, b) => levels[a] - levels[b])
  const levelAt = (share: number): number => {
    let left = share * sum(seconds)
    return levels[rising.find((cell) => (left -= seconds[cell]) <= 0) ?? 0]
  }
  const middle = Math.min(median(levels), levelAt(0.5))
  return middle - levelAt(0.2) > Math.LN2 ? levelAt(0.2) : middle
}

/** Runs of slow cells, as the first and the one after the last. A pause much shorter than both sides does not end one. */
function runsOf(isSlow: boolean[]): [number, number][] {
  const runs: [number, number][] = []
  for (let from = isSlow.indexOf(true); from >= 0; from = isSlow.indexOf(true, runs[runs.length - 1][1])) {
    const to = isSlow.includes(false, from) ? isSlow.indexOf(false, from) : isSlow.length
    const before = runs.at(-1)
    if (before && from - before[1] <= 0.5 * Math.min(before[1] - before[0], to - from)) before[1] = to
    else runs.push([from, to])
  }
  return runs
}

/** `tick` is the resolution of the timestamps, in seconds. The periods are in order of time. */
export function findSlowPeriods(rows: Rows, tick: number): SlowPeriod[] {
  const { times, durations } = rows
  const [all] = durations ? groupedLatency(durations) : []
  if (!durations || !all.latency) return []
  // A few very long requests must not make a period, or hide one.
  const cap = Math.max(all.latency.p99, 10 * all.latency.p50)
  const cells = cellsOf(rows, durations, Math.max(minInCell, Math.ceil(all.timed / cellCount.max)), cap)
  if (cells.length < cellCount.min || cap === 0) return []

  const lengths = cells.map(({ from, to }) => times[Math.min(to, times.length - 1)] - times[from])
  const longest = maxLength * Math.max(tick, median(lengths))
  const seconds = lengths.map((length) => Math.min(length, longest))
  const logMeans = Float64Array.from(cells, ({ capped, requests }) => Math.log(capped / requests + 1e-4 * cap))
  const levels = segmentsOf(logMeans, 1).flatMap(({ from, to, level }) => range(from, to).map(() => level))
  const usual = usualLevel(levels, seconds)
  const runs = runsOf(levels.map((level) => level - usual > Math.log(minFactor)))
  if (runs.length === 0) return []

  const total = (places: number[], key: 'requests' | 'total' | 'capped'): number =>
    sum(places.map((cell) => cells[cell][key]))
  const partOf = (places: number[]): Part => ({
    requests: total(places, 'requests'),
    seconds: sum(places.map((cell) => seconds[cell])),
    mean: total(places, 'total') / total(places, 'requests'),
    capped: total(places, 'capped') / total(places, 'requests'),
  })
  const rest = range(0, cells.length).filter((cell) => !runs.some(([from, to]) => cell >= from && cell < to))
  const candidates = runs.map(([from, to]): Candidate => {
    // What follows the peak may be only the backlog draining, with the cause already gone.
    const peak = from + levels.slice(from, to).lastIndexOf(Math.max(...levels.slice(from, to))) + 1
    const ends = new Set(range(1, onsetCount + 1).map((k) => from + Math.ceil((k * (peak - from)) / onsetCount)))
    const onsets = [...ends].map((end) => ({ ...partOf(range(from, end)), end: cells[end - 1].to }))
    return { from: cells[from].from, to: cells[to - 1].to, onsets }
  })
  const others = partOf(rest)
  return causesOf({ rows, durations, candidates, rest: others, cap, tick }).flatMap((found, k) => {
    const meanResponse = partOf(range(...runs[k])).mean
    const factor = meanResponse / others.mean
    if (!found || !(factor >= minFactor && factor < Infinity)) return []
    const [start, end] = [times[candidates[k].from], times[candidates[k].to - 1]]
    if (found.cause === 'traffic' && end - start < Math.min(maxBurst.seconds, maxBurst.share * sum(seconds))) return []
    return { start, end, ...found, meanResponse: asLogged(meanResponse), factor }
  })
}
