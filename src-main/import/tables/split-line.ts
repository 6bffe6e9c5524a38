/**
 * Delimited text (RFC 4180), read a line at a time. csv-parse is not used here: it is several times slower on millions
 * of rows, and after one unclosed quote it swallows the rows that follow.
 */

/** `open` when a quoted field runs on into the next line; `stray` for a quote mark inside an unquoted field. */
export type Split = string[] | 'open' | 'stray'

/** Whether a character is neither white space nor beyond ASCII, where more kinds of space lie. */
const isPrinting = (code: number): boolean => code > 32 && code < 127

/** About twice as quick as `split` and `trim`. */
function splitUnquoted(line: string, delimiter: string): string[] {
  const fields: string[] = []
  for (let from = 0, to; from <= line.length; from = to + 1) {
    to = line.indexOf(delimiter, from)
    if (to < 0) to = line.length
    const field = line.slice(from, to)
    const isTrim = to === from || (isPrinting(line.charCodeAt(from)) && isPrinting(line.charCodeAt(to - 1)))
    fields.push(isTrim ? field : field.trim())
  }
  return fields
}

export function splitLine(line: string, delimiter: string, strict: boolean): Split {
  if (delimiter === ' ')
    return (
      line
        .trim()
        .match(/"[^"]*"|\S+/g)
        ?.map((field) => field.replace(/^"(.*)"$/, '$1')) ?? []
    )
  if (!line.includes('"')) return splitUnquoted(line, delimiter)
  const fields: string[] = []
  for (let at = 0; at <= line.length;) {
    while (line[at] === ' ') at++
    // Spreadsheets write ="007" to keep a value as text.
    if (line.startsWith('="', at)) at++
    let close = at
    if (line[at] === '"') {
      do close = line.indexOf('"', close + 1) + 1
      while (close > 0 && line[close] === '"')
      if (close === 0) return 'open'
    }
    const next = line.indexOf(delimiter, close)
    const end = next < 0 ? line.length : next
    const rest = line.slice(close, end).trim()
    if (strict && (close > at ? rest !== '' : rest.includes('"'))) return 'stray'
    fields.push(close > at ? (line.slice(at + 1, close - 1).replaceAll('""', '"') + rest).trim() : rest)
    at = end + 1
  }
  return fields
}

/** A spreadsheet's error, such as #REF!, is no comment; its sep= line is one. */
export const isComment = (line: string): boolean =>
  (line[0] === '#' || line.length < 8) && /^(#(?![A-Z/\d]+[!?]|N\/A)|"?sep=."?$)/.test(line)
export const isEmptyRow = (fields: string[]): boolean => fields.every((field) => field === '')
