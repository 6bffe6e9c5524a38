/** The range and ticks of an axis. ECharts' own ticks are round in seconds, which reads as "5.56 h". */
import { clamp } from '../clamp'
import { wallSeconds, wallText, type WallClock } from '../clock'
import { withoutNoise } from '../rounding'
import { formatValue, type Unit } from '../units'
import type { Axis, Chart } from './chart'

export type Range = readonly [low: number, high: number]

export interface Scale {
  min: number
  max: number
  ticks: number[]
  label(value: number): string
}

const [minute, hour, day] = [60, 3600, 86_400]
const clockSteps = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count, count * minute]),
  ...[1, 2, 3, 6, 12].map((count) => count * hour),
].sort((a, b) => a - b)
const clockDecades = [minute, 10 * minute, hour, 6 * hour, day, 10 * day, 100 * day, 1000 * day]

function roundStep(minStep: number): number {
  const decade = 10 ** Math.floor(Math.log10(minStep))
  return decade * ([1, 2, 5].find((factor) => factor * decade >= minStep) ?? 10)
}

function stepFor(minStep: number, unit: Unit): number {
  if (unit === 'count') return Math.max(1, roundStep(minStep))
  if (unit !== 'seconds' || minStep <= 1) return roundStep(minStep)
  return clockSteps.find((step) => step >= minStep) ?? day * roundStep(Math.max(1, minStep / day))
}

function multiples(step: number, [low, high]: Range): number[] {
  const first = Math.ceil(low / step - 1e-9)
  const length = Math.floor(high / step + 1e-9) - first + 1
  return Array.from({ length }, (_, i) => withoutNoise((first + i) * step) + 0)
}

function logTicks([low, high]: Range, unit: Unit, maxTicks: number): number[] {
  const decades = Math.log10(high / low)
  const stride = Math.max(1, Math.ceil(decades / (maxTicks + 2)))
  const factors = decades <= 0.4 * maxTicks ? [1, 2, 5] : decades <= 0.5 * maxTicks ? [1, 3] : [1]
  const ticks = multiples(stride, [Math.floor(Math.log10(low)), Math.log10(high)]).flatMap((power) =>
    factors.map((factor) => withoutNoise(factor * 10 ** power)),
  )
  const between = factors.length > 1 ? [3 * minute, 30 * minute, 3 * day] : []
  const clockTicks = [...clockDecades.filter((_, i) => i % stride === 0), ...between].sort((a, b) => a - b)
  const human =
    unit === 'seconds' && high >= 100 && high < 1e9 ? [...ticks.filter((tick) => tick <= 20), ...clockTicks] : ticks
  return human.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9))
}

/** Such as "5 h 10 min". */
function clockText(seconds: number): string {
  const parts = [
    [Math.floor(seconds / day), 'd'],
    [Math.floor((seconds % day) / hour), 'h'],
    [Math.floor((seconds % hour) / minute), 'min'],
    [Number((seconds % minute).toFixed(6)), 's'],
  ] as const
  return parts.flatMap(([count, name]) => (count > 0 ? [`${count} ${name}`] : [])).join(' ')
}

/** Uses as many digits as it takes to tell the ticks apart. */
function labeller(ticks: number[], unit: Unit): (value: number) => string {
  const withDigits = (digits: number) => (value: number) =>
    unit === 'seconds' && value >= minute && value < 1e9 ? clockText(value) : formatValue(value, unit, digits)
  return (
    [3, 4, 5, 6, 8].map(withDigits).find((label) => new Set(ticks.map(label)).size === ticks.length) ?? withDigits(12)
  )
}

/** Ticks at round times of the wall clock. They show the date where the axis passes more than a day. */
function clockScale(clock: WallClock, [min, max]: Range, step: number): Scale {
  const shift = wallSeconds(clock, min) - min
  const phase = shift % Math.max(step, day)
  const ticks = multiples(step, [min + phase, max + phase])
    .map((wall) => wall - phase)
    // The clocks may have been put forward or back since the axis began.
    .map((tick) => (step > hour ? tick - Math.round(wallSeconds(clock, tick) - tick - shift) : tick))
  const from = max - min > day ? 5 : 11
  const to = step >= day ? 10 : step >= minute ? 16 : step >= 1 ? 19 : 23
  return { min, max, ticks, label: (time) => wallText(clock, time).slice(step >= day ? 0 : from, to) }
}

const isBars = (style?: string): boolean => style === 'bars' || style === 'stacked'

