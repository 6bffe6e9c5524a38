/** A PDF as one column of blocks that flows from page to page. Lengths are in points. */
import PDFDocument from 'pdfkit'
import { palettes } from '@shared/charts/palette'
import type { Paper } from '@shared/studies/report/schema'
import { GlyphFallback, type FontName } from './fonts'

const { ink, text: soft, muted, series } = palettes.light
export const colours = { ink, soft, muted, accent: series[0], rule: '#d5dade', stripe: '#f4f6f8', caution: '#8a4b00' }

export interface Style {
  font: FontName
  size: number
  colour: string
  lineGap: number
}

export const styles = {
  title: { font: 'bold', size: 19, colour: ink, lineGap: 1 },
  section: { font: 'bold', size: 14, colour: colours.accent, lineGap: 1 },
  verdict: { font: 'bold', size: 12.5, colour: ink, lineGap: 2 },
  headline: { font: 'bold', size: 10, colour: ink, lineGap: 2 },
  figure: { font: 'bold', size: 15, colour: ink, lineGap: 0 },
  heading: { font: 'bold', size: 10, colour: ink, lineGap: 1 },
  body: { font: 'regular', size: 9.5, colour: ink, lineGap: 2.5 },
  warning: { font: 'regular', size: 9, colour: colours.caution, lineGap: 2 },
  small: { font: 'regular', size: 8, colour: soft, lineGap: 1.5 },
  fine: { font: 'regular', size: 7, colour: soft, lineGap: 1 },
  cell: { font: 'regular', size: 8, colour: ink, lineGap: 1 },
  column: { font: 'bold', size: 8, colour: soft, lineGap: 1 },
} satisfies Record<string, Style>

const margins = { top: 54, bottom: 62, left: 54, right: 54 }
const bulletIndent = 12

export class Pages {
  readonly doc: PDFKit.PDFDocument
  readonly glyphs: GlyphFallback
  readonly left = margins.left
  readonly width: number
  /** The height between the margins of a page. */
  readonly height: number

  constructor(paper: Paper, info: PDFKit.DocumentInfo) {
    const size = paper.toUpperCase()
    this.doc = new PDFDocument({
      size,
      margins,
      info,
      // A font opened here by its path would be parsed again at every later use by name, a hundred times slower.
      font: '',
      bufferPages: true,
      displayTitle: true,
      lang: 'en',
      pdfVersion: '1.7',
    })
    this.glyphs = new GlyphFallback(this.doc)
    this.width = this.doc.page.width - margins.left - margins.right
    this.height = this.spaceLeft
  }

  /** The height that is left on this page. */
  get spaceLeft(): number {
    return this.doc.page.maxY() - this.doc.y
  }

  get count(): number {
    return this.doc.bufferedPageRange().count
  }

  /** Starts a new page unless this one has that much space left, or is still empty. */
  ensureSpace(height: number): void {
    if (height > this.spaceLeft && this.doc.y > margins.top) this.doc.addPage()
  }

  /** Space between blocks; there is none at the top of a page. */
  skip(height: number): void {
    if (this.doc.y > margins.top) this.doc.y += height
  }

  use({ font, size, colour }: Style): PDFKit.PDFDocument {
    return this.doc.font(font).fontSize(size).fillColor(colour)
  }

  heightOf(text: string, style: Style, width = this.width): number {
    return this.use(style).heightOfString(text || ' ', { width, lineGap: style.lineGap })
  }

  /** Wrapped text. A short paragraph moves to the next page whole; a long one breaks. */
  paragraph(text: string, style: Style, width = this.width): void {
    this.ensureSpace(Math.min(this.heightOf(text, style, width), 5 * style.size))
    this.use(style).text(text, this.left, this.doc.y, { width, lineGap: style.lineGap })
  }

  bulletHeight(text: string, style: Style): number {
    return this.heightOf(text, style, this.width - bulletIndent) + 3
  }

  bullet(text: string, style: Style): void {
    const { doc, left } = this
    this.ensureSpace(Math.min(this.bulletHeight(text, style), 5 * style.size))
    doc.circle(left + 3, doc.y + 0.62 * style.size, 1.4).fill(style.colour)
    this.use(style).text(text, left + bulletIndent, doc.y, { width: this.width - bulletIndent, lineGap: style.lineGap })
    doc.y += 3
  }

  rule(y = this.doc.y, colour = colours.rule, weight = 0.6): void {
    this.doc
      .moveTo(this.left, y)
      .lineTo(this.left + this.width, y)
      .lineWidth(weight)
      .stroke(colour)
  }

  /** One unwrapped line against the right margin, on any page and at any height. */
  atRight(text: string, style: Style, y: number): void {
    const x = this.left + this.width - this.use(style).widthOfString(text)
    this.doc.text(text, x, y, { lineBreak: false })
  }

  /** Numbers every page, and gives the finished file. */
  async finish(footer: string): Promise<Uint8Array[]> {
    const { doc, count } = this
    const y = doc.page.height - 40
    for (let page = 0; page < count; page++) {
      doc.switchToPage(page)
      this.rule(y - 6)
      this.use(styles.small).text(footer, this.left, y, { width: this.width - 80, height: 12, ellipsis: true })
      this.atRight(`Page ${page + 1} of ${count}`, styles.small, y)
    }
    doc.end()
    const chunks: Uint8Array[] = []
    for await (const chunk of doc) chunks.push(chunk as Uint8Array)
    return chunks
  }
}
