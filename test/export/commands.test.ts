import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'csv-parse/sync'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { expectClose, expectRefusal } from '../support/expect'
import { bursty, jsonFile } from '../support/model-files'

const folder = scratchFolder(afterAll)
const at = (name) => join(folder, name)
const project = at('web.caudal')
const modelFile = jsonFile(folder, bursty)
let analysis

beforeAll(async () => {
  await caudal(['sample', at('web.log'), '--requests', '3000'])
  const models = ['--model', 'Poisson', '--model', 'MMPP(2,Exp)']
  analysis = await caudalJson(['analyze', at('web.log'), '--project', project, ...models])
})

describe('caudal export', () => {
  it('writes the recommended model, which imports again as one item and exports the same', async () => {
    expect(await caudalJson(['export', project, '-o', at('a.json')])).toMatchObject({ name: analysis.recommended })
    await caudalJson(['import-model', at('a.json'), '--project', at('other.caudal')])
    const { items } = await caudalJson(['export', at('other.caudal'), '--list'])
    expect(items).toMatchObject([{ kind: 'model', name: analysis.recommended }])
    const again = await caudalJson(['export', at('other.caudal'), '--format', 'json'])
    const first = JSON.parse(readFileSync(at('a.json'), 'utf8'))
    expect(again).toEqual({
      ...first,
      serviceFit: { ...first.serviceFit, scv: expect.closeTo(first.serviceFit.scv, 12) },
    })
    expect(Object.keys(again.fit)).not.toContain('evidence')
  })

  it('warns of a model that the analysis did not trust', async () => {
    const { warnings } = await caudalJson(['export', project, '--item', 'Poisson', '-o', at('poisson.py')])
    expect(warnings[0]).toMatch(/differs from replay .* utilisation; see "Analysis of web.log"/)
  })

  it('writes a model that is a Scenario as it stands', async () => {
    const mm1 = { arrival: { kind: 'exponential', rate: 8 }, service: { kind: 'exponential', rate: 10 } }
    const { stdout } = await caudal(['export', '-', '--format', 'json'], { input: JSON.stringify(mm1) })
    expectClose((await caudalJson(['solve', '-'], { input: stdout })).meanResponse, 0.5, 1e-9)
  })

  it.each([
    ['gaps', 'gaps.txt.gz'],
    ['trace', 'trace.csv'],
  ])('writes synthetic %s that Caudal reads', async (format, name) => {
    const poisson = jsonFile(folder, { kind: 'exponential', rate: 1 }, 'poisson.json')
    await caudalJson(['export', poisson, '--format', format, '-o', at(name), '--requests', '10000', '--rate', '40'])
    // Poisson traffic looks the same backwards, so the numbers cannot show that a timestamp is a start.
    const reading = format === 'trace' ? ['--timestamp', 'start'] : []
    const { records, rate, totalDuration, warnings } = await caudalJson(['inspect', at(name), ...reading])
    expect(records).toBe(10_000)
    expectClose(rate, 40, 0.04)
    expect(warnings).toEqual([])
    // A model without service times gets a mean of half its mean interarrival time.
    if (format === 'trace') expectClose(totalDuration / records, 0.5, 0.04)
  })

  it("writes an analysis' table with the numbers that its JSON has", async () => {
    const { stdout } = await caudal(['export', project, '--format', 'csv', '--table', '2'])
    const rows = parse(stdout, { columns: true, bom: true, cast: true })
    expect(rows.map((row) => row['Replay (s)'])).toEqual(analysis.replay.meanResponse)
  })

  it.each([
    [[project, '-o', at('x.csv')], /--format with one of trace, csv/],
    [[project, '--format', 'csv', '--table', '99'], /no table 99; choose from 1 \(/],
    [[project, '--format', 'k6', '--item', 'web.log'], /is not a model/],
    [[project, '--format', 'k6', '--item', 'nothing'], /has no item "nothing"/],
    [[modelFile, '--format', 'python', '--seed', '3'], /takes no seed/],
    [[modelFile, '--format', 'k6', '--rate', '0'], /Rate/],
    [[modelFile, '-o', modelFile], /is the model file being read/],
    [[at('absent.caudal'), '--format', 'r'], /absent\.caudal/],
  ])('refuses bad request %#', async (args, sentence) => {
    expectRefusal(await caudal(['export', ...args]), sentence)
    expect(existsSync(at('x.csv')) || existsSync(at('absent.caudal'))).toBe(false)
  })
})

describe('caudal report', () => {
  it('writes a PDF, and leaves the project as it was', async () => {
    const before = await caudalJson(['report', project, '--list'])
    const { pages, bytes } = await caudalJson(['report', project, '--pdf', at('r.pdf'), '--paper', 'letter'])
    const pdf = readFileSync(at('r.pdf'), 'latin1')
    expect(pdf).toHaveLength(bytes)
    expect(pdf.match(/\/MediaBox \[0 0 612 792\]/g)).toHaveLength(pages)
    expect(await caudalJson(['report', project, '--list'])).toEqual(before)
  })

  it('is written by analyze too, with no project', async () => {
    await caudalJson(['analyze', at('web.log'), '--model', 'Poisson', '--pdf', at('direct.pdf')])
    expect(readFileSync(at('direct.pdf'), 'latin1')).toMatch(/^%PDF[^]*%%EOF\n$/)
  })

  it.each([
    [['report', project], /add --pdf/],
    [['report', project, '--pdf', at('x.pdf'), '--paper', 'A3'], /A4 or Letter/],
    [['analyze', at('web.log'), '--pdf', at('web.log')], /not a PDF/],
    [['analyze', at('web.log'), '--title', 'Q3'], /add --pdf/],
  ])('refuses bad request %#', async (args, sentence) => {
    expectRefusal(await caudal(args), sentence)
  })
})
