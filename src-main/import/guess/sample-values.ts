/** Reads the values of a table's first rows for a guess, which must tell the user nothing and refuse nothing. */
import { Refusal } from '@shared/refusal'
import { sum } from '../../engine/linalg/vector'
import { RereadNeeded, Row, type Reading } from '../format'
import { valuesOf, type Table } from '../tables/table'
import { quantityReader } from '../values/numbers'
import { timestampReader, type TimestampStyle } from '../values/timestamps'
import { triesIn } from './duration-fields'

/** The same reading, whose messages go nowhere. */
export const silenced = (reading: Reading): Reading =>
  Object.create(reading, { warn: { value: () => undefined }, assume: { value: () => undefined } }) as Reading

/** What cannot be read yet is NaN. The reader proper says why, if it needs the column. */
function attempted(table: Table, read: () => number[]): number[] {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof RereadNeeded)) throw error
    return table.sample.map(() => NaN)
  }
}

/** Each row's timestamp in seconds on the log's clock, or NaN. */
export function sampleTimes(
  table: Table,
  column: number,
  reading: Reading,
  date?: number,
  style?: Partial<TimestampStyle>,
): number[] {
  const texts = table.sample.map((row) => (date === undefined ? (row[column] ?? '') : `${row[date]} ${row[column]}`))
  return attempted(table, () => {
    const own = { what: '', name: table.names[column], semicolons: table.semicolons, ...style }
    const timestamps = timestampReader(texts.filter(Boolean), own, silenced(reading))
    const row = new Row()
    return texts.map((text) => (timestamps.read(text, row) ? row.seconds + row.fraction : NaN))
  })
}

/** Extends a reader of one number to nginx's lists of tries, whose times add up. */
export function withTries(read: (text: string) => number): (text: string) => number {
  return (text) => {
    const value = read(text)
    if (!Number.isNaN(value) || !text.includes(' ')) return value
    const tries = triesIn(text)
    return tries.length > 0 ? sum(tries.map(read)) : -1
  }
}

/** Each row's number, or NaN. One that carries a unit is in seconds. */
export function sampleNumbers(table: Table, column: number, reading: Reading): number[] {
  return attempted(table, () => {
    const read = withTries(quantityReader(valuesOf(table, column), { what: '', semicolons: table.semicolons }, reading))
    return table.sample.map((row) => read(row[column] ?? '')).map((value) => (value >= 0 && value < 1e18 ? value : NaN))
  })
}
