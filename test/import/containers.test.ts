import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync, zstdCompressSync } from 'node:zlib'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { cellText, styleOf } from '@main/import/containers/cell-text'
import { previewImport } from '@main/import/preview'
import { importSettingsSchema } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { fileIn, scratchFolder } from '../support/environment'
import { importAll, importContent, importFiles, sourceOf } from '../support/traces'
import { first, fixture, linesFrom, packedLogs, second, tarOf, totalsOf, zipOf } from './packed'

const errorLog = Array.from(
  { length: 300 },
  (_, k) => `2024/03/15 10:00:${10 + (k % 50)} [error] 7#7: *${k} open() failed, client: 192.0.2.1\n`,
).join('')
const table = `time,duration_ms\n${Array.from({ length: 9 }, (_, k) => `2024-03-15T11:00:0${k}Z,${k + 5}\n`).join('')}`

describe.each(packedLogs)('$name', ({ content }) => {
  it('is read by its content, from a stream in small chunks and from a file', async () => {
    const { summary, columns } = await importContent(content, {}, 61)
    expect(summary).toMatchObject({ ...totalsOf(120), skipped: 0 })
    expect(summary.totalDuration).toBeCloseTo((120 * 121) / 2000, 9)
    expect((await importFiles([fileIn(scratchFolder(onTestFinished), 'file', content)])).columns).toEqual(columns)
  })

  it('is named as cut short, however little of it is left', async () => {
    // Before the end of its first name, a tar archive is text like any other.
    const shortest = content.includes('ustar') ? 17 : 3
    for (const length of [shortest, 20, 101, 300, ...[0.35, 0.7].map((share) => Math.round(share * content.length))]) {
      const said = await importContent(content.subarray(0, length)).then(
        ({ summary }) => summary.warnings.join(),
        ({ message }) => message,
      )
      expect(said, `at ${length} bytes`).toMatch(/cut short/)
    }
  })
})

describe('a folder', () => {
  function rotatedLogs() {
    const folder = join(scratchFolder(onTestFinished), 'nginx')
    mkdirSync(join(folder, 'old'), { recursive: true })
    const files = {
      'access.log': linesFrom(120, 150),
      'access.log.1': second,
      'old/access.log.2.xz': fixture('first.xz'),
      'a-table.csv': table,
      'error.log': errorLog,
      'empty.log': '',
      README: 'These are the logs of the shop.\n',
      '.DS_Store': '\x01\x02\x03',
    }
    for (const [name, content] of Object.entries(files)) fileIn(folder, name, content)
    symlinkSync(join(folder, 'access.log'), join(folder, 'current.log'))
    symlinkSync(folder, join(folder, 'loop'))
    return folder
  }

  it('gives its rotated logs, and names the files that it leaves out', async () => {
    const { name, summary } = await importFiles([rotatedLogs()])
    expect({ name, ...summary }).toMatchObject({ name: 'nginx', ...totalsOf(150), duplicates: 0 })
    const leftOut = summary.warnings.filter((warning) => warning.startsWith('Left out')).join()
    for (const file of ['a-table.csv', 'error.log', 'README']) expect(leftOut).toContain(`"${file}"`)
    expect(leftOut).not.toMatch(/empty|DS_Store/)
  })

  it('gives the files of the format that the user names, and a preview', async () => {
    const folder = rotatedLogs()
    expect((await importFiles([folder], { format: 'csv' })).summary.records).toBe(9)
    expect(await previewImport(importSettingsSchema.parse({ files: [folder] }))).toMatchObject({ records: 150 })
  })

  it('is refused if it holds no log', () =>
    expect(importFiles([scratchFolder(onTestFinished)])).rejects.toThrow(/holds no log/))
})

