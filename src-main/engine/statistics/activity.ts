/** The rate of a trace over time: its holes, its steady periods, and the period to plan for. Times are sorted. */
import { clamp } from '@shared/clamp'
import type { Activity, Period, TimeRange, Timeline } from '@shared/trace-profile'
import { sameLevel } from '@shared/windows'
import { range, sum } from '../linalg/vector'
import { searchSorted } from './sort-order'

const mostSlots = 600
/** Below this many requests, a change of rate cannot be told from chance. */
const leastToJudge = 300

/** `count` equal slots from `start`; the last takes in its end. */
function countsIn(times: Float64Array, start: number, width: number, count: number): number[] {
  const edges = range(0, count + 1).map((k) =>
    searchSorted(times, start + k * width * (k === count ? 1 + 1e-12 : 1), k === count),
  )
  return range(0, count).map((k) => edges[k + 1] - edges[k])
}

/**
 * A hole lasts 2% of the trace or an hour, and 30 times the mean gap on either side of it. Many short silences are
 * the off periods of bursty traffic, and no holes.
 */
function findHoles(times: Float64Array, span: number): TimeRange[] {
  const [least, side] = [Math.min(0.02 * span, 3600), 50]
  const holes = []
  for (let k = 1; k < times.length; k++) {
    const gap = times[k] - times[k - 1]
    if (gap < least) continue
    const [from, to] = [Math.max(0, k - 1 - side), Math.min(times.length - 1, k + side)]
    // Without the longest few, so that a second hole close by does not hide this one.
    const around = range(from + 1, to + 1).map((j) => times[j] - times[j - 1])
    const usual = Math.max(
      sum(around.sort((a, b) => a - b).slice(0, -5)) / (around.length - 5),
      span / times.length / 3,
    )
    if (gap > 30 * usual) holes.push({ start: times[k - 1], end: times[k] })
  }
  return holes.length > 5 ? holes.filter(({ start, end }) => end - start >= 1800) : holes
}

interface Segment {
  from: number
  bins: number
  requests: number
  /** The sum of the square roots of the bins' counts, which a single spike moves little. */
  roots: number
}

/** Bursty traffic is allowed the persistence of this Hurst parameter before a change counts as lasting. */
const persistence = 0.85
const [leastSignificance, leastBins] = [3.5, 4]

/**
 * Bottom-up segmentation (Keogh et al. 2001): joins the two neighbours that differ least, until all differ both
 * significantly and by `sameLevel`. The difference of two means over m bins is expected to be m^(H - 1) times that
 * of two single bins, as under long-range dependence; a test that took the bins to be independent would cut every
 * bursty trace to pieces.
 */
function segments(counts: number[]): Segment[] {
  const parts = counts.map((requests, from) => ({ from, bins: 1, requests, roots: Math.sqrt(requests + 3 / 8) }))
  const steps = parts.slice(1).map(({ roots }, k) => Math.abs(roots - parts[k].roots))
  const noise = Math.max(0.1, (Math.sqrt(Math.PI / 2) * sum(steps)) / steps.length)
  function difference(a: Segment, b: Segment): number {
    const [levelA, levelB] = [a.roots / a.bins, b.roots / b.bins]
    const expected = noise * (2 / (1 / a.bins + 1 / b.bins)) ** (persistence - 1)
    const ratio = Math.abs(2 * Math.log(levelA / levelB)) / Math.log(sameLevel)
    const size = Math.min(Math.abs(levelA - levelB) / expected / leastSignificance, ratio)
    return Math.min(a.bins, b.bins) < leastBins ? size / (1 + size) : size
  }
  const differences = steps.map((_, k) => difference(parts[k], parts[k + 1]))
  while (differences.length > 0) {
    let k = 0
    for (let j = 1; j < differences.length; j++) if (differences[j] < differences[k]) k = j
    if (differences[k] >= 1) break
    const [a, [b]] = [parts[k], parts.splice(k + 1, 1)]
    parts[k] = { from: a.from, bins: a.bins + b.bins, requests: a.requests + b.requests, roots: a.roots + b.roots }
    differences.splice(k, 1)
    for (const j of [k - 1, k]) if (j in differences) differences[j] = difference(parts[j], parts[j + 1])
  }
  return parts
}

