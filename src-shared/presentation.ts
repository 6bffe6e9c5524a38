/** How a result is shown. The window, the terminal, the PDF and the CSV export all draw from this one form. */
import type { Chart } from './charts/chart'
import { formatValue, type Unit } from './units'

/** A bare number takes its column's unit; null is a quantity that does not exist. */
export type Cell = string | number | null | { value: number | null; unit: Unit }

export interface Table {
  title: string
  caption?: string
  columns: { label: string; unit?: Unit }[]
  rows: Cell[][]
  /** For each row, the number of the project's item that its first cell links to, or 0. */
  rowItems?: number[]
  /** The same table without text from the log, to write to a file in this one's place. */
  forFiles?: Table
}

/** Where a number comes from: the log, the server learned from the log, or the user or a default. */
export type Basis = 'measured' | 'learned' | 'assumed'

export const basisMeanings: Record<Basis, string> = {
  measured: 'Counted in the log.',
  learned: 'Computed from what was learned from the log.',
  assumed: 'Rests on a value that you gave, or on a default; nothing in the log checks it.',
}

/** A figure of the answer, shown large under the headline. */
export interface KeyFigure {
  label: string
  value: Cell
  /** A few words under the value, such as its range. */
  detail?: string
  basis: Basis
}

export interface Presentation {
  /** The answer in plain sentences. The first is the headline; the rest are its reasons, and are folded. */
  findings: string[]
  figures?: KeyFigure[]
  warnings: string[]
  /** The line that says what the answer was computed from. `present` adds it. */
  inputs?: string
  /** The first is the main chart; the rest are folded. */
  charts: Chart[]
  tables: Table[]
  /** How many of the first tables are part of the answer, and so never folded. See `mainTableCount`. */
  mainTables?: number
  /** Assumptions and method. */
  notes: string[]
}

export const emptyPresentation = (): Presentation => ({ findings: [], warnings: [], charts: [], tables: [], notes: [] })

/** How many tables are shown unfolded. By default the first stands in for the main chart where none is drawn. */
export const mainTableCount = ({ mainTables }: Presentation, hasChart: boolean): number =>
  mainTables ?? (hasChart ? 0 : 1)

export function formatCell(cell: Cell, unit?: Unit): string {
  if (typeof cell === 'string') return cell
  return cell !== null && typeof cell === 'object' ? formatValue(cell.value, cell.unit) : formatValue(cell, unit)
}

/** A table of named quantities, one a row. */
export function factsTable(
  title: string,
  facts: (readonly [label: string, value: string | number | null, unit?: Unit])[],
): Table {
  return {
    title,
    columns: [{ label: 'Quantity' }, { label: 'Value' }],
    rows: facts.map(([label, value, unit = 'number']) => [label, typeof value === 'string' ? value : { value, unit }]),
  }
}
