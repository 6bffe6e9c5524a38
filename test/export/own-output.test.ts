/** Which files a sample, an export or a report may replace. The fixtures are files that release 57c5340 wrote. */
import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { formatNames } from '@shared/studies/export/schema'
import { Random } from '@main/engine/simulation/random'
import { writeSample } from '@main/export/sample-file'
import { caudal } from '../support/cli'
import { root, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll, 1)
const released = join(root, 'test/fixtures/exports-57c5340')
const project = join(folder, 'project.caudal')
const [poisson, mmpp, analysis, queue] = [4, 5, 6, 16]

beforeAll(async () => {
  copyFileSync(join(root, 'test/fixtures/format-1-57c5340.caudal'), project)
  await workbench.openProject(project, false, false)
})

function fileWith(name, content) {
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}

const small = { gaps: { requests: 40 }, trace: { requests: 40 }, k6: { duration: 3 }, jmeter: { duration: 3 } }
const exportTo = (path, format, itemId = poisson, more = {}, options = {}) =>
  workbench.run({
    kind: 'export',
    settings: { format, path, itemId, options: { ...small[format], ...options }, ...more },
  })
const reportTo = (path, more = {}) => workbench.run({ kind: 'report', settings: { path, itemIds: [queue], ...more } })

describe("Caudal's own output", () => {
  it.each(formatNames)('%s is replaced by one of another model, compressed or not, also once moved', async (format) => {
    for (const name of [format, `${format}.gz`]) {
      const path = join(folder, name)
      await exportTo(path, format, format === 'csv' ? analysis : mmpp)
      const before = readFileSync(path)
      await exportTo(path, format)
      expect(readFileSync(path)).not.toEqual(before)
      await exportTo(fileWith(`moved-${name}`, readFileSync(path)), format)
    }
  })

  it('is known for bare numbers of any seed', async () => {
    const path = join(folder, 'seeded.txt')
    await exportTo(path, 'gaps', mmpp, {}, { seed: 987_654 })
    expect((await exportTo(path, 'gaps')).result.file.path).toBe(path)
  })

  it.each(readdirSync(released))('%s of the first release is replaced, whatever made it', async (name) => {
    const packed = readFileSync(join(released, name))
    for (const itemId of [poisson, mmpp]) {
      const path = itemId === poisson ? fileWith(`old-${name}`, packed) : fileWith('old.txt', gunzipSync(packed))
      expect((await exportTo(path, 'gaps', itemId)).result.file.bytes).toBe(readFileSync(path).length)
    }
  })

  it('a sample and a report are written twice', async () => {
    const [log, pdf] = [join(folder, 'twice.log'), join(folder, 'twice.pdf')]
    for (const requests of [2000, 7]) {
      await writeSample({ path: log, requests })
      await reportTo(pdf)
    }
    expect(readFileSync(log, 'utf8').match(/\n/g)).toHaveLength(7)
    appendFileSync(pdf, '9 0 obj\n<< /Type /Annot >>\nendobj\n%%EOF\n')
    await expect(reportTo(pdf)).rejects.toThrow(/not a report as Caudal wrote it/)
  })
})

describe("a user's file", () => {
  const random = new Random(5, 99)
  const lines = (line) => Array.from({ length: 300 }, (_, k) => `${line(k)}\n`).join('')
  const log = lines((k) => `192.0.2.1 - - [04/Mar/2025:09:00:00 +0000] "GET /${k} HTTP/1.1" 200 5 "-" "curl/8"`)
  const sample = gunzipSync(readFileSync(join(released, 'sample.txt.gz'))).toString()
  const files = {
    'a log': log,
    'a compressed log': gzipSync(log),
    'a damaged compressed log': gzipSync(log).subarray(0, 40),
    'a log appended to a sample': sample.repeat(200) + log,
    'rounded interarrival times': lines(() => random.exponential().toFixed(3)),
    'random numbers in full': lines(() => random.exponential()),
    'differences of timestamps': lines((k) => (k + 1) / 10 - k / 10),
    'one number': '0.5\n',
    "a table with a trace's header": `time_seconds,duration_seconds\n${lines((k) => `${k + 1},${0.001 * (k + 1)}`)}`,
    'a table of facts': 'Quantity,Value\r\nBudget,1200\r\n',
    'a script that mentions Caudal': "// Like the one Exported by Caudal 1.0\nimport http from 'k6/http';\n",
    'a scenario': '{ "arrival": { "kind": "exponential", "rate": 1 } }\n',
    'a PDF': '%PDF-1.7\n1 0 obj\n(Word)\nendobj\n2 0 obj\n<<\n/Creator 1 0 R\n/Title (Caudal 1)\n>>\n%%EOF\n',
  }

  it.each(Object.entries(files))('%s is kept unless the writing is forced', async (_, content) => {
    const path = fileWith('mine.txt', content)
    const refusal = /^Caudal will not replace ".*mine.txt" because it is not .*--force/
    await expect(writeSample({ path, requests: 5 })).rejects.toThrow(refusal)
    await expect(reportTo(path)).rejects.toThrow(refusal)
    for (const format of ['gaps', 'csv']) await expect(exportTo(path, format)).rejects.toThrow(refusal)
    expect(readFileSync(path).equals(Buffer.from(content))).toBe(true)
    await exportTo(path, 'gaps', poisson, { force: true })
    expect(readFileSync(path, 'utf8').match(/\n/g)).toHaveLength(40)
  })

  it.each(['k6', 'jmeter', 'python'])('a %s export that was edited is kept', async (format) => {
    const path = join(folder, `edited-${format}`)
    await exportTo(path, format)
    appendFileSync(path, 'my own request\n')
    await expect(exportTo(path, format)).rejects.toThrow(/not a sample or an export as Caudal wrote it/)
  })

  it('is replaced by each command only with --force, and a project never', async () => {
    const commands = [
      (path) => ['sample', path, '--requests', '5'],
      (path) => ['export', project, '--format', 'json', '-o', path],
      (path) => ['report', project, '--item', String(queue), '--pdf', path],
    ]
    for (const command of commands) {
      const path = fileWith('real.log', log)
      expect(await caudal(command(path))).toMatchObject({ code: 1, stderr: expect.stringMatching(/--force\)\.\n$/) })
      expect(readFileSync(path, 'utf8')).toBe(log)
      expect((await caudal([...command(path), '--force'])).code).toBe(0)
      expect(readFileSync(path, 'utf8')).not.toBe(log)
    }
    const disguised = fileWith('disguised.log', readFileSync(project))
    expect((await caudal([...commands[0](disguised), '--force'])).stderr).toMatch(/it is a project/)
  })
})
