/** The sentences of a forecast. */
import { timeOfDayText, weekdays } from '../../clock'
import type { EndpointNames } from '../../endpoint-names'
import { metricName, targetText, withEndpointName } from '../../target'
import { formatCount, formatNumber, formatSeconds, formatValue } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { targetsOf, type Plan } from '../capacity/schema'
import { unitNameIn } from '../capacity/wording'
import { headline } from '../figures'
import { boundSentence, mismatchSentence } from '../server/wording'
import type { ForecastAnswer, MonthlyNeed } from './schema'
import * as say from './wording'

/** A peak hour with fewer requests than this has a rate that chance moves by a tenth. */
const thinHour = 100
/** How many odd days are named. */
const namedDays = 4

function goalOf(plan: Plan, { assumed }: ForecastAnswer, names?: EndpointNames): string {
  const goal = listed(targetsOf(plan).map((target) => targetText(withEndpointName(target, names))))
  const workers = assumed.workers ? ` on an assumed ${counted(plan.servers, 'worker')}` : ''
  return `${assumed.target ? 'a proposed target of ' : ''}${goal}${workers}`
}

/** Such as "6 workers"; false if no number was found. */
function needText(plan: Plan, { workers, nodes }: MonthlyNeed): string | false {
  const hasNodes = (plan.nodes ?? 1) > 1
  const count = hasNodes ? nodes : workers
  return count !== null && counted(count, hasNodes ? 'node' : unitNameIn(plan))
}

export function headlineOf(answer: ForecastAnswer, names?: EndpointNames): string {
  const { verdict, plan, workload, typicalPeak, headroom, runsOutInDays, growthPerWeek, reasons, months } = answer
  const mismatch = workload.server && mismatchSentence(workload.server)
  const noDate = reasons.runsOutInDays
  const growth = growthPerWeek !== null && say.growthText(growthPerWeek)
  const peak = `The ${say.peakName(answer)} ${say.isPeakAssumed(answer) ? 'is taken to have' : 'has'} ${say.rateText(typicalPeak.rate)}`
  if (verdict === 'needs-hours') return headline(growth && `Traffic changes by ${growth}.`, noDate)
  if (!plan) {
    if (verdict === 'no-growth') return headline(noDate, `${peak}; for its headroom, ${say.askForService}.`)
    return growth
      ? headline(`${peak}, and grows by ${growth}.`, noDate)
      : headline(`${peak}.`, noDate, `${say.tooShortText(answer)}, so also ${say.askForGrowth}.`)
  }
  const goal = goalOf(plan, answer, names)
  if (verdict === 'no-boundary') return headline(mismatch, `There is no date for ${goal}.`, noDate)
  if (verdict === 'missed') {
    const need = needText(plan, months[0])
    const room = `it holds only up to ${formatNumber(headroom.estimate ?? 0, 2)} times the peak of ${say.rateText(typicalPeak.rate)}`
    return headline(mismatch, `The peak hour already misses ${goal}: ${room}${need ? `, which needs ${need}` : ''}.`)
  }
  if (runsOutInDays.estimate !== null) {
    const when = say.dayAfter(workload, runsOutInDays.estimate)
    return headline(
      mismatch,
      `At ${growth}, the peak hour first misses ${goal} around ${when} (range ${say.dateRangeText(answer)}).`,
      answer.check?.agrees === false && "Take that as rough: the same method missed the log's own last days.",
    )
  }
  const atLeast = headroom.range[0] ?? 0
  const holds =
    headroom.estimate !== null
      ? `${capitalized(goal)} holds up to ${formatNumber(headroom.estimate)} times the peak hour.`
      : atLeast > 1.1 && `${capitalized(goal)} holds up to at least ${formatNumber(atLeast)} times the peak hour.`
  return headline(mismatch, noDate, holds)
}

function checkSentence({ check, reasons }: ForecastAnswer): string {
  if (!check) return reasons.check
  const { days, peakRate, meanRate, agrees } = check
  const error = (rates: typeof peakRate): string => formatValue(rates.forecast / rates.measured - 1, 'signed-percent')
  return `Checked against the log's last ${days === 1 ? 'day' : `${days} days`}, forecast from those before: the busiest ordinary hour came out at ${formatValue(peakRate.forecast, 'rate')} where the log has ${formatValue(peakRate.measured, 'rate')} (${error(peakRate)}), and the mean rate was off by ${error(meanRate)}.${agrees ? '' : ' That is a miss, so the traffic is less regular than a forecast assumes.'}`
}

function peakSentence(answer: ForecastAnswer): string {
  const { peak, typicalPeak, workload, week } = answer
  if (say.isPeakAssumed(answer)) return `The log's mean of ${say.rateText(peak.rate)} stands for the peak hour.`
  const odd = peak.isOneOff ? ', a one-off that is not planned for' : ''
  const top = say.localHour(workload, typicalPeak.hourOfWeek)
  const weekday = weekdays[Math.floor(top / 24)]
  const hour = `${timeOfDayText(top)} ${say.zoneText(workload)}`
  const rates = week.filter((rate) => rate !== null)
  const ratio = (Math.max(...rates) * rates.length) / rates.reduce((a, b) => a + b, 0)
  const cycle =
    workload.traceStart && ratio > 1.3
      ? ` The cycle tops out on ${weekday} at ${hour}, at ${formatNumber(ratio, 2)} times the mean rate.`
      : ''
  return `The busiest hour of the last week had ${say.rateText(peak.rate)} (${say.hourText(workload, peak.start)}${odd}); that of an ordinary week now has ${formatNumber(typicalPeak.rate)}.${cycle}`
}

