/** Tables that break across pages under a repeated head, and split into parts when they are wider than the page. */
import { sum } from 'simple-statistics'
import { formatCell, type Table } from '@shared/presentation'
import { colours, styles, type Pages, type Style } from './pages'

const padding = { x: 4, y: 2.5 }
/** A word longer than this is broken, so that one long name cannot push the other columns off the page. */
const longestWord = 125
/** Prose is not squeezed narrower than this. */
const narrowestProse = 95
/** A few columns are not spread over the page, or the eye would lose its row between them. */
const widestSpare = 55

interface Column {
  label: string
  cells: string[]
  align: 'left' | 'right'
  /** Keeps words clear of the figures that end just before them. */
  indent: number
  /** The width at which no cell wraps, and the least at which the column still reads. */
  natural: number
  least: number
}

function columnsOf(pages: Pages, { columns, rows }: Table): Column[] {
  const widest = (texts: string[], style: Style): number =>
    texts
      .flatMap((text) => text.split(/(?<=\n)/))
      .reduce((most, line) => Math.max(most, pages.use(style).widthOfString(line)), 0) +
    2 * padding.x +
    1
  const words = (texts: string[]): string[] => texts.flatMap((text) => text.split(/(?<=\s)/))
  return columns.map(({ label, unit }, j) => {
    const cells = rows.map((row) => formatCell(row[j] ?? null, unit))
    const unwrapped = widest(cells, styles.cell)
    const word = Math.max(widest(words([label]), styles.column), widest(words(cells), styles.cell))
    const indent = !unit && columns[j - 1]?.unit ? 10 : 0
    return {
      label,
      indent,
      cells,
      align: unit ? 'right' : 'left',
      natural: indent + Math.max(unwrapped, widest([label], styles.column)),
      least: indent + Math.max(Math.min(word, longestWord), Math.min(unwrapped, narrowestProse)),
    }
  })
}

/** The fewest runs of columns that each fit the page, evened out. Every run opens with the first column. */
function partsOf([first, ...rest]: Column[], width: number): Column[][] {
  for (let count = 1; ; count++) {
    const size = Math.ceil(rest.length / count)
    const parts = Array.from({ length: count }, (_, k) => [first, ...rest.slice(k * size, (k + 1) * size)])
    if (size <= 1 || parts.every((part) => sum(part.map(({ least }) => least)) <= width))
      return parts.filter((part, k) => k === 0 || part.length > 1)
  }
}

/** Spare width goes to the columns that would wrap, the least needy first; what is left is shared by all. */
function widthsOf(columns: Column[], width: number): number[] {
  const widths = columns.map(({ least }) => least)
  const wants = columns
    .map(({ natural, least }, j) => ({ j, more: Math.max(0, natural - least) }))
    .sort((a, b) => a.more - b.more)
  wants.forEach(({ j, more }, done) => (widths[j] += Math.min(more, (width - sum(widths)) / (wants.length - done))))
  const spare = Math.min(widestSpare, (width - sum(widths)) / columns.length)
  return widths.map((own) => own + spare)
}

/** A run of columns, measured. */
interface Part {
  title: string
  columns: Column[]
  widths: number[]
  rows: string[][]
  headHeight: number
  heights: number[]
  /** The height of `count` rows from the `i`th on, with the caption if they are the last. */
  heightFrom: (i: number, count: number) => number
  /** The room that it needs before it may begin. */
  opening: number
}

const textWidth = (column: Column, width: number): number => width - 2 * padding.x - column.indent

function measured(pages: Pages, title: string, columns: Column[], captionHeight: number): Part {
  const widths = widthsOf(columns, pages.width)
  const rowHeight = (texts: string[], style: Style): number => {
    const tallest = Math.max(...texts.map((text, j) => pages.heightOf(text, style, textWidth(columns[j], widths[j]))))
    return Math.min(pages.height / 2, tallest) + 2 * padding.y
  }
  const headHeight = rowHeight(
    columns.map(({ label }) => label),
    styles.column,
  )
  const rows = columns[0].cells.map((_, i) => columns.map(({ cells }) => cells[i]))
  const heights = rows.map((row) => rowHeight(row, styles.cell))
  const heightFrom = (i: number, count: number): number =>
    sum(heights.slice(i, i + count)) + (i + count >= rows.length ? captionHeight : 0)
  // A short table stays whole. A long one begins with three rows, if they are of ordinary height.
  const whole = heightFrom(0, rows.length)
  const first = whole < pages.height / 3 ? whole : Math.min(heightFrom(0, 3), heights[0] + 100)
  const opening = 12 + pages.heightOf(title, styles.heading) + 3 + headHeight + first
  return { title, columns, widths, rows, headHeight, heights, heightFrom, opening }
}

function drawPart(
  pages: Pages,
  { title, columns, widths, rows, headHeight, heights, heightFrom, opening }: Part,
): void {
  const { doc } = pages
  const drawRow = (texts: string[], style: Style, height: number): void => {
    const top = doc.y
    texts.forEach((text, j) => {
      const { align, indent } = columns[j]
      const box = { width: textWidth(columns[j], widths[j]), height, ellipsis: true, align, lineGap: style.lineGap }
      pages.use(style).text(text, pages.left + sum(widths.slice(0, j)) + padding.x + indent, top + padding.y, box)
    })
    doc.y = top + height
  }
  const labels = columns.map(({ label }) => label)
  const drawHead = (heading: string): void => {
    pages.paragraph(heading, styles.heading)
    doc.y += 3
    drawRow(labels, styles.column, headHeight)
    pages.rule(doc.y, colours.muted)
  }
  pages.need(opening)
  pages.skip(12)
  drawHead(title)
  rows.forEach((row, i) => {
    // The last three rows and the caption stay together.
    const needed = i === rows.length - 3 ? Math.min(heightFrom(i, 3), heights[i] + 100) : heights[i]
    if (i > 0 && needed > pages.room) {
      doc.addPage()
      drawHead(`${title} (continued)`)
    }
    if (i % 2 === 1) doc.rect(pages.left, doc.y, pages.width, heights[i]).fill(colours.stripe)
    drawRow(row, styles.cell, heights[i])
  })
  pages.rule()
  doc.y += 4
}

function measuredParts(pages: Pages, table: Table): Part[] {
  const { title, caption, columns } = table
  if (columns.length === 0) return []
  return partsOf(columnsOf(pages, table), pages.width).map((part, k, { length }) => {
    const captionHeight = caption && k === length - 1 ? 4 + pages.heightOf(caption, styles.small) : 0
    return measured(pages, length > 1 ? `${title} (part ${k + 1} of ${length})` : title, part, captionHeight)
  })
}

/** The room that a table needs before it may begin. */
export const openingHeight = (pages: Pages, table: Table): number => measuredParts(pages, table).at(0)?.opening ?? 0

export function drawTable(pages: Pages, table: Table): void {
  for (const part of measuredParts(pages, table)) drawPart(pages, part)
  if (table.caption) pages.paragraph(table.caption, styles.small)
}
