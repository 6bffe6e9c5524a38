/**
 * Tables that break across pages under a repeated header, and split into parts when they are wider than the page.
 * Lengths are in points.
 */
import { sum } from 'simple-statistics'
import { formatCell, type Table } from '@shared/presentation'
import { colours, styles, type Pages, type Style } from './pages'

const padding = { x: 4, y: 2.5 }
/** A word longer than this is broken, so that one long name cannot push the other columns off the page. */
const maxWordWidth = 125
/** The minimum width of a column of wrapped text. */
const minTextWidth = 95
/** The maximum extra width given to a column; more would make the rows of a narrow table hard to follow. */
const maxSpareWidth = 55

interface Column {
  label: string
  cells: string[]
  align: 'left' | 'right'
  /** Extra left padding for a text column that follows a right-aligned numeric one. */
  indent: number
  /** The width at which no cell wraps. */
  natural: number
  /** The smallest width at which the column is still readable. */
  minWidth: number
}

function columnsOf(pages: Pages, { columns, rows }: Table): Column[] {
  const widest = (texts: string[], style: Style): number =>
    texts
      .flatMap((text) => text.split(/(?<=\n)/))
      .reduce((max, line) => Math.max(max, pages.use(style).widthOfString(line)), 0) +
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
      minWidth: indent + Math.max(Math.min(word, maxWordWidth), Math.min(unwrapped, minTextWidth)),
    }
  })
}

/** Splits the columns evenly into the fewest parts that each fit the page. Every part repeats the first column. */
function partsOf([first, ...rest]: Column[], width: number): Column[][] {
  for (let count = 1; ; count++) {
    const size = Math.ceil(rest.length / count)
    const parts = Array.from({ length: count }, (_, k) => [first, ...rest.slice(k * size, (k + 1) * size)])
    if (size <= 1 || parts.every((part) => sum(part.map(({ minWidth }) => minWidth)) <= width))
      return parts.filter((part, k) => k === 0 || part.length > 1)
  }
}

/** Spare width goes first to the columns that would wrap, smallest shortfall first; what is left is shared by all. */
function widthsOf(columns: Column[], width: number): number[] {
  const widths = columns.map(({ minWidth }) => minWidth)
  const shortfalls = columns
    .map(({ natural, minWidth }, j) => ({ j, more: Math.max(0, natural - minWidth) }))
    .sort((a, b) => a.more - b.more)
  shortfalls.forEach(
    ({ j, more }, done) => (widths[j] += Math.min(more, (width - sum(widths)) / (shortfalls.length - done))),
  )
  const spare = Math.min(maxSpareWidth, (width - sum(widths)) / columns.length)
  return widths.map((own) => own + spare)
}

/** One page-wide part of a table, with its sizes. */
interface Part {
  title: string
  columns: Column[]
  widths: number[]
  rows: string[][]
  headHeight: number
  heights: number[]
  /** The height of `count` rows from the `i`th on, with the caption if they are the last. */
  heightFrom: (i: number, count: number) => number
  /** The height that must be free on the page for it to start there. */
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
  pages.ensureSpace(opening)
  pages.skip(12)
  drawHead(title)
  rows.forEach((row, i) => {
    // The last three rows and the caption stay together.
    const needed = i === rows.length - 3 ? Math.min(heightFrom(i, 3), heights[i] + 100) : heights[i]
    if (i > 0 && needed > pages.spaceLeft) {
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

/** The height that must be free on a page for the table to start there. */
export const openingHeight = (pages: Pages, table: Table): number => measuredParts(pages, table).at(0)?.opening ?? 0

export function drawTable(pages: Pages, table: Table): void {
  for (const part of measuredParts(pages, table)) drawPart(pages, part)
  if (table.caption) pages.paragraph(table.caption, styles.small)
}
