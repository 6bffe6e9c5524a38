/** Draws the app's charts as vector graphics: ECharts renders the same option as SVG, which pdfkit embeds. */
import { format, init, setPlatformAPI } from 'echarts'
import drawSvg from 'svg-to-pdfkit'
import type { Chart } from '@shared/charts/chart'
import { chartOption } from '@shared/charts/option'
import type { FontName } from './fonts'
import { styles, type Pages } from './pages'

/** ECharts' labels are 12 pixels high; this makes them 8 points. */
const pointsPerPixel = 2 / 3
/** The height of a plot in points, without its legend. Three charts with their titles and captions fill a page. */
const plotHeight = 160
/** The minimum height of a plot in points; a plot shrinks this far rather than leave the foot of a page empty. */
export const minPlotHeight = 120
/** The space above a row of charts, in points. */
const spaceAbove = 12
/** The space between charts side by side, in points. */
const gutter = 14

/** Legend sizes in pixels. `entry` is the width that an entry takes besides its name. */
const legend = { row: 21, swatch: 22, entry: 37, longestName: 300 }

const pixels = (points: number): number => Math.floor(points / pointsPerPixel)

/** The legend's height in points, from the measured names, since a legend on paper cannot scroll. */
function legendHeight(pages: Pages, { series, bands = [], marks = [] }: Chart, width: number): number {
  const names = new Set([...series, ...bands].map(({ name }) => name))
  if (names.size < 2) return 0
  const font = pages.use({ ...styles.small, size: 12 })
  let rows = 1
  let taken = 0
  for (const name of names) {
    const entry = Math.min(font.widthOfString(name), legend.longestName) + legend.entry
    if (taken > 0 && taken + entry > pixels(width) - 5) [rows, taken] = [rows + 1, 0]
    taken += entry
  }
  const overMarks = marks.some(({ axis, label }) => axis === 'x' && label) ? 6 : 0
  return (rows * legend.row + overMarks) * pointsPerPixel
}

function svgOf(pages: Pages, chart: Chart, width: number, height: number, legendSpace: number): string {
  // Without a canvas ECharts guesses at widths. Give it those of the font that will be drawn.
  setPlatformAPI({
    measureText: (text, font = '') => ({
      width: pages.doc
        .font(/bold/.test(font) ? 'bold' : 'regular')
        .fontSize(Number(/([\d.]+)px/.exec(font)?.[1] ?? 12))
        .widthOfString(text === '国' ? 'M.' : text),
    }),
  })
  const drawn = init(null, null, { renderer: 'svg', ssr: true, width: pixels(width), height: pixels(height) })
  try {
    drawn.setOption({ ...chartOption(chart, 'light', pixels(width)), progressive: 0 })
    drawn.setOption({
      grid: { top: 14 + pixels(legendSpace) },
      legend: {
        itemWidth: legend.swatch,
        formatter: (name: string) => format.truncateText(name, legend.longestName, '12px sans-serif', '…'),
      },
    })
    return drawn.renderToSVGString()
  } finally {
    drawn.dispose()
  }
}

/** The sizes of everything but the plots in a row of charts. The tallest title, legend and caption set them for all. */
function frameOf(pages: Pages, row: Chart[]): { width: number; title: number; legend: number; height: number } {
  const width = (pages.width - gutter * (row.length - 1)) / row.length
  const tallest = (measure: (chart: Chart) => number): number => Math.max(...row.map(measure))
  const title = tallest((chart) => pages.heightOf(chart.title, styles.heading, width)) + 3
  const legend = tallest((chart) => legendHeight(pages, chart, width))
  const caption = tallest((chart) => (chart.caption ? pages.heightOf(chart.caption, styles.small, width) : 0)) + 3
  return { width, title, legend, height: spaceAbove + title + legend + caption }
}

/** The height that a row of charts takes besides that of its plots. */
export const chartFrameHeight = (pages: Pages, row: Chart[]): number => frameOf(pages, row).height

/** Draws one chart across the page, or several side by side. */
export function drawCharts(pages: Pages, row: Chart[], wanted = plotHeight): void {
  const { doc } = pages
  const frame = frameOf(pages, row)
  pages.ensureSpace(frame.height + minPlotHeight)
  const height = Math.min(wanted, pages.spaceLeft - frame.height) + frame.legend
  pages.skip(spaceAbove)
  const top = doc.y
  const { width } = frame
  const fontCallback = (_: string, bold: boolean): FontName => (bold ? 'bold' : 'regular')
  const bottoms = row.map((chart, k) => {
    const left = pages.left + k * (width + gutter)
    pages.use(styles.heading).text(chart.title, left, top, { width, lineGap: styles.heading.lineGap })
    const svg = svgOf(pages, chart, width, height, frame.legend)
    doc
      .save()
      .translate(left, top + frame.title)
      .scale(pointsPerPixel)
    drawSvg(doc, svg, 0, 0, { assumePt: true, fontCallback, warningCallback: () => {} })
    doc.restore()
    doc.y = top + frame.title + height + 2
    if (chart.caption)
      pages.use(styles.small).text(chart.caption, left, doc.y, { width, lineGap: styles.small.lineGap })
    return doc.y
  })
  doc.y = Math.max(...bottoms)
}

/** The first `wide` charts get a row each. The rest go in pairs, where both are simple enough for half a page. */
export function chartRows(charts: Chart[], wide: number): Chart[][] {
  const isSimple = ({ series, x }: Chart): boolean => series.length <= 4 && !x.categories
  const rows: Chart[][] = []
  charts.forEach((chart, i) => {
    const last = rows.at(-1)
    if (i > wide && last?.length === 1 && isSimple(last[0]) && isSimple(chart)) last.push(chart)
    else rows.push([chart])
  })
  return rows
}
