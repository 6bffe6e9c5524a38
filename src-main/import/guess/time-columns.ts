/** Of a table's columns of timestamps, finds the one that holds the start of a request and the one that holds its end. */
import { shareOf, type Reading } from '../format'
import { valuesOf, type Assignment, type Table } from '../tables/table'
import { timestampKind } from '../values/dates'
import { isNumeric, wordsOf } from '../values/numbers'
import { epochUnit, medianOf } from '../values/timestamps'
import { sampleTimes } from './sample-values'

export const namesStart = (name: string): boolean =>
  /\b(start|begin|began|arriv|submit|sent|send|enqueue|received? (at|time)\b|request (time|at|ts|date)|requested)/.test(
    wordsOf(name),
  )
export const namesEnd = (name: string): boolean =>
  /\b(end(ed|time|ts)?\b|finish|complet|stop|done|respon(ded|se (time|at|ts))|logged at)/.test(wordsOf(name))
/** When a collector took the line in, which says nothing of the request. */
const namesIngestion = (name: string): boolean =>
  /\b(ingest|observed|index ?time|inserted|receive timestamp|logged at)/.test(wordsOf(name))

/** Two timestamps that lie further apart than this many seconds are not of one request. */
const maxSpread = 86_400

/** Corrects `at.time`, and sets `at.end`, unless `settled` has them. Returns a later timestamp that has no role. */
export function guessTimeColumns(
  table: Table,
  at: Assignment,
  settled: Set<string>,
  reading: Reading,
): number | undefined {
  const { time: first, date } = at
  if (first === undefined) return undefined
  const { names } = table
  const kindOf = (text: string): string | null =>
    isNumeric(text) ? (epochUnit(Number(text)) ?? 'offset') : timestampKind(text)
  const clockKind = kindOf(valuesOf(table, first)[0] ?? '')
  const isTimestamp = (column: number): boolean =>
    shareOf(valuesOf(table, column).slice(0, 50), (text) => {
      const kind = kindOf(text)
      if (clockKind === 'offset')
        return (
          kind === 'offset' &&
          (namesStart(names[column]) || /\b(end|finish|complet|stop|done)/.test(wordsOf(names[column])))
        )
      return clockKind === 'time' ? kind === 'time' : kind !== null && !['offset', 'time', 'day'].includes(kind)
    }) > 0.7
  const others = [...names.keys()].filter((column) => !Object.values(at).includes(column) && isTimestamp(column))
  if (others.length === 0) return undefined
  const base = sampleTimes(table, first, reading, date)
  const clocks = [first, ...others.slice(0, 8)].flatMap((column) => {
    const lags = sampleTimes(table, column, reading, date).map((time, row) => time - base[row])
    const known = lags.filter((lag) => !Number.isNaN(lag))
    return Math.abs(medianOf(known)) < maxSpread
      ? [{ column, lags, lag: medianOf(known), share: known.length / lags.length }]
      : []
  })
  const named = clocks.filter(({ column }) => namesStart(names[column]) && !namesIngestion(names[column]))
  const earliest = named
    .filter(({ share }) => share > 0.9)
    .sort((a, b) => a.lag - b.lag)
    .at(0)
  const replacement = namesIngestion(names[first]) ? (earliest ?? clocks.find(({ lag }) => lag < 0)) : earliest
  // A start in whole seconds beside a finer timestamp may seem the earlier by its rounding alone.
  if (!settled.has('time') && replacement && replacement.lag < 0) at.time = replacement.column
  const start = clocks.find(({ column }) => column === at.time)
  if (!start || settled.has('end') || namesEnd(names[start.column])) return undefined
  const later = clocks.filter(({ column, lags }) => {
    const spans = lags.map((lag, row) => lag - start.lags[row]).filter((span) => !Number.isNaN(span))
    const isAfter =
      shareOf(spans, (span) => span >= 0) > 0.9 &&
      new Set(spans.map((span) => span.toFixed(5))).size > Math.min(2, spans.length - 1)
    return column !== start.column && isAfter && !namesIngestion(names[column])
  })
  const end = later
    .filter(({ column }) => namesEnd(names[column]))
    .sort((a, b) => b.lag - a.lag)
    .at(0)
  if (end) at.end = end.column
  return end ? undefined : later.at(0)?.column
}
