/** Tables and charts as CSV (RFC 4180): numbers in full and in base units, and text that no spreadsheet will run. */
import { stringify } from 'csv-stringify/browser/esm/sync'
import type { Axis, Chart } from './charts/chart'
import type { Cell, Table } from './presentation'
import type { Unit } from './units'

type Field = string | number | null

const baseUnits: Partial<Record<Unit, string>> = {
  seconds: 's',
  bytes: 'bytes',
  rate: '1/s',
  percent: 'fraction',
  'signed-percent': 'fraction',
}

/**
 * A spreadsheet may trim a cell, or split it at a semicolon or tab, before it looks for a formula. So a formula's
 * first character gets an apostrophe in all those places, where csv-stringify's own guard covers only the start.
 */
const escapeFormulas = (text: string): string => text.replace(/(^|[;\t\r\n])([\s"]*[=+\-@＝＋－＠])/g, "$1'$2")

export function rowsCsv(rows: Field[][]): string {
  const safe = (field: Field): Field =>
    typeof field === 'string' ? escapeFormulas(field) : Number.isFinite(field) ? field : null
  return stringify(
    rows.map((row) => row.map(safe)),
    { record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ },
  )
}

const heading = ({ label, unit }: { label: string; unit?: Unit }): string =>
  unit && baseUnits[unit] ? `${label} (${baseUnits[unit]})` : label

const hasOwnUnit = (cell: Cell | undefined): cell is Extract<Cell, object> => typeof cell === 'object' && cell !== null

/** A column whose cells carry their own units is followed by a column that names them. */
export function tableCsv({ columns, rows }: Table): string {
  const mixed = columns.map((_, j) => rows.some((row) => hasOwnUnit(row[j])))
  const fields = (cell: Cell, j: number): Field[] => {
    const { value, unit } = hasOwnUnit(cell) ? cell : { value: cell, unit: columns[j].unit }
    return mixed[j] ? [value, (typeof value === 'number' && unit && baseUnits[unit]) || null] : [value]
  }
  return rowsCsv([
    columns.flatMap((column, j) => (mixed[j] ? [column.label, `${column.label} unit`] : [heading(column)])),
    ...rows.map((row) => row.flatMap(fields)),
  ])
}

/** One row for each point, because the series of a chart need not share their x values. */
export function chartCsv({ x, y, series, bands = [], heat }: Chart): string {
  const title = (axis: Axis): string =>
    axis.categories ? axis.label : heading(axis.clock ? { ...axis, label: `Time from ${axis.clock.start}` } : axis)
  if (heat) {
    const edges = [x, y].flatMap((axis) => [`${title(axis)}, from`, `${title(axis)}, to`])
    return rowsCsv([[...edges, heat.name], ...heat.cells.map((cell) => [...cell])])
  }
  const on = ({ categories }: Axis, value: number | null): Field =>
    value === null ? null : (categories?.[value] ?? value)
  const row = (name: string, at: number, value: number | null): Field[] => [name, on(x, at), on(y, value)]
  return rowsCsv([
    ['Series', title(x), title(y)],
    ...series.flatMap(({ name, points }) => points.map(([at, value]) => row(name, at, value))),
    ...bands.flatMap(({ name, points }) => [
      ...points.map(([at, low]) => row(`${name}, low`, at, low)),
      ...points.map(([at, , high]) => row(`${name}, high`, at, high)),
    ]),
  ])
}
