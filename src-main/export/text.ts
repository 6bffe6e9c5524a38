/** Escapes a user's text for scripts and XML, so that it can never be run as code. */

/** Without line ends, control characters or marks that reorder text: any of them could end or disguise a comment. */
const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu, ' ')

export const commented = (mark: string, lines: string[]): string[] =>
  lines.map((line) => `${mark} ${oneLine(line)}`.trimEnd())

/** An XML comment cannot hold two hyphens in a row. */
export const xmlComment = (lines: string[]): string[] => [
  '<!--',
  ...commented(' ', lines).map((line) => line.replace(/-(?=-)/g, '- ')),
  '-->',
]

const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)

/** The lines of an element that holds either text or the lines of other elements. */
export function element(
  name: string,
  attributes: Record<string, string | number>,
  content: string | string[] = [],
): string[] {
  const opening = [
    name,
    ...Object.entries(attributes).map(([key, value]) => `${key}="${escapeXml(String(value))}"`),
  ].join(' ')
  if (typeof content === 'string') return [`<${opening}>${escapeXml(content)}</${name}>`]
  if (content.length === 0) return [`<${opening}/>`]
  return [`<${opening}>`, ...content.map((line) => `  ${line}`), `</${name}>`]
}

export const xmlDeclaration = '<?xml version="1.0" encoding="UTF-8"?>'

export const withLineEnds = (lines: string[]): string[] => lines.map((line) => `${line}\n`)
