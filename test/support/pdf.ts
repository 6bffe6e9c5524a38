/** Reads PDFs with Poppler's tools. */
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { inflateSync } from 'node:zlib'
import { onPath } from './environment'

export const hasPoppler = onPath('pdftotext') !== undefined

export const poppler = (tool, ...args) => execFileSync(tool, args, { encoding: 'utf8', maxBuffer: 1 << 28 })

/** The text of each page, with every run of white space as one space. */
export const pdfPages = (path) =>
  poppler('pdftotext', '-layout', path, '-')
    .split('\f')
    .slice(0, -1)
    .map((page) => page.replace(/\s+/g, ' '))

/** The words of a PDF that cover one another or leave the margins, as Poppler measures them. */
export function misplacedWords(path) {
  const pages = poppler('pdftotext', '-bbox', path, '-').split('<page ').slice(1)
  return pages.flatMap((page, n) => {
    const [width, height] = /width="([\d.]+)" height="([\d.]+)"/.exec(page)!.slice(1).map(Number)
    const words = [...page.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g)].map((match) => {
      const [left, top, right, bottom] = match.slice(1, 5).map(Number)
      return { left, top, right, bottom, text: match[5] }
    })
    const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from])
    return words.flatMap((word, i) => [
      ...(word.left < 50 || word.right > width - 50 || word.top < 45 || word.bottom > height - 25
        ? [`page ${n + 1}: "${word.text}" is in the margin`]
        : []),
      ...words
        .slice(0, i)
        .filter((other) => shared(word, other, 'left', 'right') > 0.5 && shared(word, other, 'top', 'bottom') > 2)
        .map((other) => `page ${n + 1}: "${word.text}" covers "${other.text}"`),
    ])
  })
}

/** A PDF's words, its metadata and every compressed stream, which includes the attached models. */
export function insideOf(path) {
  const file = readFileSync(path, 'latin1')
  const streams = [...file.matchAll(/\nstream\n(.*?)\nendstream/gs)].map(([, data]) =>
    data.startsWith('x') ? inflateSync(Buffer.from(data, 'latin1')).toString('latin1') : data,
  )
  const words = hasPoppler ? poppler('pdftotext', '-raw', path, '-').replaceAll('\n', '') : ''
  return [
    words,
    file.replace(/\nstream\n.*?\nendstream/gs, ''),
    ...streams.filter((text) => !text.includes('glyf')),
  ].join('\n')
}
