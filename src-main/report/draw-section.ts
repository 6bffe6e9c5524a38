/** Draws one section: the headline, its figures, any warnings and the main chart, and then the evidence. */
import { chartFrameHeight, chartRows, drawCharts, minPlotHeight } from './draw-chart'
import { drawFigures, figuresHeight } from './draw-figures'
import { drawTable, openingHeight } from './draw-table'
import { colours, styles, type Pages } from './pages'
import type { Section } from './sections'

/** The height in points that must be free for a section to start: its heading never stands without its answer. */
function openingOf(pages: Pages, { title, inputs, headline, figures, findings, charts, tables }: Section): number {
  const heading = pages.heightOf(title, styles.section) + 10 + (inputs ? pages.heightOf(inputs, styles.small) + 16 : 0)
  if (headline) return heading + pages.heightOf(headline, styles.headline) + (figures?.length ? figuresHeight : 0)
  if (findings.length > 0) return heading + 60
  if (charts[0]) return heading + chartFrameHeight(pages, [charts[0]]) + minPlotHeight
  return heading + (tables[0] ? openingHeight(pages, tables[0]) : 60)
}

/** Returns the number of the page on which the section begins. */
export function drawSection(pages: Pages, section: Section, anchor: string): number {
  const { title, inputs, prose, headline, figures = [], findings, warnings, charts, tables, notes } = section
  const { doc } = pages
  pages.skip(20)
  pages.ensureSpace(openingOf(pages, section))
  const page = pages.count
  doc.addNamedDestination(anchor, 'XYZ', 0, doc.y - 12, null)
  doc.outline.addItem(title)
  pages.paragraph(title, styles.section)
  pages.rule(doc.y + 2)
  pages.skip(8)
  if (inputs) {
    pages.paragraph(inputs, styles.small)
    if (section.restsOn)
      pages.paragraph('These are not the inputs of the first page.', { ...styles.small, colour: colours.caution })
    pages.skip(5)
  }
  if (prose) pages.paragraph(prose, styles.body)
  if (headline) {
    pages.paragraph(headline, styles.headline)
    pages.skip(3)
  }
  drawFigures(pages, figures)
  for (const warning of warnings) pages.bullet(`Warning: ${warning}`, styles.warning)
  const rows = chartRows(charts, section.wideCharts ?? 1)
  const drawReasons = (): void => findings.forEach((finding) => pages.bullet(finding, styles.body))
  // The reasons follow the main chart, unless they can fill the foot of a page that has no room for it.
  const chartFirst = headline && rows[0] && chartFrameHeight(pages, rows[0]) + minPlotHeight <= pages.spaceLeft
  if (!chartFirst) drawReasons()
  rows.forEach((row, i) => {
    drawCharts(pages, row, section.plotHeight)
    if (i > 0 || !chartFirst) return
    pages.skip(6)
    drawReasons()
  })
  for (const table of tables) drawTable(pages, table)
  if (notes.length > 0) {
    pages.skip(12)
    pages.ensureSpace(Math.min(150, 20 + notes.reduce((sum, note) => sum + pages.bulletHeight(note, styles.small), 0)))
    pages.paragraph('Assumptions and method', styles.heading)
    pages.skip(3)
    for (const note of notes) pages.bullet(note, styles.small)
  }
  return page
}