function xValues({ series, bands = [], spans = [] }: Chart): number[] {
  const withBarWidths = series.flatMap(({ points, style }) => {
    const xs = points.map(([x]) => x)
    if (!isBars(style) || xs.length < 2) return xs
    return [...xs, xs[0] - 0.6 * (xs[1] - xs[0]), xs[xs.length - 1] + 0.6 * (xs[xs.length - 1] - xs[xs.length - 2])]
  })
  const drawn = [...withBarWidths, ...bands.flatMap(({ points }) => points.map(([x]) => x))]
  return drawn.length > 0 ? drawn : spans.flatMap(({ from, to }) => [from, to])
}

function yValues({ series, bands = [] }: Chart, [from, to]: Range): number[] {
  const piles = new Map<number, number>()
  const shown = ([x]: readonly [number, ...unknown[]]): boolean => x >= from && x <= to
  const heights = series.flatMap(({ points, style }) => {
    const values = points.filter(shown).flatMap(([x, y]) => {
      if (y === null || style !== 'stacked') return y ?? []
      const pile = y < 0 ? -1 - x : x
      piles.set(pile, (piles.get(pile) ?? 0) + y)
      return piles.get(pile) ?? []
    })
    return isBars(style) || style === 'area' ? [0, ...values] : values
  })
  return [...heights, ...bands.flatMap(({ points }) => points.filter(shown).flatMap(([, low, high]) => [low, high]))]
}

function extentOf(values: number[], { log, min, max }: Axis): Range {
  const usable = values.filter((value) => Number.isFinite(value) && (!log || value > 0))
  const fallback = usable.length > 0 ? usable[0] : (min ?? max ?? 1)
  const low = min !== undefined && (!log || min > 0) ? min : usable.reduce((a, b) => Math.min(a, b), fallback)
  const high = max ?? usable.reduce((a, b) => Math.max(a, b), fallback)
  if (high - low > 1e-9 * Math.abs(high)) return [low, high]
  if (log) return low > 0 ? [low / 2, low * 2] : [0.1, 1]
  return low === 0 ? [0, 1] : [low - Math.abs(low) / 2, low + Math.abs(low) / 2]
}

/** With `padded`, an end that the chart leaves open moves outwards, so that no curve runs along the frame. */
function scaleOf(axis: Axis, values: number[], maxTicks: number, padded: boolean): Scale {
  let [min, max] = extentOf(values, axis)
  const step = stepFor((max - min) / maxTicks, axis.unit)
  if (axis.clock && step >= 1e-3) return clockScale(axis.clock, [min, max], step)
  const margin = (max / min) ** 0.04
  if (padded && axis.min === undefined)
    min = axis.log ? min / margin : withoutNoise(Math.floor(min / step + 1e-9) * step)
  if (padded && axis.max === undefined)
    max = axis.log ? max * margin : withoutNoise(Math.ceil(max / step - 1e-9) * step)
  const decades = axis.log ? logTicks([min, max], axis.unit, maxTicks) : []
  const ticks = decades.length >= (max / min < 10 ? 3 : 2) ? decades : multiples(step, [min, max])
  return { min, max, ticks, label: labeller(ticks, axis.unit) }
}

/** `width` is the chart's, in pixels. An axis of categories runs over their indices. */
export function scalesOf(chart: Chart, width: number, yTicks = 6): { x: Scale; y: Scale } {
  const marked = (axis: 'x' | 'y'): number[] =>
    (chart.marks ?? []).flatMap((mark) => (mark.axis === axis ? mark.value : []))
  const x = scaleOf(
    chart.x,
    [...xValues(chart), ...marked('x')],
    clamp(width / (chart.x.log || chart.x.clock ? 85 : 70), 4, 12),
    false,
  )
  const inView = yValues(chart, [x.min, x.max])
  const heights = inView.length > 1 ? inView : yValues(chart, [-Infinity, Infinity])
  return { x, y: scaleOf(chart.y, [...heights, ...marked('y')], yTicks, true) }
}

/** The chart cut to a range of its x axis and, if one is given, of its y axis. */
export function zoomed(chart: Chart, x: Range, y?: Range): Chart {
  const cut = (axis: Axis, [low, high]: Range): Axis =>
    axis.categories ? { ...axis, min: Math.round(low), max: Math.round(high) } : { ...axis, min: low, max: high }
  const marks = chart.marks?.filter(({ axis, value }) => axis === 'y' || (value >= x[0] && value <= x[1]))
  return { ...chart, marks, x: cut(chart.x, x), y: y ? cut(chart.y, y) : chart.y }
}

/** The middle half of a range, as it is drawn. */
export function middleOf([low, high]: Range, log = false): Range {
  const at = (share: number): number => (log ? low * (high / low) ** share : low + (high - low) * share)
  return [at(0.25), at(0.75)]
}
