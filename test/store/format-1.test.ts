/**
 * Projects of format 1, which every later version must open whole. test/tools/make-fixture.ts made format-1.caudal,
 * and test/tools/record-project.ts made those that are named for a release.
 */
import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { settingsSchemas } from '@shared/studies'
import { root, scratchFolder } from '../support/environment'
import { contentsOf, savedItems } from '../support/saved-items'
import { testWorkbench } from '../support/workbench'
import { fieldsOf } from '../surface/fields'
import { generatedRequests } from '../surface/logs'
import { records } from '../surface/records'

const fixtures = join(root, 'test/fixtures')
const names = readdirSync(fixtures).flatMap((file) => /^(format-1(?:-\w+)?)\.caudal$/.exec(file)?.[1] ?? [])
const kinds = 'capacity cluster comparison delay heavy-tails model queue scheduling simulation surge trace'.split(' ')

/** Found by its name, so that this test need not change when the presenters move. */
const { present } = Object.values(import.meta.glob('../../src-shared/**/*.ts', { eager: true })).find(
  (exports) => 'present' in exports,
)

/** A copy of a fixture, since opening one may migrate it. */
function copyOf(name, after) {
  const folder = scratchFolder(after)
  const path = join(folder, 'old.caudal')
  copyFileSync(join(fixtures, `${name}.caudal`), path)
  return { folder, path }
}

async function opened(name) {
  const { folder, path } = copyOf(name, onTestFinished)
  const workbench = testWorkbench(onTestFinished)
  return { folder, path, workbench, state: await workbench.openProject(path, false) }
}

/** The places in a presentation where a field that the result lacks has left its mark. */
function holesIn(value, path = '') {
  if (value === undefined) return /\]$|\.value$/.test(path) ? [`${path} is undefined`] : []
  if (Number.isNaN(value)) return [`${path} is NaN`]
  if (Array.isArray(value)) return value.flatMap((entry, index) => holesIn(entry, `${path}[${index}]`))
  if (value !== null && typeof value === 'object')
    return Object.entries(value).flatMap(([key, entry]) => holesIn(entry, `${path}.${key}`))
  // A missing number is written as a dash, which belongs in a table's cell but not in a sentence.
  return /NaN|undefined|\[object|\s–([\s.,;)]|$)/.test(value) ? [`${path} is "${value}"`] : []
}

it('has both fixtures of the first release', () => {
  expect(names).toEqual(expect.arrayContaining(['format-1', 'format-1-57c5340']))
})

