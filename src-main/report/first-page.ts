/** Draws the page for a reader who will read no other: the story, and a line for each other study. Lengths are in points. */
import { sum } from 'simple-statistics'
import { formatCell } from '@shared/presentation'
import { sentences } from '@shared/wording'
import { chartFrameHeight, drawCharts, minPlotHeight } from './draw-chart'
import { drawFigures } from './draw-figures'
import { colours, styles, type Pages, type Style } from './pages'
import type { Section } from './sections'
import type { Story, StoryPart } from './story'

interface TitleBlock {
  title: string
  subtitle: string
  notes: string
}

interface FirstPage {
  titleBlock: TitleBlock
  story: Story | null
  /** The sections that the story does not tell of, the most important first. */
  others: Section[]
  /** How many of those go before the chart when the page cannot hold both. */
  leading: number
  /** Small print at the foot of the page. */
  footnotes: string[]
}

/** A place that names an item's section; its page number is written in once that is known. */
export interface Reference {
  itemId: number
  y: number
}

/** A heading in the left column, with its text beside it. */
interface Row {
  heading: string
  lines: { text: string; style: Style; isPoint?: boolean }[]
  itemId?: number
}

/** The width of the left column. */
const headingWidth = 98
const rowGap = 8
const pointIndent = 9
const maxPlotHeight = 200
/** The height kept for the line that counts the studies without a row. */
const countHeight = 16
/** The height of the title above the other studies. */
const othersTitleHeight = 22

const text: Style = { ...styles.body, size: 9, lineGap: 1.5 }
const heading: Style = { ...styles.heading, size: 9 }
const legend =
  'Measured: counted in the log. Learned: computed from the server that was learned from the log. Assumed: rests on a given value or a default, which nothing checks.'

const titleStyle = (title: string): Style => ({ ...styles.title, size: title.length > 80 ? 12 : styles.title.size })

/** Longer notes get a section of their own, so that they cannot crowd out the story. */
export const notesFitFirstPage = (pages: Pages, notes: string): boolean => pages.heightOf(notes, styles.body) <= 60

function drawTitleBlock(pages: Pages, { title, subtitle, notes }: TitleBlock): void {
  const { doc, left, width } = pages
  pages.use(titleStyle(title)).text(title, left, doc.y, { width, height: 80, ellipsis: true })
  pages.skip(2)
  pages.use(styles.small).text(subtitle, left, doc.y, { width, height: 24, ellipsis: true })
  pages.skip(6)
  pages.rule(doc.y, colours.accent, 1.5)
  pages.skip(10)
  if (notes) {
    pages.paragraph(notes, { ...styles.body, colour: colours.soft })
    pages.skip(8)
  }
}

/** `depth` is how many of its sentences are kept. */
function partRow({ heading, sentences: all, isList, warning, itemId }: StoryPart, depth: number): Row {
  const kept = all.slice(0, depth)
  const lines: Row['lines'] = isList
    ? kept.map((each) => ({ text: each, style: text, isPoint: true }))
    : [{ text: kept.join(' '), style: text }]
  if (warning) lines.push({ text: `Warning: ${warning}`, style: { ...text, colour: colours.caution } })
  return { heading, lines, itemId }
}

function studyRow({ title, headline = '', figures = [], warnings, restsOn, itemId }: Section): Row {
  const values = figures.map(({ label, value, basis }) => `${label}: ${formatCell(value)} (${basis})`).join(' · ')
  const caution = sentences(
    restsOn,
    warnings.length > 0 && `See its ${warnings.length > 1 ? 'warnings' : 'warning'}.`,
  ).join(' ')
  const lines = [
    { text: headline, style: text },
    { text: values, style: styles.small },
    { text: caution, style: { ...styles.small, colour: colours.caution } },
  ]
  return { heading: title, lines: lines.filter((line) => line.text), itemId }
}

const lineWidth = (pages: Pages, isPoint = false): number => pages.width - headingWidth - (isPoint ? pointIndent : 0)

/** A heading gets two lines at most. */
const headingHeight = (pages: Pages, row: Row): number =>
  Math.min(24, pages.heightOf(row.heading, heading, headingWidth - 8))

function rowHeight(pages: Pages, row: Row): number {
  const lines = sum(row.lines.map((line) => pages.heightOf(line.text, line.style, lineWidth(pages, line.isPoint)) + 1))
  return rowGap + Math.max(lines, headingHeight(pages, row) + (row.itemId ? 10 : 0))
}

