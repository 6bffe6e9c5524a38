/** The busiest hour of an ordinary week, and the check of a forecast on the log's own last days. */
import { hoursInWeek } from '@shared/clock'
import type { ForecastCheck } from '@shared/studies/forecast/schema'
import { range, sum } from '../../linalg/vector'
import { cycleOf, type Cycle } from '../../statistics/cycle'
import { hourOfWeek, type Hours } from '../../statistics/hours'
import { mean } from '../../statistics/moments'
import { median } from '../../statistics/quantiles'

/** Rates at the level of the log's end. */
export interface Peaks {
  /** The top of the cycle: the peak hour of a week in which nothing happens by chance. */
  smooth: number
  /** The median of the weeks' busiest hours, which busy days and bursts lift above that. */
  typical: number
  /** The highest of them, unless one spike lifts a single week far above the others. */
  highest: number
  hourOfWeek: number
}

/** An hour that is this many times the peak of every other week is a spike, which is not planned for. */
export const spikeRatio = 1.25

/**
 * The chance in a count is no change in the rate, and the queue's own randomness already allows for it. So each hour's
 * distance from the cycle is shrunk by the share of all such distances that Poisson noise explains.
 */
export function peaksOf(hours: Hours, { week, ordinary, levelAt }: Cycle): Peaks {
  const smooth = Math.max(...week.filter(Number.isFinite))
  const expectedAt = (hour: number): number => week[hourOfWeek(hours, hour)]
  const excessAt = (hour: number): number => hours.rates[hour] / levelAt(hour) - expectedAt(hour)
  const busy = ordinary.filter((hour) => expectedAt(hour) >= smooth / 2)
  const poisson = sum(busy.map((hour) => expectedAt(hour) / levelAt(hour) / hours.length))
  const seen = sum(busy.map((hour) => excessAt(hour) ** 2))
  const kept = seen > poisson ? 1 - poisson / seen : 0
  const isOrdinary = new Set(ordinary)
  const last = hours.rates.length
  const weeks = range(0, Math.max(1, Math.round((last - ordinary[0]) / hoursInWeek))).map((k) => {
    const own = range(last - (k + 1) * hoursInWeek, last - k * hoursInWeek).filter((hour) => isOrdinary.has(hour))
    return Math.max(smooth, ...own.map((hour) => expectedAt(hour) + kept * excessAt(hour)))
  })
  const [top, next] = weeks.toSorted((a, b) => b - a)
  const highest = weeks.length > 2 && top > spikeRatio * next ? next : top
  return { smooth, typical: median(weeks), highest, hourOfWeek: week.indexOf(smooth) }
}

/** A forecast agrees with the log if its peak and its mean are within these ratios of the measured ones. */
const peakTolerance = 1.2
const meanTolerance = 1.1

/**
 * Forecasts up to a week at the log's end from the days before. Those must be enough to show growth if the whole log
 * is, and at least a week, so that every weekday has been seen.
 */
export function checkOf(hours: Hours, whole: Cycle, assumedSlope: number): ForecastCheck | null {
  const days = Math.floor(hours.rates.length / 24)
  const spare = days - (whole.trend.slope !== null && days >= 16 ? 14 : 7)
  const heldDays = Math.min(whole.trend.slope !== null && days < 16 ? 3 : 7, spare)
  const cut = hours.rates.length - 24 * heldDays
  const held = whole.ordinary.filter((hour) => hour >= cut)
  if (heldDays < 1 || held.length < 12 || !whole.ordinary.some((hour) => hour < cut && hours.rates[hour] > 0))
    return null
  const before = { ...hours, rates: hours.rates.slice(0, cut) }
  const cycle = cycleOf(before, assumedSlope)
  const { smooth, typical } = peaksOf(before, cycle)
  const forecast = held.map((hour) => cycle.week[hourOfWeek(hours, hour)] * cycle.levelAt(hour))
  const measured = held.map((hour) => hours.rates[hour])
  const peakRate = { forecast: (Math.max(...forecast) * typical) / smooth, measured: Math.max(...measured) }
  const meanRate = { forecast: mean(forecast), measured: mean(measured) }
  if (!(peakRate.forecast > 0 && peakRate.measured > 0)) return null
  const isWithin = (rates: typeof peakRate, tolerance: number, seconds: number): boolean =>
    Math.abs(Math.log(rates.forecast / rates.measured)) <= Math.log(tolerance) + 2 / Math.sqrt(rates.measured * seconds)
  const agrees =
    isWithin(peakRate, peakTolerance, hours.length) && isWithin(meanRate, meanTolerance, held.length * hours.length)
  return { days: heldDays, peakRate, meanRate, agrees }
}
