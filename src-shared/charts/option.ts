import type { EChartsOption, LineSeriesOption, SeriesOption, XAXisComponentOption } from 'echarts'
import type { Axis, Chart, Point, Series } from './chart'
import { heatOption } from './heat'
import { colourIn, palettes, type Theme } from './palette'
import { scalesOf, type Scale } from './scale'

function axisOption(
  axis: Axis,
  { min, max, ticks, label }: Scale,
  theme: Theme,
  axisWidth: number,
): XAXisComponentOption {
  const { text, grid, muted } = palettes[theme]
  const common = {
    name: axis.label,
    nameLocation: 'middle' as const,
    nameGap: 28,
    nameTextStyle: { color: text },
    axisLine: { show: true, onZero: false, lineStyle: { color: muted } },
    splitLine: { show: !axis.categories, lineStyle: { color: grid } },
  }
  if (axis.categories) {
    const width = axisWidth / axis.categories.length - 6
    const axisLabel =
      width < 36 ? { color: text } : ({ color: text, interval: 0, width, lineHeight: 14, overflow: 'break' } as const)
    return { ...common, type: 'category', data: axis.categories, min: axis.min, max: axis.max, axisLabel }
  }
  const axisLabel = { color: text, hideOverlap: true, customValues: ticks, formatter: label }
  const scale = { ...common, min, max, axisLabel, axisTick: { show: false, customValues: ticks } }
  return axis.log ? { ...scale, type: 'log' } : { ...scale, type: 'value' }
}

const dashes = [[], [9, 3], [2, 3], [9, 3, 2, 3]]

/** Models of one family share a colour, so the second and later on a chart differ by their dashes. */
function dashOf({ series }: Chart, index: number): 'solid' | 'dashed' | number[] {
  const { colour, style = 'line', name } = series[index]
  if (style === 'dashed') return 'dashed'
  const alike = series.filter((other) => other.colour === colour && (other.style ?? 'line') === style)
  const rank = colour === undefined ? 0 : [...new Set(alike.map((other) => other.name))].indexOf(name)
  return rank % dashes.length === 0 ? 'solid' : dashes[rank % dashes.length]
}

/** A logarithmic axis has no place for zero. */
function plottable({ x, y }: Chart, points: readonly Point[]): (number | null)[][] {
  return points
    .filter(([at]) => !x.log || at > 0)
    .map(([at, value]) => [at, value !== null && y.log && value <= 0 ? null : value])
}

function seriesOption(
  chart: Chart,
  { name, points, style = 'line', colour }: Series,
  index: number,
  theme: Theme,
): SeriesOption {
  const common = { name, data: plottable(chart, points), color: colourIn(theme, colour ?? index) }
  if (style === 'bars' || style === 'stacked')
    return { ...common, type: 'bar', barMaxWidth: 56, stack: style === 'stacked' ? 'all' : undefined }
  if (style === 'points') return { ...common, type: 'scatter', symbolSize: points.length > 2 ? 5 : 10 }
  return {
    ...common,
    type: 'line',
    showSymbol: style === 'markers',
    symbol: style === 'markers' ? 'circle' : 'none',
    symbolSize: 6,
    step: style === 'step' ? 'end' : undefined,
    areaStyle: style === 'area' ? { opacity: 0.2 } : undefined,
    lineStyle: { width: points.length > 300 ? 1 : 2, type: dashOf(chart, index) },
  }
}

/** ECharts has no band series, so a band is an invisible line along its low edge with its height stacked on top. */
function bandOptions({ bands = [] }: Chart, theme: Theme): LineSeriesOption[] {
  return bands.flatMap(({ name, points }, index) => {
    const hidden = {
      type: 'line',
      stack: `band ${index}`,
      stackStrategy: 'all',
      symbol: 'none',
      silent: true,
      lineStyle: { opacity: 0 },
      tooltip: { show: false },
      color: palettes[theme].muted,
      z: 1,
    } as const
    return [
      { ...hidden, name, data: points.map(([x, low]) => [x, low]) },
      { ...hidden, name, data: points.map(([x, low, high]) => [x, high - low]), areaStyle: { opacity: 0.22 } },
    ]
  })
}

