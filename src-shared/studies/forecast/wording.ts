/** The phrases of a forecast, and the sentence that says why it has no date. */
import { clockOf, datesOf, hoursInWeek, wallText, weekShift, zoneName } from '../../clock'
import { daysIn } from '../../parse/growth-rate'
import { formatCount, formatNumber, formatSeconds, formatValue } from '../../units'
import { counted } from '../../wording'
import type { WorkloadInfo } from '../../workload'
import { maxDays, type ForecastAnswer, type Interval } from './schema'

type Clock = Pick<WorkloadInfo, 'traceStart' | 'traceZone' | 'window'>

const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']

/** Such as "2026-03-03 14:00:00.000"; null for a log without dates. */
function wallOf(dates: Clock, time: number): string | null {
  const clock = clockOf(datesOf(dates))
  return clock && wallText(clock, time)
}

export const zoneText = (dates: Clock): string => zoneName(datesOf(dates))

/** An hour of the week from Monday 00:00 UTC, as the log's own clock counts it at the log's end. */
export const localHour = (dates: Clock, hour: number): number =>
  (hour + hoursInWeek + weekShift(clockOf(datesOf(dates)), dates.window.end)) % hoursInWeek

/** Days from the log's end to one of its times. */
export const daysFromEnd = ({ window }: Clock, time: number): number => (time - window.end) / 86_400

/** Such as "3 Mar 2026", or "day 12" of a log without dates. */
export function dayText(clock: Clock, time: number): string {
  const wall = wallOf(clock, time)
  if (!wall) return `day ${formatCount(Math.floor(time / 86_400) + 1)}`
  return `${Number(wall.slice(8, 10))} ${monthText(wall.slice(0, 7))}`
}

export const dayAfter = (clock: Clock, days: number): string => dayText(clock, clock.window.end + 86_400 * days)

/** As "2026-03-03"; null if there is no such day, or the log has no dates. */
export const isoDayAfter = (clock: Clock, days: number | null): string | null =>
  days === null ? null : (wallOf(clock, clock.window.end + 86_400 * days)?.slice(0, 10) ?? null)

export const hourText = (clock: Clock, time: number): string =>
  clock.traceStart
    ? `${dayText(clock, time)}, ${wallOf(clock, time)?.slice(11, 16)} ${zoneText(clock)}`
    : `${formatSeconds(Math.max(0, time))} into the log`

/** What the planned-for peak is, as far as the log's length allows. */
export const peakName = ({ workload: { window } }: ForecastAnswer): string =>
  window.end - window.start < 6.9 * 86_400 ? 'peak hour' : 'peak hour of an ordinary week'

/** Whether the log has no whole hour, so that its mean rate stands for the peak. */
export const isPeakAssumed = ({ peak }: ForecastAnswer): boolean => peak.length !== 3600

export const monthText = (month: string): string => `${months[Number(month.slice(-2)) - 1]} ${month.slice(0, -3)}`

export const rateText = (rate: number): string => `${formatNumber(rate)} requests a second`

/** The change over a month at a weekly ratio. */
export const monthlyChange = (perWeek: number): number => perWeek ** (daysIn.month / 7) - 1

const changeText = (perWeek: number): string => formatValue(Number(monthlyChange(perWeek).toFixed(3)), 'signed-percent')
export const growthText = (perWeek: number): string => `${changeText(perWeek)} a month`
export const growthRangeText = ([low, high]: Interval): string => `${changeText(low)} to ${changeText(high)}`

/** Such as "3 May 2026 to 9 Jul 2026". */
export function dateRangeText({ workload, runsOutInDays }: ForecastAnswer): string {
  const [low, high] = runsOutInDays.range
  const from =
    low === null ? `${formatCount(maxDays / daysIn.year)} years` : low === 0 ? 'now' : dayAfter(workload, low)
  return high === null ? `${from} or later` : `${from} to ${dayAfter(workload, high)}`
}

export const askForService = 'give the mean service time (--service-time), or log durations'
export const askForGrowth = 'give the growth that you expect (--growth-rate 5%/month)'

export function tooShortText({ workload: { window } }: ForecastAnswer): string {
  const span = window.end - window.start
  return span < 14 * 86_400
    ? `This log of ${formatSeconds(span)} is too short to show growth, which takes two full weeks`
    : 'This log has too few ordinary days to show growth'
}

/** Why traffic that does not surely grow has no date. */
export function noGrowthText({ measuredGrowth, growthPerWeek, growthRange }: ForecastAnswer): string {
  if (growthPerWeek === null || !growthRange) return ''
  if (growthRange[0] === growthRange[1] || !measuredGrowth)
    return `At ${growthText(growthPerWeek)}, traffic does not grow`
  const measured = `${growthText(growthPerWeek)}, range ${growthRangeText(growthRange)}`
  return growthRange[1] < 1 ? `Traffic is falling (${measured})` : `This log shows no clear growth (${measured})`
}

function noDateSentence(answer: ForecastAnswer): string {
  switch (answer.verdict) {
    case 'needs-service':
      return `The log does not say how much the server can carry; for a date, ${askForService}.`
    case 'needs-growth':
      return `${tooShortText(answer)}; for a date, ${askForGrowth}.`
    case 'needs-limit':
      return 'The log does not show what limits the server; for a date, give the workers that it has (--workers).'
    case 'needs-hours':
      return `Counts over ${formatSeconds(answer.workload.countInterval ?? 0)} each hide the peak hour; for a date, give counts by the hour or finer.`
    case 'no-growth':
      return `${noGrowthText(answer)}, so there is no date to give.`
    case 'no-boundary':
      return answer.reasons.headroom
    default:
      return `The target holds for more than ${counted(maxDays / daysIn.year, 'year')} at this growth.`
  }
}

/** For each of the answer's main fields that is null, why. */
export function reasonsOf(answer: ForecastAnswer): Record<string, string> {
  const why = noDateSentence(answer)
  const noHeadroom = answer.plan
    ? noDateSentence({ ...answer, verdict: answer.verdict === 'no-boundary' ? 'no-boundary' : 'needs-limit' })
    : noDateSentence({ ...answer, verdict: answer.verdict === 'needs-hours' ? 'needs-hours' : 'needs-service' })
  return {
    ...(answer.growthPerWeek === null && { growthPerWeek: `${tooShortText(answer)}.` }),
    ...(answer.headroom.estimate === null && { headroom: noHeadroom }),
    ...(answer.runsOutInDays.estimate === null && { runsOutInDays: why }),
    ...(!answer.check && { check: 'The log is too short to check a forecast on its own last days.' }),
  }
}
