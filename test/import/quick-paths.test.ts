/** Each short cut of the importer gives what the plain way gives. */
import { describe, expect, it, onTestFinished } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { halving } from '@main/import/halves'
import { readSecondHalf } from '@main/import/second-half'
import { objectIn } from '@main/import/tables/json-objects'
import { quickParser } from '@main/import/tables/json-shapes'
import { plainNumber } from '@main/import/values/plain-number'
import { caudalJson } from '../support/cli'
import { fileIn, scratchFolder } from '../support/environment'
import { importContent, importFiles } from '../support/traces'
import { iso } from './written-logs'

it('reads plain digits as Number does', () => {
  const random = new Random(1)
  const texts = Array.from({ length: 5000 }, () => (10 ** (7 * random.uniform())).toFixed(random.below(8)))
  expect(texts.map((text) => plainNumber(text, true))).toEqual(texts.map(Number))
})

it('reads a line of a known shape as JSON.parse does, however it is damaged', () => {
  const line = '{"t":"10:00","a.b":-1.5e3,"in":{"ok":true,"list":[1,"x"],"(":null},"text":"é \\"\\u0041"}'
  const parse = quickParser([line, line], objectIn)
  expect(parse(line)).toBe(parse(line))
  for (let at = 0; at < line.length; at++) {
    for (const put of ['', '"', '\\', '0', ' ', '\t', ',', '}', '.']) {
      const damaged = line.slice(0, at) + put + line.slice(at + 1)
      expect(JSON.stringify(parse(damaged)), damaged).toBe(JSON.stringify(objectIn(damaged)))
    }
  }
})

it('reads the timestamps of one minute as Date.parse does', async () => {
  const times = ['05.5+02:00', '06+02:00', '06.125+02:00', '07.125+01:00', '59.999+01:00', '08.1Z', '09Z']
  const written = times.map((rest) => `2024-03-15T10:00:${rest}`)
  const { columns } = await importContent(['time', ...written, '2024-03-15T10:00:7xZ', '2024-03-15T10:00:61Z'])
  const offsets = written.map((time) => Date.parse(time) - Date.parse(written[0]))
  expect([...columns.times].map((time) => Math.round(1000 * time))).toEqual(offsets)
})

describe('a file that is read in halves', () => {
  // More lines than are read ahead, so that the second reader starts before the seam is reached.
  const rows = 52_000
  const fileOf = (lines) => fileIn(scratchFolder(onTestFinished), 'file', `${lines.join('\n')}\n`)
  const rowOf = (k, note = 'none') =>
    `${iso(1.7e12 + 37 * k - (k % 7) * 20)},${k % 64},${k % 900},/${k < 40_000 ? 'a' : 'b'}${'xyz'[k % 3]}/${k},10.0.0.${k < 45_000 ? k % 2 : 2 - (k % 3)}:80,${note}`
  const header = 'time,duration_s,bytes,path,upstream,note'

  async function bothWays(lines) {
    const path = fileOf(lines)
    const whole = await importFiles([path])
    const before = { ...halving }
    let starts = 0
    const start = (request) => (starts++, () => readSecondHalf(request))
    Object.assign(halving, { minBytes: 0, prepare: () => ({ start, cancel() {} }) })
    const halved = await importFiles([path]).finally(() => Object.assign(halving, before))
    expect(starts).toBe(1)
    for (const [name, column] of Object.entries(whole.columns))
      expect(
        Buffer.compare(Buffer.from(halved.columns[name]!.slice().buffer), Buffer.from(column!.slice().buffer)),
        name,
      ).toBe(0)
    expect({ ...halved, columns: null }).toEqual({ ...whole, columns: null })
    return halved.summary
  }

  it('gives the same trace, with a repeated header, bad lines, and late endpoints and nodes', async () => {
    const lines = [header, ...Array.from({ length: rows }, (_, k) => rowOf(k))]
    const summary = await bothWays(lines.toSpliced(50_000, 0, header, 'broken').toSpliced(2000, 0, 'broken'))
    expect(summary).toMatchObject({ records: rows, firstSkipped: [{ line: 2001 }, { line: 50_003 }] })
  })

  it('gives the same trace when quoted fields run over several lines', async () => {
    const lines = Array.from({ length: rows / 4 }, (_, k) =>
      rowOf(k, k < 2000 ? 'none' : `"${'some words\n'.repeat(6)}"`),
    )
    expect(await bothWays([header, ...lines])).toMatchObject({ records: rows / 4, skipped: 0 })
  })

  it('gives the same figures with one thread and with two', async () => {
    const padding = 'x'.repeat(halving.minBytes / 20_000)
    const path = fileOf([header, ...Array.from({ length: 20_000 }, (_, k) => rowOf(k, padding))])
    const paired = await caudalJson(['inspect', path])
    expect(paired.records).toBe(20_000)
    expect(await caudalJson(['inspect', path], { env: { CAUDAL_PROCESSES: '1' } })).toEqual(paired)
  })
})