function drawRow(pages: Pages, row: Row): Reference[] {
  const { doc, left } = pages
  const bottom = doc.y + rowHeight(pages, row)
  pages.rule(doc.y + 2)
  const top = doc.y + rowGap - 1
  pages
    .use(heading)
    .text(row.heading, left, top, { width: headingWidth - 8, height: 24, ellipsis: true, lineGap: heading.lineGap })
  doc.y = top
  for (const { text: words, style, isPoint } of row.lines) {
    const width = lineWidth(pages, isPoint)
    if (isPoint) doc.circle(left + headingWidth + 2, doc.y + 0.62 * style.size, 1.3).fill(style.colour)
    // A height keeps pdfkit from starting a page, whatever is left of this one.
    const box = { width, height: Math.max(style.size, pages.spaceLeft), ellipsis: true, lineGap: style.lineGap }
    pages.use(style).text(words, left + pages.width - width, doc.y, box)
    doc.y += 1
  }
  doc.y = bottom
  return row.itemId ? [{ itemId: row.itemId, y: top + headingHeight(pages, row) }] : []
}

/** The parts with as many of their sentences as fit in `space`. They give up all but two to keep `wanted` of it free. */
function partRows(pages: Pages, parts: StoryPart[], space: number, wanted: number): Row[] {
  for (let depth = 4; ; depth--) {
    const rows = parts.map((part) => partRow(part, depth))
    const spare = space - sum(rows.map((row) => rowHeight(pages, row)))
    if (depth === 1 || spare >= (depth === 2 ? countHeight : wanted)) return rows
  }
}

/** The height of the first `count` of the other studies' rows, with their title and the count of the rest. */
const othersHeight = (heights: number[], count: number): number =>
  (count > 0 ? othersTitleHeight + sum(heights.slice(0, count)) : 0) + (count < heights.length ? countHeight : 0)

function drawOthers(pages: Pages, rows: Row[], count: number, title: string): Reference[] {
  const { doc } = pages
  if (count > 0) {
    const top = doc.y
    pages.use({ ...styles.heading, colour: colours.accent }).text(title, pages.left, top + 9, { lineBreak: false })
    doc.y = top + othersTitleHeight
  }
  const references = rows.slice(0, count).flatMap((row) => drawRow(pages, row))
  const more = rows.length - count
  if (more > 0) {
    const line = `${more} more ${more > 1 ? 'results are' : 'result is'} on the following pages, or left to the appendix.`
    pages.use(styles.small).text(line, pages.left, doc.y + 5, { lineBreak: false })
  }
  return references
}

export function drawFirstPage(
  pages: Pages,
  { titleBlock, story, others, leading, footnotes }: FirstPage,
): { references: Reference[]; hasChart: boolean } {
  const { doc } = pages
  drawTitleBlock(pages, titleBlock)
  const foot = sentences(story?.inputs, [legend, ...footnotes].join(' ')).join('\n')
  const footHeight = Math.min(66, pages.heightOf(foot, styles.fine)) + 6
  const space = (): number => pages.spaceLeft - footHeight
  const rows = others.map(studyRow)
  const heights = rows.map((row) => rowHeight(pages, row))
  const references: Reference[] = []
  let hasChart = false
  if (story) {
    pages.paragraph(story.verdict, styles.verdict)
    drawFigures(pages, story.figures)
    const parts = partRows(pages, story.parts, space(), othersHeight(heights, leading))
    references.push(...parts.flatMap((row) => drawRow(pages, row)))
    const chart = story.chart?.chart
    const plot = chart ? space() - chartFrameHeight(pages, [chart]) - othersHeight(heights, leading) : 0
    hasChart = plot >= minPlotHeight
    // With studies still to list, the chart takes no more than it needs.
    if (chart && hasChart)
      drawCharts(pages, [chart], leading < rows.length ? minPlotHeight : Math.min(maxPlotHeight, plot))
  }
  let count = rows.length
  while (count > 0 && othersHeight(heights, count) > space()) count--
  references.push(...drawOthers(pages, rows, count, story ? 'Other studies' : 'Findings'))
  const box = { width: pages.width, height: footHeight - 4, ellipsis: true, lineGap: styles.fine.lineGap }
  pages.use(styles.fine).text(foot, pages.left, doc.page.maxY() - footHeight + 6, box)
  return { references, hasChart }
}
