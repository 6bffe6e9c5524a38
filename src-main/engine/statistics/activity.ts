/**
 * The rate of a trace over time: its holes (silences), its steady periods, and the period to plan for. Times are
 * sorted.
 */
import { clamp } from '@shared/clamp'
import { limits } from '@shared/limits'
import type { Activity, Period, TimeRange, Timeline } from '@shared/trace-profile'
import { dominantHoleRatio, sameLevel } from '@shared/windows'
import { range, sum } from '../linalg/vector'
import { searchSorted } from './sort-order'

/** The maximum number of slots in a timeline. */
const maxSlots = 600
/** Below this many requests, a change of rate cannot be told from chance. */
const minRequestsToSegment = 300
/** Fewer requests than this, close together, are no period. */
const minRequestsForRate = 5

/** The number of requests in each of `count` slots of `width` seconds from `start`; the last slot includes its end. */
function countsIn(times: Float64Array, start: number, width: number, count: number): number[] {
  const edges = range(0, count + 1).map((k) =>
    searchSorted(times, start + k * width * (k === count ? 1 + 1e-12 : 1), k === count),
  )
  return range(0, count).map((k) => edges[k + 1] - edges[k])
}

/**
 * Finds the holes: silences of at least 2% of the trace or an hour, and 30 times the mean interarrival time around
 * them. Many short silences are the off periods of bursty traffic, and do not count.
 */
function findHoles(times: Float64Array, span: number): TimeRange[] {
  const minSilence = Math.min(0.02 * span, 3600)
  const side = 50
  const holes = []
  for (let k = 1; k < times.length; k++) {
    const gap = times[k] - times[k - 1]
    if (gap < minSilence) continue
    const from = Math.max(0, k - 1 - side)
    const to = Math.min(times.length - 1, k + side)
    // The five longest are left out of the mean, so that a second hole close by does not hide this one.
    const around = range(from + 1, to + 1).map((j) => times[j] - times[j - 1])
    const typicalGap = Math.max(
      sum(around.sort((a, b) => a - b).slice(0, -5)) / (around.length - 5),
      span / times.length / 3,
    )
    if (gap > 30 * typicalGap) holes.push({ start: times[k - 1], end: times[k] })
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

/** The Hurst parameter assumed when testing whether a change of rate is more than a burst. */
const assumedHurst = 0.85
/** Two segments differ if their means are at least this many expected differences apart. */
const minSignificance = 3.5
/** A segment of fewer bins than this is always merged. */
const minBins = 4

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
    const levelA = a.roots / a.bins
    const levelB = b.roots / b.bins
    const expected = noise * (2 / (1 / a.bins + 1 / b.bins)) ** (assumedHurst - 1)
    const ratio = Math.abs(2 * Math.log(levelA / levelB)) / Math.log(sameLevel)
    const size = Math.min(Math.abs(levelA - levelB) / expected / minSignificance, ratio)
    return Math.min(a.bins, b.bins) < minBins ? size / (1 + size) : size
  }
  const differences = steps.map((_, k) => difference(parts[k], parts[k + 1]))
  while (differences.length > 0) {
    let k = 0
    for (let j = 1; j < differences.length; j++) if (differences[j] < differences[k]) k = j
    if (differences[k] >= 1) break
    const a = parts[k]
    const [b] = parts.splice(k + 1, 1)
    parts[k] = { from: a.from, bins: a.bins + b.bins, requests: a.requests + b.requests, roots: a.roots + b.roots }
    differences.splice(k, 1)
    for (const j of [k - 1, k]) if (j in differences) differences[j] = difference(parts[j], parts[j + 1])
  }
  return parts
}

/**
 * Whether the rate goes up and down repeatedly, in segments under half an hour: those are bursts, not separate periods.
 */
function areBursts(parts: Segment[], width: number): boolean {
  const rises = parts.slice(1).map((part, k) => part.requests / part.bins > parts[k].requests / parts[k].bins)
  const turns = rises.filter((rise, k) => k > 0 && rise !== rises[k - 1]).length
  return turns >= 3 && (width * sum(parts.map(({ bins }) => bins))) / parts.length < 1800
}

