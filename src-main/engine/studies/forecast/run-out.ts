/** When growing traffic reaches a limit, in days from the log's end. */
import type { Ranged } from '@shared/learned-server'
import { maxDays } from '@shared/studies/forecast/schema'
import { hourOfWeek, secondsInDay, startOfHour } from '../../statistics/hours'
import { intervalOf } from './growth-draws'
import type { TrafficOutlook } from './traffic'

/** The days until a rate has grown by `margin`, a log ratio. */
const daysToGrow = (margin: number, slope: number): number => (margin <= 0 ? 0 : slope > 0 ? margin / slope : Infinity)

export const withinHorizon = (days: number): number | null => (days <= maxDays ? days : null)

/**
 * The level passes the limit at any time of the week, but the target is first missed in the next hour that is busy
 * enough. With a `slope` of 0 that is the next peak of the cycle.
 */
function nextBusyHour({ hours, cycle, peaks }: TrafficOutlook, end: number, days: number, slope: number): number {
  if (!(days > 0 && days <= maxDays) || hours.rates.length < 24) return days
  const daysTo = (hour: number): number => (startOfHour(hours, hour) - end) / secondsInDay
  let hour = Math.ceil((end + days * secondsInDay - hours.origin) / hours.length)
  while (!(cycle.week[hourOfWeek(hours, hour)] * Math.exp(slope * (daysTo(hour) - days)) >= peaks.smooth)) hour++
  return daysTo(hour)
}

/**
 * `limit.draws` are of the log of the rate, one for each draw of the growth. The early end of the range is for weeks
 * with their usual busy days and bursts, and the late end for the bare cycle.
 */
export function runOut(outlook: TrafficOutlook, limit: { rate: number; draws: number[] }, end: number): Ranged {
  const { peaks, draws } = outlook
  const slope = outlook.slope ?? 0
  const level = daysToGrow(Math.log(limit.rate / peaks.typical), slope)
  const estimate = nextBusyHour(outlook, end, level, slope)
  const intervalFor = (peak: number): [number, number] =>
    intervalOf(
      draws.map((draw, k) => daysToGrow(limit.draws[k] - Math.log(peak) - draw.level, draw.slope)),
      level,
    )
  const inBusiestWeek = daysToGrow(Math.log(limit.rate / peaks.highest), slope)
  const early = Math.min(intervalFor(peaks.typical)[0], inBusiestWeek)
  const late = Math.max(estimate, nextBusyHour(outlook, end, intervalFor(peaks.smooth)[1], 0))
  return { estimate: withinHorizon(estimate), range: [withinHorizon(early), withinHorizon(late)] }
}
