/** The sheets of an Excel workbook (.xlsx, ECMA-376 part 1, section 18), each as CSV text made while it is unpacked. */
import { StringDecoder } from 'node:string_decoder'
import { SaxesParser } from 'saxes'
import { limits } from '@shared/limits'
import { formatBytes } from '@shared/units'
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'
import { cellText, styleOf, type CellStyle } from './cell-text'
import { OverLimit, type Member } from './member'

/** Tags and attributes are named without their prefix. */
interface Handlers {
  open?(tag: string, attribute: (name: string) => string | undefined): void
  /** `text` is what the element holds after its last child. */
  close?(tag: string, text: string): void
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(':') + 1)

/** Parses a part of the workbook, and pauses after each chunk of it. */
async function* parsing(part: Member, { open, close }: Handlers): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const)
  const decoder = new StringDecoder()
  let text = ''
  let isDamaged = false
  parser.on('error', () => (isDamaged = true))
  parser.on('text', (more) => (text += more))
  parser.on('cdata', (more) => (text += more))
  parser.on('opentag', ({ name, attributes }) => {
    text = ''
    const prefixed = (wanted: string): string => Object.keys(attributes).find((key) => key.endsWith(`:${wanted}`)) ?? ''
    if (!isDamaged) open?.(withoutPrefix(name), (wanted) => attributes[wanted] ?? attributes[prefixed(wanted)])
  })
  parser.on('closetag', ({ name }) => {
    if (!isDamaged) close?.(withoutPrefix(name), text)
    text = ''
  })
  for await (const chunk of part.chunks()) {
    parser.write(decoder.write(chunk))
    yield
    if (isDamaged) break
  }
  parser.close()
  if (isDamaged) throw new DamagedFile()
}

async function parse(part: Member | undefined, handlers: Handlers): Promise<void> {
  if (!part) return
  const steps = parsing(part, handlers)
  while (!(await steps.next()).done);
}

/** The texts that cells refer to by number. Phonetic hints (rPh) are no part of them. */
async function sharedTexts(part: Member | undefined, name: string): Promise<string[]> {
  const texts: string[] = []
  let current = ''
  let isHint = false
  let heldBytes = 0
  await parse(part, {
    open: (tag) => void (isHint ||= tag === 'rPh'),
    close(tag, text) {
      if (tag === 'rPh') isHint = false
      else if (tag === 't' && !isHint) current += text
      else if (tag === 'si') {
        texts.push(current)
        current = ''
      }
      if ((heldBytes += text.length + 8) > limits.heldBytes) {
        throw new OverLimit(
          `"${name}" holds over ${formatBytes(limits.heldBytes)} of text, which is the limit for a workbook; save the sheet as CSV.`,
        )
      }
    },
  })
  return texts
}

/** How each of the workbook's cell formats shows a number. */
async function cellStyles(part: Member | undefined): Promise<CellStyle[]> {
  const codes = new Map<number, string | undefined>()
  const styles: CellStyle[] = []
  let isInCellFormats = false
  await parse(part, {
    open(tag, attribute) {
      const id = Number(attribute('numFmtId'))
      if (tag === 'numFmt') codes.set(id, attribute('formatCode'))
      else if (tag === 'cellXfs') isInCellFormats = true
      else if (tag === 'xf' && isInCellFormats) styles.push(styleOf(id, codes.get(id)))
    },
    close: (tag) => void (isInCellFormats &&= tag !== 'cellXfs'),
  })
  return styles
}

interface Workbook {
  texts: string[]
  styles: CellStyle[]
  /** Whether days count from 1904, as on old Macs. */
  from1904: boolean
}

/** Columns past this are left out: no log has so many, and a stray cell far to the right would pad every row. */
const maxColumns = 1000

/** From 0, for a reference such as "AB12". */
const columnOf = (reference: string): number =>
  [...reference.replace(/\d+$/, '')].reduce((column, letter) => 26 * column + parseInt(letter, 36) - 9, 0) - 1

const quoted = (text: string): string =>
  /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""').replace(/[\r\n]+/g, ' ')}"` : text

async function* sheetAsCsv(sheet: Member, { texts, styles, from1904 }: Workbook): Chunks {
  let lines: string[] = []
  let row: string[] = []
  // Empty cells are not stored, so each row is padded to the widest so far.
  let width = 0
  let cell = { column: -1, type: '', style: 0, value: '' }
  const steps = parsing(sheet, {
    open(tag, attribute) {
      if (tag !== 'c') return
      const reference = attribute('r')
      const column = reference ? columnOf(reference) : cell.column + 1
      cell = { column, type: attribute('t') ?? 'n', style: Number(attribute('s') ?? 0), value: '' }
    },
    close(tag, text) {
      const { column, type, style, value } = cell
      if (tag === 'v' || tag === 't') cell.value += text
      else if (tag === 'c' && value !== '' && column >= 0 && column < maxColumns) {
        if (type === 's') row[column] = texts[Number(value)] ?? ''
        else row[column] = type === 'n' ? cellText(value, styles[style], from1904) : value
      } else if (tag === 'row') {
        width = Math.max(width, row.length)
        // Log lines that were pasted into one column stay as they were.
        if (width === 1) lines.push(`${row[0] ?? ''}\n`)
        else lines.push(`${Array.from({ length: width }, (_, k) => quoted(row[k] ?? '')).join(',')}\n`)
        row = []
        cell.column = -1
      }
    },
  })
  // The byte-order mark says that this is UTF-8, whatever encoding the user names.
  yield Buffer.from('\ufeff')
  try {
    while (!(await steps.next()).done) {
      yield Buffer.from(lines.join(''))
      lines = []
    }
  } finally {
    await steps.return(undefined)
  }
}

export const isWorkbook = (parts: Member[]): boolean => parts.some(({ name }) => name === 'xl/workbook.xml')

/** `parts` are the files of the workbook's zip archive. A workbook's only sheet takes its name. */
export async function* sheetsOf(parts: Member[], name: string): AsyncGenerator<Member> {
  const part = (path: string): Member | undefined => parts.find((each) => each.name === path)
  const targets = new Map<string | undefined, string>()
  await parse(part('xl/_rels/workbook.xml.rels'), {
    open: (_, attribute) => void targets.set(attribute('Id'), attribute('Target')?.replace(/^\/?(xl\/)?/, 'xl/') ?? ''),
  })
  const sheets = new Set<Member>()
  let from1904 = false
  await parse(part('xl/workbook.xml'), {
    open(tag, attribute) {
      const sheet = tag === 'sheet' && part(targets.get(attribute('id')) ?? '')
      if (sheet) sheets.add(sheet)
      if (tag === 'workbookPr') from1904 = ['1', 'true'].includes(attribute('date1904') ?? '')
    },
  })
  const texts = await sharedTexts(part('xl/sharedStrings.xml'), name)
  const workbook = { texts, styles: await cellStyles(part('xl/styles.xml')), from1904 }
  for (const [index, sheet] of [...sheets].entries()) {
    const sheetName = sheets.size > 1 ? `${name}, sheet ${index + 1}` : name
    yield { name: sheetName, size: sheet.size, chunks: () => sheetAsCsv(sheet, workbook) }
  }
}
