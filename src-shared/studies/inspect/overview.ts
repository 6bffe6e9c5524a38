/** An overview as the terminal and the report show it. The window arranges the same parts itself. */
import type { EndpointNames } from '../../endpoint-names'
import type { Overview } from '../../overview'
import type { Cell, Presentation, Table } from '../../presentation'
import { formatCount } from '../../units'
import { sentences } from '../../wording'
import { overviewCharts } from './overview-charts'
import { groupTables, slowPeriodsTable } from './overview-tables'
import { apartSentence, overviewFigures, overviewFindings, overviewHeadline } from './overview-wording'

/** A longer table is shown cut to this many rows, and whole among the details. */
const maxRows = 10
/** The same for the characters of a row's name, which loses its middle. */
const maxName = 48

const isLong = (name: Cell): name is string => typeof name === 'string' && name.length > maxName
const shortened = (name: Cell): Cell => (isLong(name) ? `${name.slice(0, 16)}…${name.slice(17 - maxName)}` : name)

const cut = ({ title, columns, rows }: Table): Table => ({
  title,
  columns,
  rows: rows.slice(0, maxRows).map(([name, ...cells]) => [shortened(name), ...cells]),
  caption: rows.length > maxRows ? `The first ${maxRows} of ${formatCount(rows.length)}.` : undefined,
})

export function presentOverview(result: Overview, names?: EndpointNames): Presentation {
  const apart = apartSentence(result)
  const slow = slowPeriodsTable(result, names)
  const groups = groupTables(result, names).filter(({ rows }) => rows.length > 1)
  const main = [...(slow.rows.length > 0 ? [slow] : []), ...groups]
  const whole = main
    .filter(({ rows }) => rows.length > maxRows || rows.some(([name]) => isLong(name)))
    .map(({ title, columns, rows }) => ({ title: `All ${title.toLowerCase()}`, columns, rows }))
  return {
    findings: sentences(overviewHeadline(result), !apart?.matters && apart?.text, ...overviewFindings(result, names)),
    figures: overviewFigures(result),
    warnings: sentences(apart?.matters && apart.text),
    charts: overviewCharts(result),
    tables: [...main.map(cut), ...whole],
    mainTables: main.length,
    notes: sentences(
      result.measured &&
        'The latency is that of every request with a duration, and its percentiles are exact. An error is a status of 500 or more, or none.',
    ),
  }
}