function periodsOf(times: Float64Array, { start, end }: TimeRange, wanted: number): Period[] {
  const bins = Math.max(1, Math.round((end - start) / wanted))
  const width = (end - start) / bins
  const counts = countsIn(times, start, width, bins)
  const parts =
    sum(counts) < minRequestsToSegment ? [{ from: 0, bins, requests: sum(counts), roots: 0 }] : segments(counts)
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

/** The busiest long period. Long is a twentieth of all requests, clamped to between 1,000 and 20,000 requests. */
function busiestLong(periods: Period[], total: number): Period | null {
  const enough = clamp(total / 20, 1000, 20_000)
  const long = periods.filter(({ requests }) => requests >= enough)
  if (long.length === 0) return null
  // Among periods within 10% of the highest rate, takes the one with the most requests.
  const top = Math.max(...long.map(rate))
  return long.filter((period) => rate(period) >= 0.9 * top).reduce((a, b) => (b.requests > a.requests ? b : a))
}

/** The hour, from any arrival on, that has the most requests. */
function busiestHour(times: Float64Array): TimeRange {
  let best = { start: times[0], requests: 0 }
  for (let from = 0, to = 0; from < times.length; from++) {
    while (to < times.length && times[to] < times[from] + 3600) to++
    if (to - from > best.requests) best = { start: times[from], requests: to - from }
  }
  return { start: best.start, end: best.start + 3600 }
}

/** A period that holds the peak hour is joined to its neighbours until it has this many requests to fit a model to. */
const minPeakRequests = 2000

/** The period that holds most of the busiest hour, with its busier neighbours if it is short. It never spans a hole. */
function aroundPeak(periods: Period[], times: Float64Array): Period | null {
  const hour = busiestHour(times)
  const inHour = ({ start, end }: TimeRange): number =>
    Math.max(0, searchSorted(times, Math.min(end, hour.end)) - searchSorted(times, Math.max(start, hour.start)))
  let first = periods.reduce((best, period, k) => (inHour(period) > inHour(periods[best]) ? k : best), 0)
  let last = first
  let joined = periods[first]
  while (joined.requests < minPeakRequests || inHour(joined) < 0.75 * inHour(hour)) {
    const [before, after] = [periods[first - 1], periods[last + 1]]
    const next = [before?.end === joined.start && before, after?.start === joined.end && after]
      .filter((period) => period !== false)
      .sort((a, b) => inHour(b) - inHour(a) || rate(b) - rate(a))
      .at(0)
    if (!next) break
    if (next === before) first--
    else last++
    joined = { start: periods[first].start, end: periods[last].end, requests: joined.requests + next.requests }
  }
  return joined.requests >= minPeakRequests / 2 && joined.requests < times.length ? joined : null
}

/** A log of over two hours is planned for its peak hour; a shorter one has only bursts, which any long period holds. */
function proposedPeriod(periods: Period[], times: Float64Array, span: number): Period | null {
  return (span > 7200 && periods.length > 0 ? aroundPeak(periods, times) : null) ?? busiestLong(periods, times.length)
}

/** The run with the most requests, for a log whose runs are too short to be proposed otherwise; null if it is too short to fit. */
function largestRun(runs: TimeRange[], times: Float64Array): Period | null {
  const largest = runs
    .map(({ start, end }) => ({ start, end, requests: searchSorted(times, end, true) - searchSorted(times, start) }))
    .reduce((a, b) => (b.requests > a.requests ? b : a))
  return largest.requests > limits.minIntervalsToFit && largest.end > largest.start ? largest : null
}

/** Rounds `width` up to a multiple of `grain`, unless that is 0. */
const roundUpToGrain = (width: number, grain: number): number =>
  grain > 0 ? grain * Math.ceil(width / grain - 1e-9) : width

/** The number of requests in equal slots of a time range. A slot is a multiple of `grain` seconds, unless that is 0. */
export function requestTimeline(times: Float64Array, { start, end }: TimeRange, grain: number): Timeline {
  const slot = roundUpToGrain((end - start) / Math.min(maxSlots, Math.ceil(times.length / 8)), grain)
  return { start, end, slot, counts: countsIn(times, start, slot, Math.ceil((end - start) / slot - 1e-9)) }
}

export function describeActivity(times: Float64Array, span: number, grain: number): Activity {
  const holes = times.length < 100 ? [] : findHoles(times, span)
  const edges = [0, ...holes.flatMap(({ start, end }) => [start, end]), span]
  const activeRanges = range(0, holes.length + 1).map((k) => ({ start: edges[2 * k], end: edges[2 * k + 1] }))
  const busy = sum(activeRanges.map(({ start, end }) => end - start))
  // Five minutes is the longest that still counts as one burst, however long the log is.
  const width = roundUpToGrain(Math.max(Math.min(busy / 128, 300), busy / 3000, (10 * busy) / times.length), grain)
  const found = activeRanges.filter(({ start, end }) => end > start).flatMap((each) => periodsOf(times, each, width))
  // A few requests together between two holes have no rate to speak of.
  const lasting = found.filter(({ start, end, requests }) => end - start >= width / 2 || requests >= minRequestsForRate)
  const periods = lasting.length > 0 ? lasting : found
  const proposed = isWorthCutting(periods, span) || holes.length > 0 ? proposedPeriod(periods, times, span) : null
  const isParted = holes.some(({ start, end }) => end - start > dominantHoleRatio * busy)
  return {
    ...requestTimeline(times, { start: 0, end: span }, grain),
    periods,
    holes: holes.sort((a, b) => b.end - b.start - (a.end - a.start)).slice(0, 100),
    proposed: proposed ?? (isParted ? largestRun(activeRanges, times) : null),
  }
}