function growthSentence({ measuredGrowth: own, growthPerWeek }: ForecastAnswer, isGiven: boolean): string | false {
  const shown =
    own &&
    `${say.growthText(own.perWeek)} (95% interval ${say.growthRangeText(own.range)}, from ${counted(own.days, 'ordinary day')})`
  if (!isGiven || growthPerWeek === null) return !!shown && `The log's growth is ${shown}.`
  return `The growth of ${say.growthText(growthPerWeek)} is the one that you gave, and is taken as exact; the log ${shown ? `itself shows ${shown}` : 'is too short to check it'}.`
}

function oddSentences({ oddDays, step, workload }: ForecastAnswer): string[] {
  const named = oddDays
    .slice(-namedDays)
    .map(({ start, ratio }) => `${say.dayText(workload, start)} (${formatNumber(ratio, 2)} times the expected traffic)`)
  const earlier = oddDays.length > namedDays ? [`${formatCount(oddDays.length - namedDays)} earlier`] : []
  return sentences(
    oddDays.length > 0 &&
      `${oddDays.length === 1 ? 'One odd day is' : 'Odd days are'} left out of the trend: ${listed([...named, ...earlier])}.`,
    step &&
      `Traffic moved to ${formatNumber(step.ratio)} times its level on ${say.dayText(workload, step.start)} and stayed there; the forecast starts from the new level, and does not count the step as growth.`,
  )
}

function needsSentence({ plan, months }: ForecastAnswer): string | false {
  if (!plan) return false
  const needs = [0, 3, 6, 12].flatMap((k) => {
    const need = months[k] && needText(plan, months[k])
    if (!need) return []
    const { month } = months[k]
    return `${need} ${k === 0 ? 'today' : month ? `by the end of ${say.monthText(month)}` : `in ${k} months`}`
  })
  return needs.length > 0 && `The peak hour needs ${listed(needs)}.`
}

function measuredSentence(answer: ForecastAnswer): string | false {
  const { atPeak, plan, workload } = answer
  if (!atPeak || !plan) return false
  const lead = say.isPeakAssumed(answer)
    ? 'The log'
    : `In the last week's busiest ordinary hour (${say.hourText(workload, atPeak.start)}) the log`
  const measured = `${lead} measured a ${metricName(targetsOf(plan)[atPeak.target])} of ${formatSeconds(atPeak.value)}`
  return `${measured}${atPeak.meets ? '' : ', which misses the target'}.`
}

export function reasonsBehind(answer: ForecastAnswer, isGrowthGiven: boolean): string[] {
  const { verdict, workload, maxPeakRate, runsOutInDays, runsOutIfLinear } = answer
  const [earliest] = runsOutInDays.range
  const [low, high] = maxPeakRate.range
  return sentences(
    !!runsOutInDays.estimate && `That is ${counted(runsOutInDays.estimate, 'day')} after the log's end.`,
    checkSentence(answer),
    verdict !== 'needs-hours' && peakSentence(answer),
    growthSentence(answer, isGrowthGiven),
    maxPeakRate.estimate !== null &&
      `The target holds up to a peak hour of ${say.rateText(maxPeakRate.estimate)} (range ${formatNumber(low ?? 0)} ${high === null ? 'or more' : `to ${formatNumber(high)}`}).`,
    !!earliest &&
      runsOutInDays.estimate === null &&
      `Even at the fastest growth in the range, the target holds until ${say.dayAfter(workload, earliest)}.`,
    needsSentence(answer),
    measuredSentence(answer),
    runsOutIfLinear !== null &&
      `The range assumes that growth compounds. If traffic grows by the same number of requests each week, the date is ${say.dayAfter(workload, runsOutIfLinear)}.`,
    ...oddSentences(answer),
  )
}

export function warningsOf(answer: ForecastAnswer): string[] {
  const { workload, holes, typicalPeak, verdict, atPeak, plan, days, runsOutInDays, measuredGrowth } = answer
  const span = workload.window.end - workload.window.start
  const lastDays = days.slice(-2)
  const lost = holes.reduce((seconds, { start, end }) => seconds + end - start, 0)
  const { countInterval, server } = workload
  const reach = runsOutInDays.estimate !== null && measuredGrowth && (86_400 * runsOutInDays.estimate) / span
  return sentences(
    atPeak?.meets === false && verdict !== 'missed' && measuredSentence(answer),
    lastDays.length === 2 &&
      lastDays.every(({ odd }) => odd) &&
      "The log's last days are unlike those before, and are left out as odd. If that level is here to stay, forecast again in a few days.",
    span < 6.9 * 86_400 &&
      `This log covers less than a ${span < 0.95 * 86_400 ? 'day' : 'week'}, so it may not hold your real peak hour.`,
    verdict !== 'needs-hours' &&
      typicalPeak.rate * answer.peak.length < thinHour &&
      `The peak hour has only about ${counted(typicalPeak.rate * answer.peak.length, 'request')}, so chance moves every figure here; if the log is a sample, give all of it.`,
    holes.length > 0 &&
      `The log has ${holes.length === 1 ? 'a hole' : `${formatCount(holes.length)} holes`} with no requests, ${formatSeconds(lost)} in all; that time is left out, and not taken for low traffic.`,
    !!countInterval &&
      !!plan &&
      `The log has counts over ${formatSeconds(countInterval)} each, so shorter bursts are made up; real ones would bring the date forward.`,
    server && !!server.bound && boundSentence(server),
    !!plan &&
      answer.assumed.serviceShape &&
      `How service times vary was guessed (${workload.service.description}, SCV ${formatNumber(workload.service.scv)}), and it moves the date; give their variability (--service-scv).`,
    !!reach &&
      reach > 6 &&
      `The date lies ${formatCount(reach)} times as far ahead as the log is long; a season, or any change in growth, will move it.`,
    ...answer.warnings,
  )
}