/** Levels that come and go within half an hour, again and again, are bursts: the models are there to describe those. */
function areBursts(parts: Segment[], width: number): boolean {
  const rises = parts.slice(1).map((part, k) => part.requests / part.bins > parts[k].requests / parts[k].bins)
  const turns = rises.filter((rise, k) => k > 0 && rise !== rises[k - 1]).length
  return turns >= 3 && (width * sum(parts.map(({ bins }) => bins))) / parts.length < 1800
}

function periodsOf(times: Float64Array, { start, end }: TimeRange, wanted: number): Period[] {
  const bins = Math.max(1, Math.round((end - start) / wanted))
  const width = (end - start) / bins
  const counts = countsIn(times, start, width, bins)
  const parts = sum(counts) < leastToJudge ? [{ from: 0, bins, requests: sum(counts), roots: 0 }] : segments(counts)
  if (areBursts(parts, width)) return periodsOf(times, { start, end }, 3 * width)
  return parts.map(({ from, bins: length, requests }) => ({
    start: start + from * width,
    end: from + length === bins ? end : start + (from + length) * width,
    requests,
  }))
}

const rate = ({ start, end, requests }: Period): number => requests / (end - start)

/** A log of under two hours was most likely cut to what its owner wants, so it stays whole unless its rate doubles. */
function isWorthCutting(periods: Period[], span: number): boolean {
  const rates = periods.map(rate)
  return periods.length > 1 && (span > 7200 || Math.max(...rates) > 2 * Math.min(...rates))
}

/** Long means a twentieth of the requests, but no fewer than 1,000 and no need for more than 20,000. */
function busiestLong(periods: Period[], total: number): Period | null {
  const enough = clamp(total / 20, 1000, 20_000)
  const long = periods.filter(({ requests }) => requests >= enough)
  if (long.length === 0) return null
  // Of periods about as busy as the busiest, the longest says most.
  const top = Math.max(...long.map(rate))
  return long.filter((period) => rate(period) >= 0.9 * top).reduce((a, b) => (b.requests > a.requests ? b : a))
}

/** `grain` is a width that slots are multiples of, or 0. */
const roundedUp = (width: number, grain: number): number =>
  grain > 0 ? grain * Math.ceil(width / grain - 1e-9) : width

export function timelineOf(times: Float64Array, { start, end }: TimeRange, grain: number): Timeline {
  const slot = roundedUp((end - start) / Math.min(mostSlots, Math.ceil(times.length / 8)), grain)
  return { start, end, slot, counts: countsIn(times, start, slot, Math.ceil((end - start) / slot - 1e-9)) }
}

export function describeActivity(times: Float64Array, span: number, grain: number): Activity {
  const holes = times.length < 100 ? [] : findHoles(times, span)
  const edges = [0, ...holes.flatMap(({ start, end }) => [start, end]), span]
  const stretches = range(0, holes.length + 1).map((k) => ({ start: edges[2 * k], end: edges[2 * k + 1] }))
  const busy = sum(stretches.map(({ start, end }) => end - start))
  // Five minutes is the longest that still counts as one burst, however long the log is.
  const width = roundedUp(Math.max(Math.min(busy / 128, 300), busy / 3000, (10 * busy) / times.length), grain)
  const periods = stretches.filter(({ start, end }) => end > start).flatMap((each) => periodsOf(times, each, width))
  return {
    ...timelineOf(times, { start: 0, end: span }, grain),
    periods,
    holes: holes.sort((a, b) => b.end - b.start - (a.end - a.start)).slice(0, 100),
    proposed: isWorthCutting(periods, span) || holes.length > 0 ? busiestLong(periods, times.length) : null,
  }
}
