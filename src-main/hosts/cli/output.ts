import type { EndpointNames } from '@shared/endpoint-names'
import { formatCell, type Presentation, type Table } from '@shared/presentation'
import type { Item } from '@shared/studies'
import { present } from '@shared/studies/present'

/** Control characters in a user's text must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ')

function wrapped(text: string, indent = ''): string {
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

export function presentationText({ findings, warnings, inputs, tables, notes }: Presentation): string {
  const list = (lines: string[], lead: string): string =>
    lines.map((line) => wrapped(lead + line, lead ? '  ' : '')).join('\n')
  return [
    list(findings, ''),
    list(warnings, 'Warning: '),
    inputs && wrapped(inputs, '  '),
    ...tables.map(tableText),
    list(notes, '- '),
  ]
    .filter(Boolean)
    .join('\n\n')
}

/** `names` appear in the text alone, never in JSON. */
export function printItem(item: Item, { json }: { json?: boolean }, names?: EndpointNames): void {
  console.log(json ? JSON.stringify(item.result, null, 2) : presentationText(present(item, names)))
}

export const printWarning = (sentence: string): void => console.error(`Warning: ${sentence}`)

export const forceHelp = 'replace the file even if Caudal did not write it'
