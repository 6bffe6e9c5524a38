/** Reads the rows of a CSV or TSV file, joining those that a quoted field carries over several lines. */
import { counted } from '@shared/wording'
import type { LineReader, Reading } from '../format'
import type { Binding } from './bind'
import type { DelimitedTable } from './find-table'
import { isComment, isEmptyRow, splitLine } from './split-line'

const maxLinesInRow = 1000

/** Feeds `take`, or else the binding, the table's rows. Titles, repeated headers, comments and empty rows are passed over. */
export function delimitedReader(
  table: DelimitedTable,
  binding: Binding,
  reading: Reading,
  take?: (fields: string[]) => void,
): LineReader {
  const { delimiter, strict, names } = table
  // A row that has this column's name in this column is the header again.
  const marker = binding.required[0]
  const minFields = Math.max(...binding.required) + 1
  const unclosed = 'a quoted field is never closed'
  let preamble = table.preamble
  let open: { text: string; line: number; lines: number } | null = null
  return {
    layout: binding.layout,
    independent: !take && binding.layout.times === 'dates',
    read(line) {
      if (preamble-- > 0) return
      let fields = splitLine(line, delimiter, strict)
      if (open) {
        const standsAlone = Array.isArray(fields) && fields.length === names.length && binding.readTime(fields)
        if (standsAlone || ++open.lines > maxLinesInRow) reading.skip(unclosed, open.line)
        else {
          open.text += `\n${line}`
          fields = line.includes('"') ? splitLine(open.text, delimiter, strict) : 'open'
          if (fields === 'open') return
        }
        open = null
      }
      if (isComment(line)) return
      if (fields === 'open') open = { text: line, line: reading.line, lines: 1 }
      else if (fields === 'stray') reading.skip('a quote mark stands inside an unquoted field')
      else if (fields[marker] === names[marker] || (fields[0] === '' && isEmptyRow(fields))) return
      else if (fields.length < minFields || (fields.length > names.length && !isEmptyRow(fields.slice(names.length))))
        reading.skip(`it has ${counted(fields.length, 'field')} where the table has ${names.length}`)
      else if (take) take(fields)
      else binding.read(fields)
    },
    end() {
      if (open) reading.skip(unclosed, open.line)
      binding.end()
    },
  }
}
