/**
 * The trend of daily traffic, and the days that do not follow it. The log of a day's level is taken as
 *
 *     its weekday's level + slope * time + a step, if the level changed for good on one day + noise.
 *
 * Odd days are found by a fit of medians, which they cannot move: the slope is the median of the slopes between days
 * of the same weekday. Least squares on the other days then gives the estimate.
 */
import { Matrix, solve } from 'ml-matrix'
import { range, sum } from '../linalg/vector'
import { median } from './quantiles'

export interface Day {
  /** Counts days from the log's first. */
  number: number
  /** Days from the log's end to the middle of this day's traffic, so below 0. */
  time: number
  /** The log of its mean rate. */
  level: number
  requests: number
}

export interface Step {
  /** The number of the first day at the new level. */
  day: number
  /** The log of the new level over the old. */
  size: number
}

export interface Trend {
  /** The growth of the log of the rate in a day; null if the days are too few to tell it from the weekly cycle. */
  slope: number | null
  step: Step | null
  /** By day number, an odd day's traffic as a multiple of what was expected. */
  odd: Map<number, number>
  /** The days that the slope was fitted to. */
  fitted: Day[]
}

/** Growth needs this many days whose weekday has been seen before, which is about two weeks of log. */
const minRepeats = 6
/** An odd day is at least this many standard deviations from the trend. */
const oddDeviations = 3.5
/** It also differs from the trend by this much, as a log ratio. */
const minOdd = Math.log(1.06)
/** With no second week to compare, only a day this many times the next busiest is odd. */
const oddWithoutWeeks = 1.5
const minStep = Math.log(1.15)
/** A step has at least this many days on either side. Fewer are odd days. */
const minStepDays = 4
/** A step must leave at most this share of the misfit without it. */
const stepMisfit = 0.6
/** A weekday with less than this share of the busiest one's traffic is too noisy to show growth. */
const minWeekdayShare = 0.1
/** The median absolute difference of two normal values, in standard deviations of one. */
const medianDifference = 0.954

const weekdayOf = ({ number }: Day): number => number % 7
const repeatsOf = (days: Day[]): number => days.length - new Set(days.map(weekdayOf)).size
const isAfter = (day: Day, stepDay?: number): number => +(stepDay !== undefined && day.number >= stepDay)

interface MedianFit {
  step: Step | null
  residuals: number[]
  deviation: number
}

function medianFit(days: Day[], stepDay?: number): MedianFit | null {
  const pairs = days.flatMap((a, k) =>
    days
      .slice(k + 1)
      .filter((b) => weekdayOf(a) === weekdayOf(b))
      .map((b) => ({
        rise: b.level - a.level,
        run: b.time - a.time,
        spans: isAfter(b, stepDay) > isAfter(a, stepDay),
      })),
  )
  const [within, across] = [pairs.filter(({ spans }) => !spans), pairs.filter(({ spans }) => spans)]
  if (stepDay !== undefined && (within.length < minRepeats || across.length < minStepDays)) return null
  const slope = median(within.map(({ rise, run }) => rise / run))
  const size = stepDay === undefined ? 0 : median(across.map(({ rise, run }) => rise - slope * run))
  const flat = days.map((day) => day.level - slope * day.time - size * isAfter(day, stepDay))
  const weekdays = range(0, 7).map((weekday) => {
    const own = flat.filter((_, k) => weekdayOf(days[k]) === weekday)
    // Of two days that disagree, the one that is more like the rest of the week is the ordinary one.
    return median(own.length === 2 ? [...own, median(flat)] : own)
  })
  const differences = pairs.map(({ rise, run, spans }) => Math.abs(rise - slope * run - size * +spans))
  return {
    step: stepDay === undefined ? null : { day: stepDay, size },
    residuals: flat.map((value, k) => value - weekdays[weekdayOf(days[k])]),
    deviation: median(differences) / medianDifference,
  }
}

/** The fit with the best step if that is large and explains far more, and else the fit without one. */
function withBestStep(days: Day[], plain: MedianFit): MedianFit {
  const cap = Math.max(minOdd, oddDeviations * plain.deviation)
  const misfit = ({ residuals }: MedianFit): number => sum(residuals.map((value) => Math.min(cap, Math.abs(value))))
  return days
    .slice(minStepDays, 1 - minStepDays)
    .flatMap(({ number }) => medianFit(days, number) ?? [])
    .filter(({ step, deviation }) => Math.abs(step?.size ?? 0) > Math.max(minStep, 5 * deviation))
    .filter((fit) => misfit(fit) < stepMisfit * misfit(plain))
    .reduce((best, fit) => (misfit(fit) < misfit(best) ? fit : best), plain)
}

/** A row for each day: its time, whether it is before the step (if there is one), and a 1 for its weekday. */
export function designOf(days: Day[], step: Step | null): number[][] {
  const weekdays = [...new Set(days.map(weekdayOf))]
  return days.map((day) => [
    day.time,
    ...(step ? [isAfter(day, step.day) - 1] : []),
    ...weekdays.map((weekday) => +(weekday === weekdayOf(day))),
  ])
}

function withoutSlope(days: Day[]): Trend {
  const [top, next] = days.toSorted((a, b) => b.level - a.level)
  const ratio = days.length >= 4 ? Math.exp(top.level - next.level) : 1
  const odd = new Map(ratio > oddWithoutWeeks ? [[top.number, ratio]] : [])
  return { slope: null, step: null, odd, fitted: days.filter(({ number }) => !odd.has(number)) }
}

export function trendOf(all: Day[]): Trend {
  const typical = range(0, 7).map((k) => median(all.filter((day) => weekdayOf(day) === k).map(({ level }) => level)))
  const floor = Math.max(...typical.filter(Number.isFinite)) + Math.log(minWeekdayShare)
  const days = all.filter((day) => typical[weekdayOf(day)] >= floor)
  // A weekday that is always silent is not missed.
  const wanted = minRepeats - Math.min(2, typical.filter((level) => level < floor).length)
  const plain = repeatsOf(days) >= wanted ? medianFit(days) : null
  if (!plain) return withoutSlope(days)

  const { step, residuals, deviation } = withBestStep(days, plain)
  const odd = new Map<number, number>()
  days.forEach(({ number, requests }, k) => {
    const chance = Math.max(deviation, 1 / Math.sqrt(requests * Math.exp(-residuals[k]) + 1))
    if (Math.abs(residuals[k]) > Math.max(minOdd, oddDeviations * chance)) odd.set(number, Math.exp(residuals[k]))
  })
  const fitted = days.filter(({ number }) => !odd.has(number))
  if (repeatsOf(fitted) < (step ? 5 : 4)) return { slope: null, step: null, odd, fitted }
  const levels = Matrix.columnVector(fitted.map(({ level }) => level))
  const [slope, size] = solve(new Matrix(designOf(fitted, step)), levels, true).to1DArray()
  return { slope, step: step && { ...step, size }, odd, fitted }
}