describe('an archive', () => {
  const nodesOf = async (...sources) => (await importAll(sources, { nodes: true })).summary.nodes
  const archive = tarOf({ 'a-errors.log': errorLog, 'home/anna/web1.log': first, 'home/anna/web2.log': second })

  it('has a node in each file if it is alone, and is one node beside others', async () => {
    expect(await nodesOf(sourceOf(archive))).toEqual(['web1.log', 'web2.log'].map((name) => ({ name, records: 60 })))
    expect(await nodesOf(sourceOf(archive, 'a.tar'), sourceOf(first, 'b.log'))).toEqual([
      { name: 'a.tar', records: 120 },
      { name: 'b.log', records: 60 },
    ])
  })

  it('keeps no folder name', async () =>
    expect(JSON.stringify((await importContent(archive)).summary)).not.toContain('anna'))

  it('is read in one pass from a pipe', async () => {
    const source = sourceOf(gzipSync(tarOf({ 'access.log': first, 'access.log.1': second, 'error.log': errorLog })))
    const chunks = vi.fn(source.chunks)
    expect((await importAll([{ ...source, once: true, chunks }])).summary).toMatchObject(totalsOf(120))
    expect(chunks).toHaveBeenCalledOnce()
  })

  it.each([
    ['a password', zipOf({ 'access.log': first }, 1), /protected by a password/],
    ['a wrong checksum', zipOf({ 'access.log': 'x' }).fill(1, 59, 63), /damaged/],
    ['a header with no rows', zipOf({ 'a.csv': 'time,duration\n' }), /"a.csv" has a header and no rows/],
    ['a kind of xz that cannot be checked', fixture('first.xz').fill(10, 7, 8), /SHA-256/],
    ['six layers', [1, 2, 3].reduce((inner) => gzipSync(zipOf({ inner })), first), /more than 5 layers/],
  ])('is refused for %s', (_, content, sentence) => expect(importContent(content)).rejects.toThrow(sentence))
})

describe('the limit on unpacked size', () => {
  const zeros = Buffer.alloc(2e6)
  it.each([
    ['zstd', zstdCompressSync(zeros)],
    ['bzip2', fixture('zeros.bz2')],
    ['xz', fixture('zeros.xz')],
    ['zip', zipOf({ 'a.log': zeros })],
    ['a tar.gz of many small files', gzipSync(tarOf({ ...Array(9).fill(gzipSync(zeros.subarray(0, 2e5))) }))],
    ['a workbook', zipOf({ 'xl/workbook.xml': `<workbook>${' '.repeat(2e6)}</workbook>` })],
  ])('holds for %s', async (_, content) => {
    const { afterBytes } = limits.unpackedRatio
    Object.assign(limits.unpackedRatio, { afterBytes: 1e6 })
    onTestFinished(() => void Object.assign(limits.unpackedRatio, { afterBytes }))
    await expect(importContent(content)).rejects.toThrow(/unpacks to over 300 times/)
  })
})

describe('a workbook', () => {
  it('keeps dates to the millisecond, and leaves out a sheet of notes', async () => {
    const { summary } = await importContent(fixture('requests.xlsx'))
    expect(summary.start).toBe('2024-03-15T10:00:00.000Z')
    expect(summary.span).toBeCloseTo(119 * 1.007, 9)
    expect(summary.warnings.join()).toContain('"file, sheet 1"')
  })

  it.each([
    ['45366.4375', 22, undefined, false, '2024-03-15 10:30:00.000'],
    ['43904.4375', 164, '[$-409]d/m/yy\\ h:mm', true, '2024-03-15 10:30:00.000'],
    ['1.5', 46, undefined, false, '36:00:00.000'],
    ['0.13700000000000001', 165, '0.000 "days"', false, '0.137'],
    ['1710498600123456789', 0, undefined, false, '1710498600123456789'],
  ])('shows %s by its format', (stored, id, code, from1904, text) =>
    expect(cellText(stored, styleOf(id, code), from1904)).toBe(text),
  )
})

it('names a plain log that ends in the middle of a line as cut short', async () => {
  const { summary } = await importContent(first + second.slice(0, 40))
  expect(summary.warnings.join()).toMatch(/cut short in the middle of line 61/)
})
