/** Forecasts the traffic alone: its cycle, its peak hour and its growth. */
import { hoursInWeek } from '@shared/clock'
import { finiteOrNull } from '@shared/finite'
import { slopeOf, type GrowthRate } from '@shared/parse/growth-rate'
import { Refusal } from '@shared/refusal'
import type { Interval, TrafficForecast } from '@shared/studies/forecast/schema'
import { range } from '../../linalg/vector'
import { Random } from '../../simulation/random'
import { cycleOf, type Cycle } from '../../statistics/cycle'
import { busiestOf, startOfHour, type Hours } from '../../statistics/hours'
import { growthDraws, intervalOf, type GrowthDraw } from './growth-draws'
import { checkOf, peaksOf, spikeRatio, type Peaks } from './peaks'

export interface TrafficOutlook {
  forecast: TrafficForecast
  hours: Hours
  cycle: Cycle
  peaks: Peaks
  /** The growth of the log of the rate in a day to come; null if neither the log nor the user gives it. */
  slope: number | null
  /** Of that slope, and of the level at the log's end. */
  draws: GrowthDraw[]
  /** The hours of ordinary days, less any spike. */
  regular: number[]
  /** The busiest of those in the last week that has one. */
  recentHour: number
}

const perWeek = (slope: number): number => Math.exp(7 * slope)

/** The busiest of `among` within a week of the last one. */
const busiestOfLastWeek = (hours: Hours, among: number[]): number =>
  busiestOf(
    hours,
    among.filter((hour) => hour > among[among.length - 1] - hoursInWeek),
  ) ?? among[0]

/** The typical peak after some days. Its range runs from the cycle's own top to the busiest ordinary week's. */
export function peakAfter(
  { peaks, slope, draws }: Pick<TrafficOutlook, 'peaks' | 'slope' | 'draws'>,
  days: number,
): { rate: number; rateRange: Interval } {
  const growth = (slope ?? 0) * days
  const [low, high] = intervalOf(
    draws.map((draw) => draw.level + draw.slope * days),
    growth,
  )
  // Capped, so that absurd growth stays a finite number.
  const grown = (rate: number, by: number): number => rate * Math.exp(Math.min(by, 200))
  const top = Math.max(grown(peaks.typical, high), grown(peaks.highest, growth))
  return { rate: grown(peaks.typical, growth), rateRange: [grown(peaks.smooth, low), top] }
}

export function trafficOutlook(hours: Hours, given: GrowthRate | undefined, seed: number): TrafficOutlook {
  const covered = range(0, hours.rates.length).filter((hour) => hours.rates[hour] >= 0)
  const givenSlope = given && slopeOf(given)
  const cycle = cycleOf(hours, givenSlope)
  if (!cycle.ordinary.some((hour) => hours.rates[hour] > 0))
    throw new Refusal('The recent part of this log has no whole hour with requests; give a log of days or weeks.')
  const { trend } = cycle
  const peaks = peaksOf(hours, cycle)
  const check = checkOf(hours, cycle, givenSlope ?? 0)
  const random = new Random(seed, 120)
  const measured = growthDraws(trend, random)
  // What a failed check missed by is taken as one more standard error of the level.
  const missed = check && !check.agrees ? Math.log(check.meanRate.forecast / check.meanRate.measured) : 0
  const draws = measured.draws.map((draw) => ({
    slope: givenSlope ?? draw.slope,
    level: draw.level + missed * random.normal(),
  }))
  const slope = givenSlope ?? trend.slope
  const growthRange = (own: GrowthDraw[], estimate: number): Interval =>
    intervalOf(
      own.map((draw) => perWeek(draw.slope)),
      perWeek(estimate),
    )

  const busiest = busiestOfLastWeek(hours, covered)
  // The margin is for Poisson noise, which the peaks are free of.
  const maxRegular = spikeRatio * peaks.highest + 4 * Math.sqrt(peaks.highest / hours.length)
  const regular = cycle.ordinary.filter((hour) => hours.rates[hour] / cycle.levelAt(hour) <= maxRegular)
  const isOrdinary = new Set(regular)
  const busiestStartOf = (day: number): number => startOfHour(hours, busiestOf(hours, cycle.days[day]) ?? 0)
  const { rate, rateRange } = peakAfter({ peaks, slope, draws }, 0)
  const forecast: TrafficForecast = {
    peak: {
      start: startOfHour(hours, busiest),
      length: hours.length,
      rate: hours.rates[busiest],
      isOneOff: !isOrdinary.has(busiest),
    },
    typicalPeak: { rate, range: rateRange, hourOfWeek: peaks.hourOfWeek },
    growthPerWeek: slope === null ? null : perWeek(slope),
    growthRange: slope === null ? null : growthRange(draws, slope),
    measuredGrowth:
      trend.slope === null
        ? null
        : {
            perWeek: perWeek(trend.slope),
            range: growthRange(measured.draws, trend.slope),
            days: trend.fitted.length,
            dayToDayCorrelation: measured.correlation,
          },
    week: covered.length < 22 ? [] : cycle.week.map(finiteOrNull),
    days: cycle.days.flatMap((own) => {
      const hour = busiestOf(hours, own)
      // A day that is cut by the edge of the log or by a hole may lack its peak.
      if (hour === undefined || (own.length < 20 && hour !== busiest)) return []
      return { start: startOfHour(hours, hour), peakRate: hours.rates[hour], odd: !isOrdinary.has(hour) }
    }),
    oddDays: [...trend.odd].map(([day, ratio]) => ({ start: busiestStartOf(day), ratio })),
    step: trend.step && { start: busiestStartOf(trend.step.day), ratio: Math.exp(trend.step.size) },
    holes: hours.holes,
    check,
  }
  return { forecast, hours, cycle, peaks, slope, draws, regular, recentHour: busiestOfLastWeek(hours, regular) }
}
