/** Finds the format of a text file, and opens its reader. */
import type { FormatId } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { LineReader, Reading, TextFormat } from './format'
import { textFormats } from './formats'
import { mayHideBackslash } from './tables/json-objects'

/** Formats are scored on this many lines, and on the rest of the head only if none fits those. */
const scoredLines = 100
const minScore = 0.1

function chooseFormat(head: string[], { name, settings }: Reading): TextFormat {
  const formats = textFormats.filter(({ id }) => id === (settings.format ?? id))
  if (formats.length === 0) throw new Refusal(`"${name}" is not a ${settings.format} file; leave out --input-format.`)
  for (const lines of [head.slice(0, scoredLines), head.slice(scoredLines)]) {
    // Scoring looks at the start of a long line only, unless it is JSON, which has to be whole.
    const short = lines.map((line) => (line.length > 4000 && !line.includes('{"') ? line.slice(0, 4000) : line))
    const scores = formats.map((format) => format.score(short, settings))
    if (Math.max(...scores) >= minScore) return formats[scores.indexOf(Math.max(...scores))]
  }
  if (settings.format) return formats[0]
  if (head.length === 1 && /^\D+[,;\t]\D+$/.test(head[0].slice(0, 1000)))
    throw new Refusal(`"${name}" has a header and no rows; export it again with its data.`)
  if (head.some((line) => line.startsWith('{') && mayHideBackslash(line)))
    throw new Refusal(`"${name}" looks like JSON in a code page such as shift_jis; name it with --encoding.`)
  const remedy = 'describe them with --log-format or --pattern, or give a table with a time column'
  throw new Refusal(`The lines of "${name}" are in no format that Caudal knows; ${remedy}.`)
}

export function openReader(head: string[], reading: Reading): { id: FormatId; reader: LineReader } {
  const format = chooseFormat(head, reading)
  return { id: format.id, reader: format.open(head, reading) }
}
