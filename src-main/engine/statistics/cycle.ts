/**
 * The daily and weekly cycle of a log: the rate in each hour of an ordinary week, at the level that the traffic has
 * reached by the log's end. Growth is divided out, and holes and odd days are left out.
 */
import { hoursInWeek } from '@shared/clock'
import { range, sum } from '../linalg/vector'
import { hourOfWeek, secondsInDay, startOfHour, type Hours } from './hours'
import { mean } from './moments'
import { median } from './quantiles'
import { trendOf, type Day, type Trend } from './trend'

export interface Cycle {
  /** Requests a second in each hour of the week (see `Hours.firstOfWeek`). NaN at a time of day that the log lacks. */
  week: number[]
  trend: Trend
  /** The hours of each day, by day number. A day runs from one quietest hour to the next, whatever the time zone. */
  days: number[][]
  /** The covered hours that the cycle was learned from: those of the recent days that are not odd. */
  ordinary: number[]
  /** The level of the traffic in an hour, past or future, as a multiple of its level at the log's end. */
  levelAt(hour: number): number
}

/** Only this many of the last days count, since growth and habits change. */
export const recentDays = 91
/** A day has a level if its covered hours usually hold this share of its traffic. */
const minDayShare = 0.6

function groupedBy(hours: number[], count: number, groupOf: (hour: number) => number): number[][] {
  const groups = range(0, count).map((): number[] => [])
  for (const hour of hours) groups[groupOf(hour)].push(hour)
  return groups
}

function dayLevels(hours: Hours, days: number[][], usual: number[]): Day[] {
  const { rates, length } = hours
  const total = sum(usual.filter(Number.isFinite))
  return days.flatMap((own, number) => {
    const expected = own.map((hour) => usual[hourOfWeek(hours, hour) % 24])
    const share = sum(expected) / total
    if (!(share >= minDayShare)) return []
    const middle = sum(own.map((hour, k) => (hour + 0.5) * expected[k])) / sum(expected)
    const requests = length * sum(own.map((hour) => rates[hour]))
    const level = Math.log((requests + 0.5) / share / secondsInDay)
    return { number, time: (middle - rates.length) / 24, level, requests }
  })
}

/**
 * An hour of the week has been seen only a few times. So its mean is drawn towards its weekday's level times the shape
 * of all days, by the share of the differences from that shape which chance explains (an empirical Bayes estimate).
 */
function weekOf(hours: Hours, ordinary: number[], dayStart: number, rateOf: (hour: number) => number): number[] {
  const cells = groupedBy(ordinary, hoursInWeek, (hour) => hourOfWeek(hours, hour)).map((own) => own.map(rateOf))
  const places = range(0, hoursInWeek)
  const shape = groupedBy(places, 24, (place) => place % 24).map((own) => mean(own.flatMap((place) => cells[place])))
  const weekdayOf = (place: number): number => Math.floor(((place + hoursInWeek - dayStart) % hoursInWeek) / 24)
  const weekdays = groupedBy(places, 7, weekdayOf).map((own) => {
    const expected = sum(own.flatMap((place) => cells[place].map(() => shape[place % 24])))
    return expected > 0 ? sum(own.flatMap((place) => cells[place])) / expected : 1
  })
  const smooth = places.map((place) => weekdays[weekdayOf(place)] * shape[place % 24])
  const repeated = places.filter((place) => cells[place].length > 1)
  const squares = (values: number[], centre: number): number => sum(values.map((value) => (value - centre) ** 2))
  const chance = sum(
    repeated.map((place) => {
      const own = cells[place]
      return squares(own, mean(own)) / (own.length - 1) / own.length
    }),
  )
  const seen = sum(repeated.map((place) => (mean(cells[place]) - smooth[place]) ** 2))
  const kept = repeated.length < 24 ? 1 : seen > chance ? 1 - chance / seen : 0
  return smooth.map((rate, place) => (cells[place].length > 0 ? rate + kept * (mean(cells[place]) - rate) : rate))
}

/** `assumedSlope` is the growth of the log of the rate in a day, for a log that is too short to show it. */
export function cycleOf(hours: Hours, assumedSlope = 0): Cycle {
  const { rates } = hours
  const covered = range(Math.max(0, rates.length - 24 * recentDays), rates.length).filter((hour) => rates[hour] >= 0)
  const usual = groupedBy(covered, 24, (hour) => hourOfWeek(hours, hour) % 24).map((own) =>
    median(own.map((hour) => rates[hour])),
  )
  // Where most hours are empty their medians are all 0, and say nothing.
  const weights = sum(usual.filter(Number.isFinite)) * hours.length < 24 ? usual.map(() => 1) : usual
  const around = range(0, 24).map((hour) => sum([23, 0, 1].map((step) => weights[(hour + step) % 24] || 0)))
  const dayStart = around.indexOf(Math.min(...around))
  const lead = (hours.firstOfWeek + 24 - dayStart) % 24
  const dayOf = (hour: number): number => Math.floor((hour + lead) / 24)
  const days = groupedBy(covered, dayOf(rates.length - 1) + 1, dayOf)

  const trend = trendOf(dayLevels(hours, days, weights))
  const { step, odd } = trend
  const end = startOfHour(hours, rates.length)
  const levelAt = (hour: number): number =>
    Math.exp(
      ((trend.slope ?? assumedSlope) * (startOfHour(hours, hour + 0.5) - end)) / secondsInDay -
        (step && dayOf(hour) < step.day ? step.size : 0),
    )
  // A part of a day at either end of the log is too short to judge, so it is as odd as the day beside it.
  const judged = new Set([...trend.fitted.map(({ number }) => number), ...odd.keys()])
  const isOdd = (day: number): boolean =>
    odd.has(day) || (!judged.has(day) && (day === 0 ? odd.has(1) : day === days.length - 1 && odd.has(day - 1)))
  const ordinary = covered.filter((hour) => !isOdd(dayOf(hour)))
  const week = weekOf(hours, ordinary, dayStart, (hour) => rates[hour] / levelAt(hour))
  return { week, trend, days, ordinary, levelAt }
}
