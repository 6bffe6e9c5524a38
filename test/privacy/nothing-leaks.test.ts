/** No address, URL, user name or header of a log reaches a project, a report, an export or a message. */
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { importTrace } from '@main/import/import-trace'
import { formatIds, importSettingsSchema } from '@shared/import-settings'
import { formatNames } from '@shared/studies/export/schema'
import { producerLogs } from '../import/producer-logs'
import { caudal } from '../support/cli'
import { dataFile, dataFolder, scratchFolder } from '../support/environment'
import { countedLogs, recordLogs } from '../import/records/record-logs'
import { insideOf } from '../support/pdf'
import { importFiles } from '../support/traces'
import { testWorkbench } from '../support/workbench'
import { addressBytes, markedLogs, marks } from './marked-logs'

const folder = scratchFolder(afterAll)
const at = (...names) => join(folder, ...names)
/** A folder's name can tell of a person or a host too. */
const logAt = (name) => at('zqxfolder', name)

/** Each mark with its surroundings. Dropping the zero bytes finds UTF-16 too. */
function leaksIn(content: Buffer | string) {
  const bytes = Buffer.from(content)
  const found = bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .match(new RegExp(`.{0,50}(${marks.source}).{0,30}`, 'gi'))
  return [...(found ?? []), ...(bytes.includes(addressBytes) ? ["a packet's address"] : [])]
}

beforeAll(() => {
  for (const name of ['zqxfolder', 'out', 'run']) mkdirSync(at(name))
  for (const { name, content } of markedLogs) writeFileSync(logAt(name), content)
})

it('has a marked log in every format, and finds the marks in each', () => {
  const formats = [...markedLogs, ...recordLogs, ...countedLogs, ...producerLogs].map(({ format }) =>
    format.replace('timestamps', 'numbers'),
  )
  expect(new Set(formats)).toEqual(new Set(formatIds))
  for (const { content } of markedLogs) expect(leaksIn(content)).not.toEqual([])
})

it('gives the names of endpoints and nodes beside a trace, and never inside it', async () => {
  const { summary, endpointNames, upstreamNames } = await importFiles([logAt('events.jsonl')])
  expect([endpointNames[0], upstreamNames]).toEqual(['GET /zqxroute/:id', ['zqxnode0', 'zqxnode1']])
  expect([summary.upstreams!.length, leaksIn(JSON.stringify(summary))]).toEqual([2, []])
})

describe('the marked logs', () => {
  const workbench = testWorkbench(afterAll)
  const project = at('out', 'all.caudal')
  beforeAll(() => workbench.openProject(project, true))

  const analyse = (name, settings) =>
    workbench.run({
      kind: 'comparison',
      settings: { workload: {}, specs: ['Poisson'] },
      source: { files: [logAt(name)], ...settings },
    })

  it.each(markedLogs)('leave nothing of $name in its items or their exports', async ({ name, format, settings }) => {
    const analysis = await analyse(name, settings)
    const trace = await workbench.item((await workbench.project()).items.findLast(({ kind }) => kind === 'trace')!.id)
    expect(trace.result).toMatchObject({ format, records: expect.toSatisfy((records) => records > 380) })
    expect(leaksIn(JSON.stringify([trace, analysis]))).toEqual([])
    const exports = [
      ...formatNames.map((format) => ({ format, itemId: analysis.id })),
      { format: 'csv' as const, itemId: trace.id },
    ]
    for (const wanted of exports) {
      const [path, options] = [
        at('out', 'Export.java'),
        ['trace', 'gaps'].includes(wanted.format) ? { requests: 100 } : {},
      ]
      const { result } = await workbench.run({ kind: 'export', settings: { ...wanted, path, options } })
      expect(leaksIn(readFileSync(path, 'utf8') + JSON.stringify(result))).toEqual([])
    }
  })

  it.each([
    ['combined.log', 'endpoint'],
    ['events.jsonl', 'node'],
    ['results.jtl', 'label'],
    ['results.jtl', 'threadName'],
    ['k6.jsonl', 'data.tags.ip'],
  ])('leave nothing of %s through classes by %s', async (name, classBy) => {
    const trace = await workbench.run({ kind: 'trace', settings: { files: [logAt(name)], classBy } })
    expect([trace.result.classes.length > 0, leaksIn(JSON.stringify(trace))]).toEqual([true, []])
  })

  it('leave nothing through filters and classes', async () => {
    const rules = {
      only: [{ path: '/zqxpath/*' }],
      except: [{ path: '/zqxpath/7' }],
      classes: [{ name: 'early', rule: { path: '/zqxpath/1*' } }],
      classBy: 'method',
    }
    await analyse('combined.log', rules)
    const trace = await workbench.item((await workbench.project()).items.findLast(({ kind }) => kind === 'trace')!.id)
    expect(trace.result).toMatchObject({ filtered: 1, classes: ['early', 'GET', 'other'].map((name) => ({ name })) })
    expect(leaksIn(JSON.stringify(trace))).toEqual([])
  })

  it('leave nothing in a report on them all', async () => {
    const { items } = await workbench.project()
    const path = at('out', 'all.pdf')
    await workbench.run({
      kind: 'report',
      settings: {
        path,
        appendix: true,
        itemIds: items
          .filter(({ kind }) => kind === 'trace')
          .map(({ id }) => id)
          .concat(items.at(-1)!.id),
      },
    })
    const inside = insideOf(path)
    expect(inside).toContain('"traceName": "combined.log"')
    expect(leaksIn(inside)).toEqual([])
  })

  it('leave nothing in the project, in a copy or in the models shared from it', async () => {
    await workbench.shareModels(at('out', 'shared.caudal'))
    await workbench.saveProjectAs(at('out', 'copy.caudal'))
    for (const name of readdirSync(at('out')).filter((name) => name.includes('.caudal')))
      expect(leaksIn(readFileSync(at('out', name)))).toEqual([])
    // The search can see into a project.
    expect(readFileSync(project, 'latin1')).toContain('combined.log')
  })
})

