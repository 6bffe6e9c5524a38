import { rowsCsv, tableCsv } from '@shared/csv'
import type { EndpointNames } from '@shared/endpoint-names'
import type { Table } from '@shared/presentation'
import { Refusal } from '@shared/refusal'
import { isKind, type Item } from '@shared/studies'
import { analysisTables } from '@shared/studies/analyze/present'
import { present } from '@shared/studies/present'
import type { ExportText } from '../traffic'

/** Tells Excel that the file is UTF-8. */
const byteOrderMark = '\ufeff'

/** Whether lines begin with a table's header row and the label of its first row, with or without its title above. */
function opensWith(lines: string[], table: Table): boolean {
  const [header, first] = tableCsv(table).split('\r\n')
  const from = lines[0] === rowsCsv([[table.title]]).trimEnd() ? 1 : 0
  return lines[from] === header && lines[from + 1]?.split(',')[0] === first.split(',')[0]
}

/**
 * An item's tables as CSV. When there are several, each follows a line with its title, with a blank line between them.
 */
export function tablesOf(item: Item, chosen?: number, names?: EndpointNames): ExportText {
  const all = isKind(item, 'comparison') ? analysisTables(item.result, names) : present(item, names).tables
  if (all.length === 0) throw new Refusal(`"${item.name}" has no tables; choose another item.`)
  if (chosen !== undefined && chosen > all.length)
    throw new Refusal(
      `"${item.name}" has no table ${chosen}; choose from ${all.map(({ title }, i) => `${i + 1} (${title})`).join(', ')}.`,
    )
  const picked = chosen === undefined ? all : [all[chosen - 1]]
  const text = picked.map((table) => (picked.length > 1 ? rowsCsv([[table.title]]) : '') + tableCsv(table)).join('\r\n')
  return {
    pieces: [/[^\p{ASCII}]/u.test(text) ? byteOrderMark + text : text],
    recognises: (lines) => all.some((table) => opensWith(lines, table)),
    tables: all.map(({ title }) => title),
    notes: ['Numbers are unrounded, in seconds, bytes and fractions (0.5 is 50%).'],
  }
}
