/** A row of key figures, each in a box with its label and its basis. Lengths are in points. */
import { formatCell, type Basis, type KeyFigure } from '@shared/presentation'
import { colours, styles, type Pages, type Style } from './pages'

const boxHeight = 50
const gap = 6
const padding = 7
/** The height of a row, with the space around it. */
export const figuresHeight = boxHeight + 14

const basisColours: Record<Basis, string> = {
  measured: colours.soft,
  learned: colours.accent,
  assumed: colours.caution,
}

export function drawFigures(pages: Pages, figures: KeyFigure[]): void {
  if (figures.length === 0) return
  const { doc } = pages
  pages.ensureSpace(figuresHeight)
  const top = doc.y + 6
  const columns = Math.max(3, figures.length)
  const width = (pages.width - gap * (columns - 1)) / columns
  figures.forEach(({ label, value, detail = '', basis }, k) => {
    const left = pages.left + k * (width + gap)
    /** One line, set smaller if need be, and cut only when that is not enough. */
    const line = (text: string, style: Style, y: number, room: number): void => {
      const size = Math.max(
        0.7 * style.size,
        Math.min(style.size, (0.98 * style.size * room) / pages.use(style).widthOfString(text || ' ')),
      )
      pages
        .use({ ...style, size })
        .text(text, left + padding, top + y, { width: room, height: 1.3 * size, ellipsis: true })
    }
    doc.roundedRect(left, top, width, boxHeight, 3).fill(colours.stripe)
    const mark = { ...styles.fine, colour: basisColours[basis] }
    const markWidth = pages.use(mark).widthOfString(basis)
    // In a narrow box the basis goes under the value, in place of the detail.
    const isNarrow = columns > 4
    doc.text(basis, left + (isNarrow ? padding : width - padding - markWidth), top + (isNarrow ? 37 : 24), {
      lineBreak: false,
    })
    const room = width - 2 * padding
    line(label, styles.small, 5, room)
    line(formatCell(value), styles.figure, 16, isNarrow ? room : room - markWidth - 3)
    if (!isNarrow) line(detail, styles.small, 36, room)
  })
  doc.y = top + figuresHeight - 6
}
