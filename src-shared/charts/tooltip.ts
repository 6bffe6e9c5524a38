import { momentText } from '../clock'
import { formatCount, formatValue } from '../units'
import type { Axis, Chart, Colour, HeatCell } from './chart'

export interface TooltipRow {
  name: string
  colour: Colour
  text: string
}

/** The point nearest to `x`; none when `x` lies outside the points. */
function nearest<Point extends readonly [number, ...unknown[]]>(points: Point[], x: number): Point | undefined {
  if (!points.some(([at]) => at <= x) || !points.some(([at]) => at >= x)) return undefined
  return points.reduce((best, point) => (Math.abs(point[0] - x) < Math.abs(best[0] - x) ? point : best))
}

export interface Tooltip {
  heading: string
  rows: TooltipRow[]
}

const textOn = ({ categories, clock, unit, min = 0, max = Infinity }: Axis, at: number): string =>
  categories?.[at] ?? (clock ? momentText(clock, at, max - min < 100) : formatValue(at, unit))

/** What a tooltip says of one cell of a heat map. */
export function tooltipOfCell({ x, y }: Chart, [from, , low, high, count]: HeatCell): Tooltip {
  const name = `${textOn(y, low)} to ${textOn(y, high)}`
  return { heading: `${x.label}: ${textOn(x, from)}`, rows: [{ name, colour: 0, text: formatCount(count) }] }
}

/** What a tooltip says at `x`. A series with no point just there is read at its nearest, and says where that is. */
export function tooltipRowsAt(chart: Chart, x: number): Tooltip {
  const xText = (at: number): string => textOn(chart.x, at)
  const yText = (value: number): string => textOn(chart.y, value)
  const where = (at: number): string => (xText(at) === xText(x) ? '' : ` at ${xText(at)}`)
  const lines = chart.series.flatMap(({ name, points, colour }, index): TooltipRow[] => {
    const [at, y] = nearest(points, x) ?? [x, null]
    if (y === null || (chart.x.categories && at !== x)) return []
    return [{ name, colour: colour ?? index, text: yText(y) + where(at) }]
  })
  const bands = (chart.bands ?? []).flatMap(({ name, points }): TooltipRow[] => {
    const point = nearest(points, x)
    return point ? [{ name, colour: 'muted', text: `${yText(point[1])} to ${yText(point[2])}${where(point[0])}` }] : []
  })
  return { heading: chart.x.categories ? xText(x) : `${chart.x.label}: ${xText(x)}`, rows: [...lines, ...bands] }
}
