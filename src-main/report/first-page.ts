/** The findings on one page, for a reader who will read no other. It is also the table of contents. */
import type { Chart } from '@shared/charts/chart'
import { counted } from '@shared/wording'
import { chartFrameHeight, drawCharts, minPlotHeight } from './draw-chart'
import { colours, styles, type Pages, type Style } from './pages'
import type { Section } from './sections'

export interface TitleBlock {
  title: string
  subtitle: string
  notes: string
}

/** A line that names a section; its page number is written in once that is known. */
export interface Reference {
  section: number
  y: number
}

interface Entry {
  section: number
  title: string
  /** Its findings, most important first, and then its warning and its inputs. Those marked `always` appear whenever the entry does. */
  lines: { text: string; style: Style; always: boolean }[]
  /** How many of its findings fit on the page. */
  shown: number
}

interface Figure {
  chart: Chart
  height: number
}

/** The maximum number of findings shown for one section. */
const maxFindings = 5
/** The width kept for a page number, in points. */
const pageNumberWidth = 50
/** The space above an entry, in points. */
const entryGap = 9
/** The height of a line of the contents, in points. */
const listedHeight = 12
/** The default height of the chart's plot, in points. */
const defaultPlotHeight = 170
/** The maximum height of that plot, in points. */
const maxPlotHeight = 220

const titleStyle = (title: string): Style => ({ ...styles.title, size: title.length > 80 ? 15 : styles.title.size })

/** Longer notes get a section of their own, so that they cannot crowd out the findings. */
export const notesFitFirstPage = (pages: Pages, notes: string): boolean => pages.heightOf(notes, styles.body) <= 90

function drawTitleBlock(pages: Pages, { title, subtitle, notes }: TitleBlock): void {
  const { doc, left, width } = pages
  pages.use(titleStyle(title)).text(title, left, doc.y, { width, height: 110, ellipsis: true })
  pages.skip(4)
  pages.use(styles.small).text(subtitle, left, doc.y, { width, height: 24, ellipsis: true })
  pages.skip(8)
  pages.rule(doc.y, colours.accent, 1.5)
  pages.skip(12)
  if (notes) {
    pages.paragraph(notes, { ...styles.body, colour: colours.soft })
    pages.skip(10)
  }
  pages.paragraph('Findings', styles.section)
}

/**
 * A section's entry. Its first warning is always included, so that no answer appears on this page without its caveat.
 */
function entryOf(
  { title, findings, warnings, inputs, essentials = 1 }: Section,
  section: number,
  isCrowded: boolean,
): Entry {
  const set = (style: Style): Style => (isCrowded ? { ...style, size: style.size - 1, lineGap: 1 } : style)
  const lines = findings
    .slice(0, maxFindings)
    .map((text, i) => ({ text, style: set(styles.body), always: i < essentials }))
  const others = warnings.length > 1 ? ` (${warnings.length - 1} more in its section.)` : ''
  if (warnings.length > 0)
    lines.push({ text: `Warning: ${warnings[0]}${others}`, style: set(styles.warning), always: true })
  if (inputs && !isCrowded) lines.push({ text: inputs, style: styles.small, always: true })
  return { section, title, lines, shown: 0 }
}

/** The lines that an entry shows at a given depth: that many findings, and always its essential ones and its warning. */
const linesOf = ({ lines }: Entry, depth: number): Entry['lines'] =>
  depth === 0 ? [] : lines.filter(({ always }, i) => i < depth || always)

function entryHeight(pages: Pages, entry: Entry, depth: number): number {
  if (depth === 0) return 0
  const heading = entryGap + pages.heightOf(entry.title, styles.heading, pages.width - pageNumberWidth) + 3
  return linesOf(entry, depth).reduce((sum, { text, style }) => sum + pages.bulletHeight(text, style), heading)
}

/** Adds one finding to each entry in turn, up to `depth`, while they fit in `space` points. Returns the space left. */
function allotFindings(pages: Pages, entries: Entry[], depth: number, space: number): number {
  for (let round = 1; round <= depth; round++) {
    for (const entry of entries.filter(({ shown }) => shown === round - 1)) {
      const more = entryHeight(pages, entry, round) - entryHeight(pages, entry, round - 1)
      if (more > space) continue
      space -= more
      entry.shown = round
    }
  }
  return space
}

function drawContents(pages: Pages, listed: Entry[]): Reference[] {
  const { doc, left, width } = pages
  if (listed.length === 0) return []
  pages.skip(entryGap)
  pages.paragraph('Also in this report', styles.heading)
  pages.skip(2)
  const fitting = Math.floor(pages.spaceLeft / listedHeight)
  const named = listed.length <= fitting ? listed : listed.slice(0, Math.max(0, fitting - 1))
  const line = (text: string): number => {
    const { y } = doc
    pages
      .use(styles.small)
      .text(text, left, y, { width: width - pageNumberWidth, height: listedHeight, ellipsis: true })
    doc.y = y + listedHeight
    return y
  }
  const references = named.map(({ section, title }) => ({ section, y: line(title) }))
  if (named.length < listed.length) line(`… and ${counted(listed.length - named.length, 'more section')}`)
  return references
}

/**
 * Shares out the page: every study's main finding first, then one chart, the other findings, and the models and traces.
 */
function planLayout(
  pages: Pages,
  sections: Section[],
  isCrowded = false,
): { entries: Entry[]; ranked: Entry[]; figure?: Figure } {
  const entries = sections.map((section, i) => entryOf(section, i, isCrowded))
  const rankOf = ({ section }: Entry): number => sections[section].prominence ?? Infinity
  const ranked = entries
    .filter((entry) => rankOf(entry) < Infinity && entry.lines.length > 0)
    .sort((a, b) => rankOf(a) - rankOf(b))
  const leading = ranked.filter((entry) => rankOf(entry) === rankOf(ranked[0]))
  const contentsHeight = 30 + listedHeight * Math.min(entries.length - leading.length, 8)
  const space = allotFindings(pages, leading, 1, pages.spaceLeft - contentsHeight)
  if (!isCrowded && leading.some(({ shown }) => shown === 0)) return planLayout(pages, sections, true)

  const chart = ranked.flatMap(({ section }) => sections[section].charts).at(0)
  const frame = chart ? chartFrameHeight(pages, [chart]) : Infinity
  const plot = Math.min(defaultPlotHeight, space - frame)
  const fits = chart && plot >= minPlotHeight
  const spare = allotFindings(
    pages,
    ranked,
    maxFindings,
    allotFindings(pages, leading, maxFindings, fits ? space - frame - plot : space),
  )
  return { entries, ranked, figure: fits ? { chart, height: Math.min(maxPlotHeight, plot + spare) } : undefined }
}

export function drawFirstPage(pages: Pages, titleBlock: TitleBlock, sections: Section[]): Reference[] {
  drawTitleBlock(pages, titleBlock)
  const { entries, ranked, figure } = planLayout(pages, sections)
  const references = ranked
    .filter(({ shown }) => shown > 0)
    .map((entry): Reference => {
      pages.skip(entryGap)
      const y = pages.doc.y + 1.5
      pages.paragraph(entry.title, styles.heading, pages.width - pageNumberWidth)
      pages.skip(3)
      for (const { text, style } of linesOf(entry, entry.shown)) pages.bullet(text, style)
      return { section: entry.section, y }
    })
  if (figure) drawCharts(pages, [figure.chart], figure.height)
  return [
    ...references,
    ...drawContents(
      pages,
      entries.filter(({ shown }) => shown === 0),
    ),
  ]
}