function annotationOption({ marks = [], spans = [], x }: Chart, { min, max }: Scale, theme: Theme): LineSeriesOption {
  const { text, muted } = palettes[theme]
  // The label of an upright line stands above the plot, where no curve can cross it, and runs towards the middle.
  const shareOf = (at: number): number => (x.log ? Math.log(at / min) / Math.log(max / min) : (at - min) / (max - min))
  const upright = marks.filter(({ axis, label }) => axis === 'x' && label).map(({ value }) => shareOf(value))
  const above = (at: number): object => {
    const share = shareOf(at)
    const near = upright.find((other) => other !== share && Math.abs(other - share) < 0.1)
    const inward = share < 0.15 ? 'left' : share > 0.85 ? 'right' : 'center'
    // Two labels that would collide run away from each other, except at the plot's edges.
    const apart = near !== undefined && share > 0.08 && share < 0.95 && (near > share ? 'right' : 'left')
    return { position: 'end', distance: 1, align: apart || inward } as const
  }
  return {
    type: 'line',
    data: [],
    silent: true,
    markLine: {
      symbol: 'none',
      // ECharts would round the value to two decimals.
      precision: -1,
      lineStyle: { color: muted, type: 'dashed', width: 1 },
      label: { color: text, lineHeight: 14, formatter: ({ name }) => name },
      data: marks.map(({ axis, value, label = '' }) => ({
        name: label,
        [`${axis}Axis`]: value,
        label: axis === 'x' ? above(value) : { position: 'insideEndTop' },
      })),
    },
    markArea: {
      label: { color: text, position: 'insideTop', formatter: ({ name }) => name },
      data: spans.map(({ from, to, label = '', colour = 'muted' }) => [
        {
          name: label,
          xAxis: from,
          itemStyle: { color: colourIn(theme, colour), opacity: 0.14 },
          label: { opacity: 1 },
        },
        { xAxis: to },
      ]),
    },
  }
}

const swatchWidth = 22
/** Pixels left of a plot whose x axis is shared: room for the y axis' name and its widest labels. */
const sharedLeft = 78

/** A plain line's swatch has no dot, which would hide its dashes. */
function legendEntries({ series, bands = [] }: Chart): { name: string }[] {
  const firsts = series.filter(({ name }, i) => series.findIndex((other) => other.name === name) === i)
  return [
    ...firsts.map(({ name, style = 'line' }) =>
      ['line', 'dashed', 'step', 'area'].includes(style) ? { name, itemStyle: { opacity: 0 } } : { name },
    ),
    ...[...new Set(bands.map(({ name }) => name))].map((name) => ({ name, icon: 'rect', itemStyle: { opacity: 0.3 } })),
  ]
}

/** Wraps the legend as ECharts will, taking each letter a little wider than it is. */
function rowsFor(legend: { name: string }[], width: number): number {
  let [rows, used] = [1, 0]
  for (const { name } of legend) {
    const entry =
      swatchWidth + 13 + [...name].reduce((sum, letter) => sum + (/[^ -@a-z]|[mw%]/.test(letter) ? 9.5 : 6), 0)
    if (used > 0 && used + entry > width) [rows, used] = [rows + 1, 0]
    used += entry
  }
  return rows
}

/**
 * `width`, in pixels, decides the ticks and the legend's rows. The caller draws the title, in the `top` pixels or
 * outside. `yTicks` is the most ticks that the y axis has room for.
 */
export function chartOption(chart: Chart, theme: Theme, width: number, top = 0, yTicks?: number): EChartsOption {
  const { text, muted } = palettes[theme]
  const scales = scalesOf(chart, width, yTicks)
  const legend = legendEntries(chart)
  const legendRows = legend.length > 1 ? rowsFor(legend, width) : 0
  return {
    animation: false,
    grid: {
      left: chart.x.shared ? sharedLeft : 8,
      right: 24,
      top: top + (chart.marks?.some(({ axis, label }) => axis === 'x' && label) ? 22 : 14) + 22 * legendRows,
      bottom: 8,
      ...(chart.x.shared ? { outerBounds: { left: 0, right: 0, top, bottom: 4 } } : { outerBoundsMode: 'same' }),
      outerBoundsContain: 'all',
    },
    legend: {
      show: legendRows > 0,
      top,
      data: legend,
      inactiveColor: muted,
      itemWidth: swatchWidth,
      width: width - 10,
      itemHeight: 9,
      textStyle: { color: text, lineHeight: 14 },
    },
    xAxis: axisOption(chart.x, scales.x, theme, width - 90),
    yAxis: {
      ...axisOption(chart.y, scales.y, theme, 0),
      ...(chart.x.shared && { nameGap: sharedLeft - 16 }),
    } as EChartsOption['yAxis'],
    series: [
      ...(chart.heat ? [heatOption(chart.heat, theme)] : []),
      ...bandOptions(chart, theme),
      ...chart.series.map((series, i) => seriesOption(chart, series, i, theme)),
      annotationOption(chart, scales.x, theme),
    ],
  }
}
