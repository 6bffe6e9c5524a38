/** The report's embedded fonts. PDF's built-in ones have no Greek, and silently drop the characters that they lack. */
import { createRequire } from 'node:module'

const fontFile = (name: string): string => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`)

const fontFiles = { regular: fontFile('DejaVuSansCondensed'), bold: fontFile('DejaVuSansCondensed-Bold') }
export type FontName = keyof typeof fontFiles

interface Face {
  hasGlyphForCodePoint(code: number): boolean
}

/** Replaces the characters that the fonts lack with their Unicode numbers, and records which were replaced. */
export class GlyphFallback {
  readonly missing = new Set<string>()
  private readonly faces: Face[]

  constructor(doc: PDFKit.PDFDocument) {
    this.faces = Object.entries(fontFiles).map(([name, file]) => {
      // pdfkit has no public way to ask a font what it holds.
      const { _font } = doc.registerFont(name, file).font(name) as unknown as { _font: { font: Face } }
      return _font.font
    })
  }

  /** A character that a font lacks becomes its Unicode number, as in [U+6771]. Line ends stay. */
  readonly drawable = (text: string): string =>
    text
      .normalize('NFC')
      .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
      .replace(/[^ -~\n]/gu, (character) => {
        if (character === '\t') return ' '
        const code = character.codePointAt(0) ?? 0
        if (!/\p{Cc}/u.test(character) && this.faces.every((face) => face.hasGlyphForCodePoint(code))) return character
        const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
        this.missing.add(number)
        return `[${number}]`
      })

  /** A copy of plain data in which every string is drawable. */
  drawableCopy<Data>(data: Data): Data {
    const revive = (_: string, value: unknown): unknown => (typeof value === 'string' ? this.drawable(value) : value)
    return JSON.parse(JSON.stringify(data), revive) as Data
  }

  warnings(): string[] {
    const count = this.missing.size
    if (count === 0) return []
    const [example] = this.missing
    return [
      `The report's font lacks ${count === 1 ? 'one' : count} of the characters used, so each is printed as its Unicode number, such as [${example}]; use Latin, Greek or Cyrillic letters in the title, notes and names to avoid this.`,
    ]
  }
}