const recordsWorkbench = testWorkbench(afterAll)

it('keeps nothing of logs with several lines for a request, SQL or nested records', async () => {
  const project = at('out', 'records.caudal')
  await recordsWorkbench.openProject(project, true)
  for (const { name, content } of [...recordLogs, ...countedLogs]) {
    expect(leaksIn(content), name).not.toEqual([])
    writeFileSync(logAt('records.log'), content)
    const trace = await recordsWorkbench.run({ kind: 'trace', settings: { files: [logAt('records.log')] } })
    expect(leaksIn(JSON.stringify(await recordsWorkbench.item(trace.id))), name).toEqual([])
  }
  await recordsWorkbench.saveProjectAs(at('out', 'records-copy.caudal'))
  expect(leaksIn(readFileSync(at('out', 'records-copy.caudal')))).toEqual([])
})

describe('the command line', () => {
  const env = { CAUDAL_HOME: at('run'), TMPDIR: at('run') }
  const given = (name) => ({ env, input: readFileSync(logAt(name), 'utf8') })

  it('prints nothing of a log but its route templates, and leaves nothing of it behind', async () => {
    const outputs = ['--project', at('run', 'p.caudal'), '--pdf', at('run', 'r.pdf')]
    const { code, stdout, stderr } = await caudal(
      ['analyze', '-', '--model', 'Poisson', ...outputs],
      given('timed.log'),
    )
    const templates = /(GET|ZQXMETHOD) \/zqxpath\/\{id\}/g
    expect(stdout).toMatch(templates)
    expect([code, leaksIn(stdout.replace(templates, '') + stderr)]).toEqual([0, []])
    const files = readdirSync(at('run'), { recursive: true, encoding: 'utf8' }).map((name) => at('run', name))
    for (const path of files.filter((path) => statSync(path).isFile()))
      expect(leaksIn(path.endsWith('.pdf') ? insideOf(path) : readFileSync(path))).toEqual([])
  })

  it.each([
    ['inspect', 'events.jsonl'],
    ['inspect', 'results.jtl'],
    ['cluster', 'events.jsonl'],
  ])('%s --json gives the endpoints, nodes and users of %s as numbers', async (command, name) => {
    const { code, stdout, stderr } = await caudal([command, '-', '--json'], given(name))
    expect([code, leaksIn(stdout + stderr)]).toEqual([0, []])
    expect(stdout).toMatch(command === 'cluster' ? /"Node 2"/ : /"endpoints": ?\[\s*\{/)
  })

  it("keeps a server's endpoint names out of its JSON, project and report", async () => {
    const outputs = ['--project', at('out', 's.caudal'), '--pdf', at('out', 's.pdf')]
    const json = await caudal(['server', '-', '--json', ...outputs], given('events.jsonl'))
    expect([json.code, leaksIn(json.stdout + json.stderr)]).toEqual([0, []])
    expect([leaksIn(readFileSync(at('out', 's.caudal'))), leaksIn(insideOf(at('out', 's.pdf')))]).toEqual([[], []])
  })

  it.each([
    ['own-pattern.log', ['inspect', '-', '--input-format', 'haproxy']],
    ['headless.csv', ['inspect', '-', '--column', 'time=1']],
    ['headless.csv', ['inspect', '-', '--column', 'time=absent']],
    ['combined.log', ['solve', '-']],
    ['envoy.log', ['export', '-', '--format', 'r']],
    ['caddy.jsonl', ['solve', '-']],
  ])('does not quote %s when it refuses %j', async (name, args) => {
    const { code, stdout, stderr } = await caudal(args, given(name))
    expect([code, leaksIn(stdout + stderr)]).toEqual([1, []])
  })
})

describe.skipIf(!dataFolder)('a real log', () => {
  const names = dataFolder ? readdirSync(dataFile('formats')).filter((name) => !name.includes('.pcap')) : []

  it.each(names)('%s leaves none of its addresses, hosts or paths', async (name) => {
    const path = dataFile(join('formats', name))
    const secrets = new Set(
      readFileSync(path, 'latin1').match(
        /\b\d+(\.\d+){3}\b|https?:\/\/[^\s",]+|[\w.-]+\.(org|com|net)\b|(?<=[ "\t])\/[\w./-]{5,}/g,
      ),
    )
    const { summary } = await importTrace(importSettingsSchema.parse({ files: [path], classBy: 'status' }), () => {})
    const kept = JSON.stringify(summary)
    expect(secrets.size).toBeGreaterThan(0)
    expect([...secrets].filter((secret) => kept.includes(secret))).toEqual([])
  })
})
