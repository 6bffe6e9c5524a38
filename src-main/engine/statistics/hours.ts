/** The rate of a log in each hour of the clock. */
import { hoursInWeek } from '@shared/clock'
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { largest, range } from '../linalg/vector'
import { median } from './quantiles'
import { searchSorted } from './sort-order'

export const secondsInHour = 3600
export const secondsInDay = 86_400

export interface Hours {
  /** When hour 0 starts, in the log's seconds. */
  origin: number
  /** The seconds in each. It is an hour, except that a log of under two hours is one slot. */
  length: number
  /** Hour 0's place in the week: 0 is Monday 00:00 UTC, or the log's first hour if it has no dates. */
  firstOfWeek: number
  /** Requests a second; NaN for an hour that the log covers only in part, or that lies in a hole. */
  rates: number[]
  /** Runs of hours with no request, where other days have many. */
  holes: TimeRange[]
}

/** An hour at either end of the log counts if the log covers this share of it. */
const minCoverage = 0.9
/** An empty hour is a hole if it usually has this many requests: Poisson traffic leaves one in 3,000 such hours empty. */
const minExpected = 8
/** An hour is compared with the same hour of this many weeks, or days, on either side. */
const comparedPeriods = 6

export const startOfHour = ({ origin, length }: Hours, hour: number): number => origin + hour * length
export const hourOfWeek = ({ firstOfWeek }: Hours, hour: number): number => (firstOfWeek + hour) % hoursInWeek

/** A night or a weekend that is always silent is part of the cycle, and no hole. */
function isHole(counts: number[], hour: number): boolean {
  if (counts[hour] !== 0) return false
  const every = (step: number): number[] =>
    range(-comparedPeriods, comparedPeriods + 1)
      .flatMap((k) => (k === 0 ? [] : counts[hour + k * step]))
      .filter((count) => count >= 0)
  const [otherDays, otherWeeks] = [every(24), every(hoursInWeek)]
  if (otherWeeks.length > 0) return median(otherWeeks) >= minExpected
  return median(otherDays.length > 0 ? otherDays : every(1)) >= minExpected
}

type Clock = Pick<TraceSummary, 'start' | 'countInterval'>

/** Hours are counted over at most this many of the last seconds, since one stray timestamp can add decades to a log. */
const maxSpan = 3650 * secondsInDay

const isShort = ({ start, end }: TimeRange): boolean => end - start < 2 * secondsInHour

/** The requests in each hour, or NaN where the window covers too little of it. */
function hourlyCounts(
  times: Float64Array,
  window: TimeRange,
  { start, countInterval }: Clock,
): Pick<Hours, 'origin' | 'firstOfWeek'> & { counts: number[] } {
  // 1 January 1970 was a Thursday.
  const clock = start ? Date.parse(start) / 1000 + 3 * secondsInDay : 0
  const first = Math.floor((clock + Math.max(window.start, window.end - maxSpan)) / secondsInHour + 1e-9)
  const onTheHour = first * secondsInHour - clock
  // An hour must not cut an interval of counts in two.
  const origin = countInterval ? countInterval * Math.round(onTheHour / countInterval) : onTheHour
  const counts = range(0, Math.ceil((window.end - origin) / secondsInHour)).map((hour) => {
    const from = origin + hour * secondsInHour
    const to = from + secondsInHour
    const coverage = (Math.min(to, window.end) - Math.max(from, window.start)) / secondsInHour
    return coverage < minCoverage ? NaN : (searchSorted(times, to) - searchSorted(times, from)) / coverage
  })
  return { origin, firstOfWeek: ((first % hoursInWeek) + hoursInWeek) % hoursInWeek, counts }
}

/** Requests a second in the busiest hour; null for a window of under two hours. `times` are sorted, and lie within it. */
export function peakHourRateOf(times: Float64Array, window: TimeRange, clock: Clock): number | null {
  if (isShort(window)) return null
  return largest(hourlyCounts(times, window, clock).counts.filter((count) => count >= 0)) / secondsInHour
}

/** `times` are sorted, and lie within `window`. */
export function hoursOf(times: Float64Array, window: TimeRange, clock: Clock): Hours {
  const { origin, firstOfWeek, counts } = hourlyCounts(times, window, clock)
  const span = window.end - window.start
  if (isShort(window))
    return { origin: window.start, length: span, firstOfWeek, rates: [times.length / span], holes: [] }
  const empty = counts.map((_, hour) => isHole(counts, hour))
  const holes: TimeRange[] = []
  empty.forEach((isEmpty, hour) => {
    const end = origin + (hour + 1) * secondsInHour
    if (isEmpty && empty[hour - 1]) holes[holes.length - 1].end = end
    else if (isEmpty) holes.push({ start: end - secondsInHour, end })
  })
  // A hole begins and ends within the hours beside it.
  const rates = counts.map((count, k) => (empty[k - 1] || empty[k] || empty[k + 1] ? NaN : count / secondsInHour))
  return { origin, length: secondsInHour, firstOfWeek, rates, holes }
}

/** The busiest of some hours; undefined if the log covers none of them. */
export const busiestOf = ({ rates }: Hours, hours: number[]): number | undefined =>
  hours
    .filter((hour) => rates[hour] >= 0)
    .reduce<number | undefined>(
      (best, hour) => (best === undefined || rates[hour] >= rates[best] ? hour : best),
      undefined,
    )
