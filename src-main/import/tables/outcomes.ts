/** A column that says only whether a request failed, in a table that has no status. */
import { wordsOf } from '../values/numbers'
import { valuesOf, type Table } from './table'

const successNames = /^(is )?(succeeded|success|successful|ok)$/
const failureNames = /^(is )?(failed|failure|error)$/
const [yes, no] = [/^(1|true|yes)$/i, /^(0|false|no)$/i]

export function isOutcomeColumn(table: Table, column: number): boolean {
  const words = wordsOf(table.names[column])
  if (!successNames.test(words) && !failureNames.test(words)) return false
  const values = valuesOf(table, column)
  return values.length > 0 && values.every((text) => yes.test(text) || no.test(text))
}

/** Gives status 500 for a request that failed and 200 for any other, as for work that is not HTTP. */
export function outcomeReader(name: string): (text: string) => number {
  const [failed, succeeded] = failureNames.test(wordsOf(name)) ? [yes, no] : [no, yes]
  return (text) => (failed.test(text) ? 500 : succeeded.test(text) ? 200 : NaN)
}
