/** The pieces of the PDF, drawn one at a time and read back by Poppler. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { drawCharts } from '@main/report/draw-chart'
import { drawTable } from '@main/report/draw-table'
import { Pages } from '@main/report/pages'
import { scratchFolder } from '../support/environment'
import { listOf } from '../support/models'
import { hasPoppler, misplacedWords, pdfPages, poppler } from '../support/pdf'

const folder = scratchFolder(afterAll)

async function drawn(draw, paper = 'A4') {
  const pages = new Pages(paper as 'A4', {})
  draw(pages)
  const path = join(folder, 'piece.pdf')
  writeFileSync(path, Buffer.concat(await pages.finish('Footer')))
  expect(misplacedWords(path)).toEqual([])
  return { path, texts: pdfPages(path) }
}

describe.skipIf(!hasPoppler)('a table', () => {
  const longTable = (length) => ({
    title: 'Long',
    caption: 'The caption.',
    columns: [{ label: 'Name' }, { label: 'Latency', unit: 'seconds' as const }],
    rows: listOf(length, (i) => [`row${i}.`, 0.25]),
  })

  it.each(['A4', 'Letter'])('runs over %s pages under a repeated head, each row once and in order', async (paper) => {
    const { texts } = await drawn((pages) => drawTable(pages, longTable(120)), paper)
    expect(texts).toHaveLength(3)
    texts.forEach((text, i) => expect(text).toContain(`Long${i ? ' (continued)' : ''} Name Latency row`))
    expect(texts.join().match(/row\d+\. 250 ms/g)).toEqual(listOf(120, (i) => `row${i}. 250 ms`))
  })

  it('never leaves its caption or fewer than three rows alone on a page', async () => {
    for (let length = 42; length <= 48; length++) {
      const last = (await drawn((pages) => drawTable(pages, longTable(length)))).texts.at(-1)!
      expect(last.match(/row\d/g)!.length).toBeGreaterThanOrEqual(3)
      expect(last).toContain('The caption.')
    }
  })

  it('that is wider than the page comes in parts, each with the first column', async () => {
    const columns = listOf(25, (j) => ({ label: `Column${j}` }))
    const rows = listOf(2, (i) => listOf(25, (j) => `cell${i}x${j}.`))
    const text = (await drawn((pages) => drawTable(pages, { title: 'Wide', columns, rows }))).texts.join()
    const parts = text.match(/Wide \(part \d of \d\)/g)!
    expect(parts.length).toBeGreaterThan(1)
    expect(text.match(/cell1x0\./g)).toHaveLength(parts.length)
    for (const cell of rows.flatMap((row) => row.slice(1))) expect(text.split(cell)).toHaveLength(2)
  })

  it('breaks a long word and wraps prose, losing no letter', async () => {
    const table = {
      title: 'Names',
      columns: [{ label: 'Name' }, { label: 'Remark' }, { label: 'Utilisation', unit: 'percent' as const }],
      rows: [['Q'.repeat(200), 'zed '.repeat(150), 0.5]],
    }
    const [text] = (await drawn((pages) => drawTable(pages, table))).texts
    expect([text.match(/Q/g)!.length, text.match(/zed/g)!.length]).toEqual([200, 150])
    expect(text).toContain('50%')
  })

  it('may have no rows', async () => {
    expect((await drawn((pages) => drawTable(pages, longTable(0)))).texts[0]).toContain(
      'Long Name Latency The caption.',
    )
  })
})

describe.skipIf(!hasPoppler)('a chart', () => {
  const chartOf = (names, x = {}) => ({
    title: 'Latency',
    x: { label: 'Utilisation ρ', unit: 'percent' as const, ...x },
    y: { label: 'Response', unit: 'seconds' as const },
    series: names.map((name, k) => ({ name, points: listOf(8, (i) => [i, k + i]) })),
  })

  it('is vectors and selectable text, with its Greek', async () => {
    const { path, texts } = await drawn((pages) => drawCharts(pages, [chartOf(['rate λ', 'rate μ'])]))
    for (const words of ['rate λ', 'rate μ', 'Utilisation ρ']) expect(texts[0]).toContain(words)
    expect(poppler('pdfimages', '-list', path).trim().split('\n').slice(2)).toEqual([])
  })

  it('prints names that look like markup as they are', async () => {
    const names = ['<b>a</b> & "b"', '</text><script>', '{rich|c} {a} $&', '&amp; ]]>']
    const { texts } = await drawn((pages) => drawCharts(pages, [chartOf(names)]))
    for (const name of names) expect(texts[0]).toContain(name)
  })

  it('may stand beside another, with the label of a mark at either edge', async () => {
    const marked = (value, names) => ({
      ...chartOf(names),
      caption: 'A caption that takes more than one line of half a page. '.repeat(2),
      marks: [{ axis: 'x' as const, value, label: `marked at ${value}` }],
    })
    const row = [
      marked(0, ['one']),
      marked(
        7,
        listOf(4, (k) => `A longer name ${k}`),
      ),
    ]
    const { texts } = await drawn((pages) => listOf(4, () => drawCharts(pages, row)))
    expect(texts.join().match(/marked at [07]/g)).toHaveLength(8)
  })

  it('keeps long and many names clear of each other and of the margins', async () => {
    const names = [...listOf(11, (k) => `WWW Model number ${k}`), 'A very long name '.repeat(12)]
    const categories = listOf(8, (i) => `A rather long category ${i}`)
    const { texts } = await drawn((pages) => drawCharts(pages, [chartOf(names, { categories })]))
    for (const name of names.slice(0, 11)) expect(texts[0]).toContain(name)
  })
})
