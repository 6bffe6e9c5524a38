/** Any delimited table with a column of times, interarrival times or counts. */
import type { TextFormat } from '../format'
import { bindTable } from '../tables/bind'
import { delimitedReader } from '../tables/delimited'
import { findTable } from '../tables/find-table'

export const csv: TextFormat = {
  id: 'csv',
  score: (head) => 0.5 * findTable(head).fit,
  open(head, reading) {
    const table = findTable(head)
    return delimitedReader(table, bindTable(table, reading), reading)
  },
}
