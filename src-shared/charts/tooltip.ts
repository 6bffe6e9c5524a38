import { formatValue } from '../units'
import type { Chart, Colour } from './chart'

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

/** What a tooltip says at `x`. A series with no point just there is read at its nearest, and says where that is. */
export function tooltipRowsAt(chart: Chart, x: number): { heading: string; rows: TooltipRow[] } {
  const xText = (at: number): string => chart.x.categories?.[at] ?? formatValue(at, chart.x.unit)
  const yText = (value: number): string => chart.y.categories?.[value] ?? formatValue(value, chart.y.unit)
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
