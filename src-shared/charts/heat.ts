/** A heat map's cells. ECharts' own heat map needs axes of categories, which could not share a time axis. */
import type { CustomSeriesOption } from 'echarts'
import type { Heat } from './chart'
import { palettes, type Theme } from './palette'

/** A cell of one request stays visible beside the fullest. */
const minOpacity = 0.14

export function heatOption({ name, cells }: Heat, theme: Theme): CustomSeriesOption {
  const max = cells.reduce((highest, cell) => Math.max(highest, cell[4]), 2)
  const opacityOf = (count: number): number => minOpacity + ((1 - minOpacity) * Math.log(count)) / Math.log(max)
  return {
    type: 'custom',
    name,
    clip: true,
    progressive: 0,
    data: cells.map((cell) => [...cell]),
    encode: { x: [0, 1], y: [2, 3] },
    renderItem({ dataIndex }, api) {
      const [from, to, low, high, count] = cells[dataIndex]
      // Whole pixels leave no seams between the cells.
      const [left, top] = api.coord([from, high]).map(Math.round)
      const [right, bottom] = api.coord([to, low]).map(Math.round)
      return {
        type: 'rect',
        shape: { x: left, y: top, width: right - left, height: bottom - top },
        style: { fill: palettes[theme].series[0], opacity: opacityOf(count) },
      }
    },
  }
}
