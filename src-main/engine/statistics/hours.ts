/** The rate of a log in each hour of the clock. */
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { range } from '../linalg/vector'
import { median } from './quantiles'
import { searchSorted } from './sort-order'

export const secondsInHour = 3600
export const secondsInDay = 86_400
export const hoursInWeek = 168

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

export const startOfHour = ({ origin, length }: Hours, hour: number): number => origin + hour * length
export const hourOfWeek = ({ firstOfWeek }: Hours, hour: number): number => (firstOfWeek + hour) % hoursInWeek

/** A night or a weekend that is always silent is part of the cycle, and no hole. */
function isHole(counts: number[], hour: number): boolean {
  if (counts[hour] !== 0) return false
  const every = (step: number): number[] => counts.filter((n, k) => k !== hour && (k - hour) % step === 0 && n >= 0)
  const [otherDays, otherWeeks] = [every(24), every(hoursInWeek)]
  if (otherWeeks.length > 0) return median(otherWeeks) >= minExpected
  return median(otherDays.length > 0 ? otherDays : counts.filter((count) => count >= 0)) >= minExpected
}

/** `times` are sorted, and lie within `window`. */
export function hoursOf(
  times: Float64Array,
  window: TimeRange,
  { start, countInterval }: Pick<TraceSummary, 'start' | 'countInterval'>,
): Hours {
  // 1 January 1970 was a Thursday.
  const clock = start ? Date.parse(start) / 1000 + 3 * secondsInDay : 0
  const placeOf = (time: number): number => Math.floor((clock + time) / secondsInHour + 1e-9)
  const first = placeOf(window.start)
  const firstOfWeek = ((first % hoursInWeek) + hoursInWeek) % hoursInWeek
  const span = window.end - window.start
  if (span < 2 * secondsInHour)
    return { origin: window.start, length: span, firstOfWeek, rates: [times.length / span], holes: [] }

  const onTheHour = first * secondsInHour - clock
  // An hour must not cut an interval of counts in two.
  const origin = countInterval && onTheHour % countInterval !== 0 ? window.start : onTheHour
  const counts = range(0, Math.ceil((window.end - origin) / secondsInHour)).map((hour) => {
    const from = origin + hour * secondsInHour
    const to = from + secondsInHour
    const coverage = (Math.min(to, window.end) - Math.max(from, window.start)) / secondsInHour
    return coverage < minCoverage ? NaN : (searchSorted(times, to) - searchSorted(times, from)) / coverage
  })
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
