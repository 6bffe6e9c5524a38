/** Endpoint names reach a file only when the user asks, never reach shared models, and can be erased again. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { caudal } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { hasPoppler, insideOf } from '../support/pdf'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const at = (name) => join(folder, name)
const names = ['GET /zqxcart/{id}', '=zqxsum(1+1)', '<img onerror=zqx>']

/** The project's file and its journal. */
const bytesOf = (project) =>
  readdirSync(folder)
    .filter((name) => name.startsWith(project))
    .map((name) => readFileSync(at(name), 'latin1'))
    .join('')

function writeLog(name, targetOf) {
  const rows = Array.from(
    { length: 700 },
    (_, k) => `${1.7e9 + k + ((k * 37) % 100) / 200},${10 + (k % 23)},${targetOf(k)}`,
  )
  writeFileSync(at(name), ['time,duration_ms,url', ...rows].join('\n'))
}

beforeAll(() => {
  writeLog('shop.csv', (k) => [`GET /zqxcart/${k}`, names[1], names[2]][[0, 0, 0, 1, 1, 2][k % 6]])
  // Their names fill several of SQLite's pages.
  for (const mark of ['zqxa', 'zqxb'])
    writeLog(`${mark.at(-1)}.csv`, (k) => `/${`${mark}${'g'.repeat(1 + (k % 90))}/`.repeat(6)}`)
})

describe('"Keep these names"', () => {
  const workbench = testWorkbench(afterAll, 1)
  const exported = async (format, itemId) => {
    await workbench.run({ kind: 'export', settings: { format, itemId, path: at(`export.${format}`) } })
    return readFileSync(at(`export.${format}`), 'utf8')
  }
  const report = async () => {
    await workbench.run({ kind: 'report', settings: { path: at('report.pdf') } })
    return insideOf(at('report.pdf'))
  }

  beforeAll(async () => {
    await workbench.openProject(at('kept.caudal'), true)
    await workbench.run({ kind: 'server', settings: { workload: {} }, source: { files: [at('shop.csv')] } })
    expect(bytesOf('kept.caudal') + (await exported('csv', 2))).not.toContain('zqx')
    await workbench.keepEndpointNames(1, true)
  })

  it('keeps them for a later run, without the log', async () => {
    writeFileSync(at('later.caudal'), readFileSync(at('kept.caudal')))
    const later = testWorkbench(onTestFinished, 1)
    await later.openProject(at('later.caudal'), false)
    expect(await later.endpointNames(1)).toEqual(names)
    expect(await later.endpointNames(await later.duplicateItem(1))).toEqual(names)
  })

  it('puts them in exports as text, and in the report', async () => {
    const csv = await exported('csv', 2)
    expect(csv).toContain("\r\n'=zqxsum(1+1),")
    expect(csv).toContain('GET /zqxcart/{id},')
    expect(JSON.parse(await exported('json', 2)).workload.server.endpoints.map(({ name }) => name)).toEqual(names)
    await workbench.run({ kind: 'modelImport', settings: { path: at('export.json') } })
    if (hasPoppler) expect(await report()).toContain(names[2])
  })

  it('never shares them', async () => {
    expect(await workbench.shareModels(at('shared.caudal'))).toBe(2)
    expect(bytesOf('shared.caudal')).not.toContain('zqx')
  })

  it('erases them from the file, and still shows them', async () => {
    expect(bytesOf('kept.caudal')).toContain('zqxcart')
    await workbench.keepEndpointNames(1, false)
    expect(bytesOf('kept.caudal') + (await exported('csv', 2))).not.toContain('zqx')
    expect(await workbench.endpointNames(1)).toEqual(names)
  })

  it("erases one trace's names, when they are forgotten or it is deleted, and leaves another's", async () => {
    const keep = (name) => workbench.run({ kind: 'trace', settings: { files: [at(name)], endpointNames: true } })
    const [a, b] = [await keep('a.csv'), await keep('b.csv')]
    await workbench.keepEndpointNames(a.id, false)
    expect(['zqxa', 'zqxb'].map((mark) => bytesOf('kept.caudal').includes(mark))).toEqual([false, true])
    await workbench.deleteItems([b.id])
    expect(bytesOf('kept.caudal')).not.toContain('zqx')
  })
})

it('--endpoint-names puts them in JSON and the project, until "project names --forget"', async () => {
  const project = at('cli.caudal')
  const first = await caudal(['server', at('shop.csv'), '--endpoint-names', '--json', '--project', project])
  expect(JSON.parse(first.stdout).learned.endpoints.map(({ name }) => name)).toEqual(names)
  expect((await caudal(['project', 'show', project, '2', '--json'])).stdout).toBe(first.stdout)
  expect((await caudal(['project', 'names', project])).stdout).toContain(`2  ${names[1]}`)
  await caudal(['project', 'names', project, '--forget'])
  expect(bytesOf('cli.caudal')).not.toContain('zqx')
  const again = await caudal(['server', project, '--endpoint-names'])
  expect([again.code, again.stderr]).toEqual([1, expect.stringContaining('keeps no endpoint names')])
})
