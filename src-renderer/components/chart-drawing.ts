/** ECharts as the window uses it: the parts that it loads, its tooltip, and a chart as a picture. */
import type { EChartsOption } from 'echarts'
import { BarChart, CustomChart, LineChart, ScatterChart } from 'echarts/charts'
import {
  BrushComponent,
  GridComponent,
  LegendComponent,
  MarkAreaComponent,
  MarkLineComponent,
  TitleComponent,
  TooltipComponent,
} from 'echarts/components'
import { init, use } from 'echarts/core'
import { CanvasRenderer, SVGRenderer } from 'echarts/renderers'
import type { Chart } from '@shared/charts/chart'
import { chartOption } from '@shared/charts/option'
import { colourIn, palettes, type Theme } from '@shared/charts/palette'
import { tooltipOfCell, tooltipRowsAt, type Tooltip } from '@shared/charts/tooltip'
import { fontFamily } from '../state/theme'

use([BarChart, CustomChart, LineChart, ScatterChart, CanvasRenderer, SVGRenderer])
use([BrushComponent, GridComponent, LegendComponent, MarkAreaComponent, MarkLineComponent])
use([TitleComponent, TooltipComponent])

export { init }

/** Built from text nodes, so that a name typed by a user can never be markup. */
function tooltipElement({ heading, rows: values }: Tooltip, theme: Theme): HTMLElement {
  const element = (tag: string, ...children: (Node | string)[]): HTMLElement => {
    const made = document.createElement(tag)
    made.append(...children)
    return made
  }
  const rows = values.map(({ name, colour, text }) => {
    const swatch = Object.assign(element('i'), { className: 'swatch' })
    swatch.style.background = colourIn(theme, colour)
    return element('p', swatch, element('span', name), element('b', text))
  })
  return Object.assign(element('div', heading, ...rows), { className: 'chart-tooltip' })
}

/** `width` and `height` are in pixels. */
export function screenOption(chart: Chart, theme: Theme, width: number, height: number): EChartsOption {
  const { paper, grid, text, muted } = palettes[theme]
  return {
    ...chartOption(chart, theme, width, 0, height < 150 ? 3 : undefined),
    textStyle: { fontFamily },
    brush: { xAxisIndex: 0, yAxisIndex: 0, toolbox: [], outOfBrush: { colorAlpha: 1 } },
    tooltip: {
      trigger: chart.heat ? 'item' : 'axis',
      confine: true,
      transitionDuration: 0,
      backgroundColor: paper,
      borderColor: grid,
      textStyle: { color: text, fontSize: 12, fontFamily },
      axisPointer: { axis: 'x', lineStyle: { color: muted } },
      formatter(found) {
        const [{ value, dataIndex }] = [found].flat()
        const cell = chart.heat?.cells[dataIndex]
        return tooltipElement(cell ? tooltipOfCell(chart, cell) : tooltipRowsAt(chart, (value as number[])[0]), theme)
      },
    },
  }
}

const picture = { width: 900, height: 520 }

/** On white and with its title, whatever the theme, because it will be pasted into a document. */
function pictureOption(chart: Chart): EChartsOption {
  const { paper, ink } = palettes.light
  return {
    ...chartOption(chart, 'light', picture.width, 44),
    backgroundColor: paper,
    progressive: 0,
    title: { text: chart.title, left: 'center', top: 8, textStyle: { color: ink, fontSize: 16 } },
  }
}

export function chartSvg(chart: Chart): Blob {
  const drawn = init(null, null, { ...picture, renderer: 'svg', ssr: true })
  drawn.setOption(pictureOption(chart))
  const svg = drawn.renderToSVGString()
  drawn.dispose()
  return new Blob([svg], { type: 'image/svg+xml' })
}

export async function chartPng(chart: Chart): Promise<Blob> {
  const canvas = document.createElement('canvas')
  const drawn = init(canvas, null, { ...picture, devicePixelRatio: 2 })
  drawn.setOption(pictureOption(chart))
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve))
  drawn.dispose()
  if (!png) throw new Error('the picture could not be drawn')
  return png
}