describe.each(names)('the project %s', (name) => {
  const saved = savedItems(copyOf(name, afterAll).path)

  it('is the file that was released, with an item of every kind', () => {
    const listed = readFileSync(join(fixtures, `${name}.txt`), 'utf8')
    const parsed = (lines) =>
      lines
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    expect(parsed(contentsOf(saved))).toEqual(parsed(listed))
    expect(saved.map(({ kind }) => kind)).toEqual(expect.arrayContaining(kinds))
  })

  it('opens with every item, link, setting and result as it was saved', async () => {
    const { workbench, state } = await opened(name)
    expect(state.items).toMatchObject(saved.map(({ settings, result, columns, ...header }) => header))
    for (const { columns, ...item } of saved) expect(await workbench.item(item.id)).toMatchObject(item)
  })

  it('has columns that are read back to the byte', async () => {
    const { workbench, path } = await opened(name)
    const traces = saved.filter(({ kind }) => kind === 'trace')
    for (const { id } of traces) await workbench.duplicateItem(id)
    await workbench.closeProject()
    const copies = savedItems(path).slice(saved.length)
    expect(copies.map(({ columns }) => columns)).toMatchObject(traces.map(({ columns }) => columns))
  })

  // A schema drops a key that it does not know, so a renamed setting is missing from what it gives back.
  it('has settings that parse back to every value that was saved', () => {
    for (const { kind, settings } of saved) expect(settingsSchemas[kind].parse(settings), kind).toMatchObject(settings)
  })

  // The surface test fails when a recorded field is renamed, which would leave a saved result under the old name.
  it('has no result field that the surface test does not hold', () => {
    const unheld = saved.flatMap(({ kind, result }) =>
      Object.keys(fieldsOf([result]))
        .filter((path) => !/(\[\]|\*)$/.test(path))
        .filter((path) => !records.some(({ documents }) => documents[`result of ${kind}`]?.[path]))
        .map((path) => `${kind}: ${path}`),
    )
    expect(unheld).toEqual([])
  })

  it('has results with everything that their presenters read', async () => {
    const { workbench } = await opened(name)
    for (const { id, kind } of saved) {
      const presentation = present(await workbench.item(id))
      expect(presentation.findings.length, kind).toBeGreaterThan(0)
      expect(holesIn(presentation, kind)).toEqual([])
    }
  })

  it('knows which model its analysis recommends, and says so to those who get only the models', async () => {
    const { workbench, state, folder } = await opened(name)
    const { recommended, models } = saved.find(({ kind }) => kind === 'comparison').result
    expect(state.recommended).toEqual([models.find((model) => model.name === recommended).itemId])
    await workbench.shareModels(join(folder, 'shared.caudal'))
    const shared = savedItems(join(folder, 'shared.caudal')).map((model) => model.name)
    expect(shared.filter((each) => each.includes('recommended'))).toEqual([`${recommended} (recommended)`])
  })

  it('takes new work, and gives a report of all that it holds', async () => {
    const { workbench, folder } = await opened(name)
    const fit = await workbench.run({ kind: 'model', settings: { workload: { traceId: 1 }, spec: 'Poisson' } })
    expect(fit.id).toBeGreaterThan(saved.at(-1).id)
    const settings = { path: join(folder, 'old.pdf'), itemIds: saved.map(({ id }) => id), appendix: true }
    expect((await workbench.run({ kind: 'report', settings })).result.pages).toBeGreaterThan(kinds.length)
  })
})

it('shows the saved mean latency of M/M/1 with rates 1 and 2', async () => {
  const { workbench } = await opened('format-1')
  expect((await workbench.item(1)).result.records).toBe(5000)
  expect((await workbench.item(17)).result.meanResponse).toBeCloseTo(1, 9)
})

it('runs new studies on saved durations, measures, classes, nodes and gaps', async () => {
  const { workbench } = await opened('format-1-57c5340')
  const study = async (kind, workload, more = {}) =>
    (await workbench.run({ kind, settings: { workload: { window: 'all', ...workload }, ...more }, save: false })).result
  const info = async (workload) => (await study('profile', workload)).workload
  // A workload leaves out the first request, which has no interarrival time.
  const meanOf = (requests, value) =>
    requests.slice(1).reduce((sum, each) => sum + value(each), 0) / (requests.length - 1)
  const logged = generatedRequests(1000, 1)

  const service = { kind: 'duration' }
  const meanDuration = (requests) => meanOf(requests, ({ duration }) => duration)
  expect((await info({ traceId: 1, service })).service.mean).toBeCloseTo(meanDuration(logged), 6)
  const secondNode = await info({ traceId: 2, node: 1, service })
  expect(secondNode.service.mean).toBeCloseTo(meanDuration(generatedRequests(600, 2)), 6)

  const byTokens = { traceId: 1, service: { kind: 'columns', terms: [{ column: 'tokens', perUnit: 0.001 }] } }
  const meanTokens = meanOf(logged, ({ tokens }) => tokens)
  expect((await info(byTokens)).service.mean).toBeCloseTo(0.001 * meanTokens, 9)

  const { classes } = await study('scheduling', byTokens, { servers: 1, load: 0.5, classes: 'labels' })
  const apiShare = meanOf(logged, ({ path }) => Number(path.startsWith('/api/')))
  expect(classes.find(({ label }) => label === 'api').share).toBeCloseTo(apiShare, 9)

  expect((await info({ traceId: 3 })).rate).toBeCloseTo(999 / (logged[999].time - logged[0].time), 4)
})
