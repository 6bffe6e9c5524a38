/** Finds the delimiter, the header and the first rows of delimited text. */
import { shareOf } from '../format'
import { timestampKind } from '../values/dates'
import { hasOwnUnit, isNumeric } from '../values/numbers'
import type { Table } from './table'
import { isComment, isEmptyRow, splitLine, type Split } from './split-line'

export interface DelimitedTable extends Table {
  delimiter: string
  /** Whether a quote mark inside an unquoted field is an error. Not so in files that do not quote at all. */
  strict: boolean
  /** The share of the lines that have the table's number of fields. */
  fit: number
  /** How many lines of the head come before the first row: titles and the header. */
  preamble: number
}

const isValue = (text: string): boolean => isNumeric(text) || hasOwnUnit(text) || timestampKind(text) !== null

function modeOf(values: number[]): number {
  const counts = new Map<number, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].reduce((best, each) => (each[1] >= best[1] ? each : best), [1, 0])[0]
}

const maxLinesJoined = 200

/** Each line's fields. A row that runs over several lines stands at its first, and leaves the others empty. */
function rowsOf(head: string[], delimiter: string, strict: boolean): Split[] {
  const rows = head.map((line) => splitLine(line, delimiter, strict))
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] !== 'open') continue
    let [joined, last]: [Split, number] = ['open', k]
    while (joined === 'open' && ++last < Math.min(head.length, k + maxLinesJoined))
      if (head[last].includes('"')) joined = splitLine(head.slice(k, last + 1).join('\n'), delimiter, true)
    if (Array.isArray(joined)) rows.fill([], k + 1, last + 1)[k] = joined
  }
  return rows
}

function tableWith(head: string[], delimiter: string): DelimitedTable {
  const strictly = rowsOf(head, delimiter, true)
  const strict = delimiter !== '\t' && shareOf(strictly, (row) => row === 'stray') < 0.2
  const rows = (strict ? strictly : rowsOf(head, delimiter, false)).map((row) => (Array.isArray(row) ? row : []))
  const isData = (k: number): boolean => !isComment(head[k]) && rows[k].some(isValue)
  const filled = (k: number): number => rows[k].filter(Boolean).length
  const data = [...rows.keys()].filter(isData)
  const width = modeOf(data.map((k) => rows[k].length))
  // A title may hold a date too, but fills fewer cells than the rows under it and is followed by the header.
  const isHeader = (k: number): boolean => !rows[k].some(isValue) && filled(k) >= Math.max(1, 0.6 * width)
  const typicalFilled = modeOf(data.map(filled))
  const isFull = (k: number): boolean => rows[k].length === width && filled(k) >= Math.min(typicalFilled, 0.6 * width)
  const first = data.find((k) => isFull(k) && !(k < 10 && k + 1 < rows.length && isHeader(k + 1) && isLone(k))) ?? 0
  function isLone(k: number): boolean {
    return !data.some((other) => other < k) && !rows.slice(0, k).some((_, above) => isHeader(above))
  }
  const header = [...rows.keys()].slice(0, first).filter(isHeader)
  // Of a header with a row of units under it, the fuller and then the earlier is taken, unless it is a comment.
  const rank = (k: number): number => Math.min(filled(k), width) - (rows[k].length > width + 1 ? width : 0)
  const best = header.reduce((a, b) => (rank(b) > rank(a) || width === 1 || isComment(head[a]) ? b : a), header[0])
  const isUnits = (k: number): boolean => header.length > 0 && rows[k]?.length === width && !rows[k].some(isValue)
  const afterHeader = (header.at(-1) ?? -1) + 1
  const cells = header.length > 0 ? rows[best] : []
  const sample = data.filter((k) => k >= first && rows[k].length === width).map((k) => rows[k])
  return {
    names: Array.from({ length: width }, (_, c) => cells[c]?.replace(/^#\s*/, '') || `column ${c + 1}`),
    named: header.length > 0,
    sample,
    semicolons: delimiter === ';',
    delimiter,
    strict,
    fit: sample.length / Math.max(1, rows.filter((row, k) => k >= first && !isEmptyRow(row)).length),
    preamble: afterHeader + (isUnits(afterHeader) ? 1 : 0),
  }
}

/** Whether the delimiter is part of a timestamp: the space in "2024-03-14 10:00", or the comma in "10:00:07,250". */
function splitsTimestamp({ delimiter, sample, named }: DelimitedTable): boolean {
  if (delimiter === ' ') return shareOf(sample, (row) => timestampKind(row.join(' ')) === 'both') > 0.5
  const isFraction = ([first, next]: string[]): boolean =>
    /:\d\d:\d\d$/.test(first) && /^(\d{3}){1,3}(?![\d.])/.test(next)
  const onMinutes = sample.every(([first]) => first.endsWith(':00'))
  return delimiter === ',' && !named && !onMinutes && sample.every(isFraction)
}

const found = new WeakMap<string[], DelimitedTable>()

/** Finds the table in a file's first lines. Tabs and semicolons are preferred to commas, which may be decimal marks. */
export function findTable(head: string[]): DelimitedTable {
  const known = found.get(head)
  if (known) return known
  const few = head.slice(0, 60)
  const fitWith = (delimiter: string): number => {
    if (shareOf(few, (line) => line.trim().includes(delimiter)) < 0.3) return 0
    const table = tableWith(few, delimiter)
    return table.names.length > 1 && !splitsTimestamp(table) ? table.fit : 0
  }
  const candidates = ['\t', ';', ',', '|', ' ']
  const fits = candidates.map(fitWith)
  const bestFit = Math.max(...fits.slice(0, -1)) >= 0.5 ? Math.max(...fits.slice(0, -1)) : Math.max(...fits)
  const table = tableWith(head, bestFit > 0 ? candidates[fits.findIndex((each) => each >= 0.9 * bestFit)] : '\t')
  found.set(head, table)
  return table
}
