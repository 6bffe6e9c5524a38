import { withEndpointNames, type ResultNames } from '@shared/endpoint-names'
import { formatCell, mainTableCount, type KeyFigure, type Presentation, type Table } from '@shared/presentation'
import type { Item } from '@shared/studies'
import { present } from '@shared/studies/present'
import { counted, listed, sentences } from '@shared/wording'

/** Control characters in a user's text must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ')

export function wrapped(text: string, indent = ''): string {
  return printable(text)
    .replace(/(.{1,100})(?: +|$)/g, `$1\n${indent}`)
    .trimEnd()
}

export function tableText({ title, caption, columns, rows }: Table): string {
  const lines = [
    columns.map(({ label }) => label),
    ...rows.map((row) => row.map((cell, j) => formatCell(cell, columns[j].unit))),
  ].map((line) => line.map(printable))
  const widths = columns.map((_, j) => Math.max(...lines.map((line) => line[j].length)))
  const aligned = (line: string[]): string =>
    line
      .map((text, j) => (columns[j].unit ? text.padStart(widths[j]) : text.padEnd(widths[j])))
      .join('  ')
      .trimEnd()
  const [head, ...body] = lines.map(aligned)
  return [
    printable(title),
    head,
    aligned(widths.map((width) => '-'.repeat(width))),
    ...body,
    ...(caption ? [wrapped(caption)] : []),
  ].join('\n')
}

function figuresText(figures: KeyFigure[]): string {
  const rows = figures.map(({ label, value, basis, detail = '' }) =>
    [label, formatCell(value), basis, detail].map(printable),
  )
  const width = (j: number): number => Math.max(...rows.map((row) => row[j].length))
  return rows
    .map(([label, value, basis, detail]) =>
      `  ${label.padEnd(width(0))}  ${value.padStart(width(1))}  ${basis.padEnd(width(2))}  ${detail}`.trimEnd(),
    )
    .join('\n')
}

/** The answer first. Without `details`, the tables after the main ones and the notes on method are only counted. */
export function presentationText(presentation: Presentation, details = true): string {
  const { findings, figures = [], warnings, inputs, tables, notes } = presentation
  const list = (lines: string[], lead: string): string =>
    lines.map((line) => wrapped(lead + line, lead ? '  ' : '')).join('\n')
  const shown = details ? tables : tables.slice(0, mainTableCount(presentation, false))
  const folded = sentences(
    shown.length < tables.length && counted(tables.length - shown.length, 'more table'),
    !details && notes.length > 0 && 'the assumptions and method',
  )
  return [
    list(findings.slice(0, 1), ''),
    figuresText(figures),
    list(warnings, 'Warning: '),
    ...shown.slice(0, mainTableCount(presentation, false)).map(tableText),
    list(findings.slice(1), ''),
    inputs && wrapped(inputs, '  '),
    ...shown.slice(mainTableCount(presentation, false)).map(tableText),
    details && list(notes, '- '),
    folded.length > 0 && `Add --details for ${listed(folded)}.`,
  ]
    .filter(Boolean)
    .join('\n\n')
}

export interface PrintOptions {
  json?: boolean
  /** Print every table, and the notes on method. */
  details?: boolean
  /** The command prints the answer in a form of its own. */
  quiet?: boolean
}

export const detailsHelp = 'also print every table, and the assumptions and method'

/** Some of an inspection's warnings come from its presenter, and are not saved with the result. */
const resultWithWarnings = (item: Item): Item['result'] =>
  item.kind === 'trace' || item.kind === 'profile'
    ? Object.assign({}, item.result, { warnings: present(item).warnings })
    : item.result

/** The text shows every endpoint name that is known, and JSON only those that the user has asked to keep. */
export function printItem(item: Item, { json, details = false, quiet }: PrintOptions, names?: ResultNames): void {
  if (quiet) return
  console.log(
    json
      ? JSON.stringify(withEndpointNames(resultWithWarnings(item), names?.kept), null, 2)
      : presentationText(present(item, names?.endpointNames), details),
  )
}

export const printWarning = (sentence: string): void => console.error(`Warning: ${sentence}`)

export const forceHelp = 'replace the file even if Caudal did not write it'
