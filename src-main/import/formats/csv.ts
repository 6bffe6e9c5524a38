/** Any delimited table with a column of times, interarrival times or counts. */
import { namesColumnsByPlace, shareOf, type TextFormat } from '../format'
import { isQuantity } from '../guess/duration-fields'
import { bindTable } from '../tables/bind'
import { delimitedReader } from '../tables/delimited'
import { findTable, type DelimitedTable } from '../tables/find-table'
import { rises } from '../tables/guess-roles'
import { valuesOf } from '../tables/table'
import { splitLine } from '../tables/split-line'
import { timestampKind } from '../values/dates'
import { isAbsent } from '../values/numbers'
import { timeIn } from '../values/time-shapes'

const isValue = (cell: string): boolean => isQuantity(cell) || isAbsent(cell) || timestampKind(cell) !== null

/** Whether a cell is a piece of a log's line with fields of its own: a time, a duration or several numbers. */
const holdsFields = (cell: string): boolean =>
  cell.includes(' ') &&
  !isValue(cell) &&
  (timeIn(cell.slice(0, 200)) !== undefined ||
    /\d ?[mµ]s\b/.test(cell) ||
    (cell.match(/(?<=^|[\s"])\d[\d.]{0,20}(?=$|[\s"])/g) ?? []).length >= 3)

/** Lines of text may all have as many spaces, commas or bars. They are a table if a header or their cells show it. */
function isText({ delimiter, names, named, sample }: DelimitedTable): boolean {
  const rows = sample.slice(0, 30)
  if (delimiter !== ' ')
    return (!named || names.some(holdsFields)) && shareOf(rows, (row) => row.some(holdsFields)) > 0.5
  const hasWholeHeader =
    named && names.every((name) => !/^column \d+$/.test(name) && /^[\p{L}_@%#]/u.test(name) && !name.endsWith(':'))
  return !hasWholeHeader && shareOf(rows, (row) => row.every(isValue)) < 0.5
}

export const csv: TextFormat = {
  id: 'csv',
  score(head, settings) {
    const table = findTable(head)
    if (table.fit < 0.2) return 0
    if (!isText(table) || namesColumnsByPlace(settings))
      return table.named ? Math.max(0.31, 0.5 * table.fit) : 0.5 * table.fit
    // Only a table can have times that are small numbers.
    return table.fit > 0.9 &&
      table.names.some((_, column) => rises(valuesOf(table, column))) &&
      !head.slice(0, 30).some((line) => timeIn(line))
      ? 0.1
      : 0
  },
  open(head, reading) {
    const table = findTable(head)
    const isRow = (cells: unknown): cells is string[] => Array.isArray(cells) && cells.length === table.names.length
    const later = reading.later.flat().map((line) => splitLine(line, table.delimiter, table.strict))
    const sample = [
      ...table.sample,
      ...later.filter(isRow).filter((cells) => cells.some(isQuantity) || cells.some(timestampKind)),
    ]
    return delimitedReader(table, bindTable({ ...table, sample }, reading), reading)
  },
}
