/** Whole reports, of a real analysis, read back by Poppler. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { withoutFlags } from '@shared/flag-wording'
import { present } from '@shared/studies/present'
import { version } from '@shared/version'
import { caudal } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { awkwardName } from '../support/model-files'
import { hasPoppler, misplacedWords, pdfPages, poppler } from '../support/pdf'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll)
let analysis

async function report(settings = {}) {
  const path = join(folder, 'report.pdf')
  const { result } = await workbench.run({ kind: 'report', settings: { path, ...settings } })
  const texts = pdfPages(path)
  expect(texts).toHaveLength(result.pages)
  expect(misplacedWords(path)).toEqual([])
  return { ...result, texts, text: texts.join(' ') }
}

describe.skipIf(!hasPoppler)('a report', () => {
  beforeAll(async () => {
    const log = join(folder, 'web.log')
    await caudal(['sample', log, '--requests', '3000'])
    analysis = await workbench.run({
      kind: 'comparison',
      settings: { workload: {}, specs: ['Poisson', 'MMPP(2,Exp)'], options: { seed: 4711 } },
      source: { files: [log] },
    })
  })

  it.each([
    ['A4', /595\.28 x 841\.89/],
    ['Letter', /612 x 792/],
  ])('on %s numbers every page and embeds its fonts', async (paper, size) => {
    const { path, texts } = await report({ paper })
    expect(poppler('pdfinfo', path)).toMatch(size)
    texts.forEach((text, i) => expect(text).toContain(`Performance report Page ${i + 1} of ${texts.length}`))
    const fonts = poppler('pdffonts', path).trim().split('\n').slice(2)
    expect(fonts).toEqual([
      expect.stringMatching(/DejaVu.* yes yes yes/),
      expect.stringMatching(/DejaVu.* yes yes yes/),
    ])
  })

  it('tells its story on the first page, and has its statistics only in the appendix', async () => {
    const short = await report()
    expect(short.texts[0]).toMatch(
      /Today's latency.*The server Requests wait for a pool of 4 workers.*Headroom.*What to do.*How far to trust it/,
    )
    expect(short.text).not.toMatch(/Appendix \d|Autocorrelation|Log-likelihood/)

    const { texts } = await report({ appendix: true })
    const body = texts.slice(1).join(' ')
    const headings = [
      'What the log measured: web.log',
      analysis.name,
      'Autocorrelation',
      'The window and the assumptions',
      'Model parameters',
      'Settings, seeds and version',
    ]
    const places = headings.map((heading) => body.indexOf(heading))
    expect(places).not.toContain(-1)
    expect(places).toEqual(places.toSorted((a, b) => a - b))
    expect(body.slice(places[5])).toMatch(/\d\d:\d\d (1, )?4711/)
    expect(body.slice(places[5])).toContain(`Caudal ${version}`)
  })

  it('gives on its first page the page on which the evidence for each part begins', async () => {
    const { texts } = await report()
    const [today, server] = [...texts[0].matchAll(/ page (\d+)/g)].map(([, page]) => texts[Number(page) - 1])
    expect(today).toContain('1. What the log measured')
    expect(server).toContain(`2. ${analysis.name}`)
  })

  it('explains the terms that it uses, and no others', async () => {
    const terms = /Appendix \d+\. Terms(.*)Appendix \d+\. Settings/.exec(
      (await report({ appendix: true })).texts.slice(1).join(' '),
    )![1]
    expect(terms).toContain('Markov-modulated Poisson process')
    expect(terms).not.toContain('N-Burst')
  })

  it('attaches each model in full precision', async () => {
    const { path } = await report()
    poppler('pdfdetach', '-saveall', '-o', folder, path)
    for (const { itemId } of analysis.result.models) {
      const { result } = (await workbench.item(itemId)) as { result }
      expect(JSON.parse(readFileSync(join(folder, `model-${itemId}.json`), 'utf8')).arrival).toEqual(result.model)
    }
  })

  it('holds only the items picked', async () => {
    const { text } = await report({ itemIds: [analysis.result.models[0].itemId] })
    expect(text).toContain('Model: Poisson')
    expect(text).not.toMatch(/MMPP|Requests wait for/)
  })

  it('prints Greek, Cyrillic and accents, and spells out what its font lacks', async () => {
    const title = 'Φόρτος ρ = λ/μ, нагрузка, Größe'
    const { texts, warnings, path } = await report({ title, notes: 'Tokyo is 東京.' })
    expect(texts[0]).toContain(title)
    expect(poppler('pdfinfo', path)).toContain(title)
    expect(texts[0]).toContain('Tokyo is [U+6771][U+4EAC].')
    expect(warnings).toEqual([expect.stringContaining('lacks 2 of the characters')])
  })

  it('moves long notes to a section of their own, whole, and keeps the findings on the first page', async () => {
    const words = Array.from({ length: 2000 }, (_, i) => `note${i}`)
    const { texts, text } = await report({ title: 'WIDE '.repeat(40), notes: words.join(' '), paper: 'Letter' })
    expect(text.match(/note\d+/g)).toEqual(words)
    expect(texts[0]).toContain('Requests wait for a pool of 4 workers')
  })

  it("prints a user's words as they are, and gives them no power", async () => {
    const notes = ') Tj /JS (a\\(1\\)) <b>&amp;</b> %%EOF'
    await workbench.renameItem(analysis.id, awkwardName)
    const { texts, path } = await report({ title: notes, notes })
    expect(texts[0].split(notes)).toHaveLength(4) // the title, the notes and the footer
    expect(texts.join(' ')).toContain(awkwardName.split('\n')[0])
    expect(poppler('pdfinfo', path)).toMatch(/^JavaScript: +no$/m)
    expect(poppler('pdfinfo', '-url', path).trim().split('\n').slice(1)).toEqual([])
  })

  it('has all of each kind of study with its appendix, and the headline of a surge on the first page', async () => {
    const workload = { traceId: 1 }
    const requests = [
      { kind: 'capacity', settings: { modelId: analysis.result.models[1].itemId } },
      { kind: 'delay', settings: { workload } },
      { kind: 'scheduling', settings: { workload } },
      { kind: 'surge', settings: { traffic: { kind: 'steady', rate: 6 }, meanService: 0.1, backlog: 50, horizon: 60 } },
      { kind: 'heavy-tails', settings: { source: { kind: 'trace' }, workload } },
    ] as const
    const studies = await Promise.all(requests.map((request) => workbench.run(request)))
    const { path, text } = await report({ appendix: true })
    const firstPage = poppler('pdftotext', '-raw', '-l', '1', path, '-')
    const spaced = (sentence) => sentence.replace(/\s/g, '')
    for (const study of studies) {
      const { findings, charts, tables } = present(study)
      expect(spaced(study.kind === 'surge' ? firstPage : text)).toContain(spaced(withoutFlags(findings[0])))
      for (const { title } of [...charts, ...tables]) expect(text).toContain(title)
    }
    expect(text).not.toMatch(/NaN|undefined|\[object|\[U\+/)
  })

  it('keeps to six pages however many studies there are, unless they were picked', async () => {
    const ids = [analysis.id]
    for (let rate = 1; rate <= 30; rate++) {
      const scenario = { arrival: { kind: 'exponential', rate }, service: { kind: 'exponential', rate: 40 } } as const
      ids.push((await workbench.run({ kind: 'queue', settings: { scenario } })).id)
    }
    const { texts } = await report({ paper: 'Letter' })
    expect(texts.length).toBeLessThanOrEqual(6)
    expect(texts[0]).toMatch(/Requests wait for a pool of 4 workers.*Confidence is/)
    expect(texts[1]).toMatch(/^ ?1\. What the log measured/)
    const sections = texts.join(' ').match(/Inputs: /g)!.length - 1
    // The project holds the analysis, five studies and the queues.
    expect(texts.at(-1)).toContain(`${1 + 5 + 30 - sections} results did not fit in 6 pages`)

    const picked = await report({ itemIds: ids })
    expect(picked.text).toContain('31. 1 worker')
    expect(picked.text).not.toContain('did not fit')
  })
})
