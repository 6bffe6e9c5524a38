import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { formatVersionOf, migrate } from '@main/store/migrations'
import { Project } from '@main/store/project'
import { caudal } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fileDigest, fitOf, importOf, wholeProject } from '../support/projects'
import { testWorkbench, windowWorkbench } from '../support/workbench'

const source = scratchFolder(afterAll)
const original = join(source, 'original.caudal')
let folder, path, workbench, times

beforeAll(async () => {
  const log = join(source, 'web.log')
  await writePlainSample({ path: log, requests: 5000 })
  const maker = testWorkbench(afterAll)
  await maker.openProject(original, true)
  await maker.run(importOf(log))
  await maker.run(fitOf(1, 'Hr(2)'))
  await maker.run(fitOf(1, 'MMPP(2,Exp)'))
  maker.close()
  rmSync(log)
  const project = new Project(original)
  times = Buffer.from(project.columns(1).times.buffer)
  project.close()
})

beforeEach(() => {
  folder = scratchFolder(onTestFinished)
  path = join(folder, 'web.caudal')
  copyFileSync(original, path)
  workbench = testWorkbench(onTestFinished)
})

function sql(statement) {
  const database = new Sqlite(path)
  database.exec(statement)
  database.close()
}

function edit(change) {
  const bytes = readFileSync(path)
  writeFileSync(path, change(bytes) ?? bytes)
}

/** How many of the trace's arrival times can be found among a file's bytes, of every fiftieth. */
function timesIn(file) {
  const bytes = readFileSync(file)
  return Array.from({ length: 99 }, (_, k) => times.subarray(400 * (k + 1), 400 * (k + 1) + 8)).filter((time) =>
    bytes.includes(time),
  ).length
}

describe('a file that cannot be opened', () => {
  it.each([
    ['from a newer version', () => sql('PRAGMA user_version = 99'), /newer Caudal; upgrade/],
    ['cut short', () => edit((bytes) => bytes.subarray(0, bytes.length / 2)), /is damaged/],
    ['with a page of noise', () => edit((bytes) => bytes.fill(0xa5, 32768, 49152)), /is damaged/],
    ['without its tables', () => sql('DROP TABLE chunks; DROP TABLE inputs; DROP TABLE items'), /is damaged/],
    ['of another program', () => sql('PRAGMA application_id = 7'), /not a Caudal project/],
    ['of text', () => writeFileSync(path, 'GET /index.html 200\n'.repeat(100)), /not a Caudal project/],
    ['of one byte', () => writeFileSync(path, 'x'), /is empty|not a Caudal project/],
  ])('%s is refused and not altered, and the open project stays open', async (_, spoil, sentence) => {
    const other = join(folder, 'other.caudal')
    await workbench.newProject(other)
    spoil()
    const digest = fileDigest(path)
    for (const create of [false, true]) await expect(workbench.openProject(path, create)).rejects.toThrow(sentence)
    await expect(workbench.saveProjectAs(path)).rejects.toThrow(sentence)
    await expect(workbench.newProject(path)).rejects.toThrow(sentence)
    expect(fileDigest(path)).toBe(digest)
    expect((await workbench.project()).path).toBe(other)
  })

  it('is not made by trying to open it', async () => {
    await expect(workbench.openProject(join(folder, 'absent.caudal'), false)).rejects.toThrow(/no such file/)
    await expect(workbench.openProject(folder, true)).rejects.toThrow(/is a folder/)
    await expect(workbench.newProject(join(folder, 'no/where.caudal'))).rejects.toThrow(/folder exists/)
    expect(readdirSync(folder)).toEqual(['web.caudal'])
  })
})

describe('one changed bit', () => {
  it("among a page's pointers or last rows is refused or harmless, and never misread", () => {
    const [bytes, random, whole] = [readFileSync(original), new Random(1), wholeProject(original)]
    const unnamed = (items) =>
      items.map(({ settings, result, inputs, columns }) => ({ settings, result, inputs, columns }))
    for (let page = 1; page < bytes.length / 16384; page++) {
      for (let flip = 0; flip < 20; flip++) {
        const changed = Buffer.from(bytes)
        changed[16384 * page + (flip % 2 ? random.below(30) : 16383 - random.below(30))] ^= 1 << random.below(8)
        writeFileSync(path, changed)
        let items = whole
        try {
          items = wholeProject(path)
        } catch (error) {
          expect(error.message).toMatch(/is damaged/)
        }
        expect(unnamed(items)).toEqual(unnamed(whole))
      }
    }
  })

  it('in a trace is found before any number is made from it, and the models still open', async () => {
    edit((bytes) => void (bytes[bytes.indexOf(times.subarray(8000, 8008))] ^= 1))
    await workbench.openProject(path, false)
    await expect(workbench.run(fitOf(1, 'Poisson'))).rejects.toThrow(/is damaged/)
    expect((await workbench.item(2)).kind).toBe('model')
  })

  it('in a result is found when the item is read, and the item can be deleted', async () => {
    edit((bytes) => void (bytes[bytes.indexOf('"records":5000') + 10] ^= 1))
    await workbench.openProject(path, false)
    await expect(workbench.item(1)).rejects.toThrow(/is damaged/)
    await workbench.deleteItems([1])
    expect((await workbench.project()).items).toHaveLength(2)
  })
})

describe('a read-only project', () => {
  it('can be read and previewed, takes no change, and goes on in a copy', async () => {
    chmodSync(path, 0o444)
    const digest = fileDigest(path)
    expect((await workbench.openProject(path, false)).readOnly).toBe(true)
    expect((await workbench.run({ ...fitOf(1, 'Poisson'), save: false })).id).toBe(0)
    const changes = [
      () => workbench.run(fitOf(1, 'Poisson')),
      () => workbench.renameItem(1, 'other'),
      () => workbench.duplicateItem(1),
      () => workbench.deleteItems([1]),
    ]
    for (const change of changes) await expect(change()).rejects.toThrow(/read-only; save a copy/)
    expect((await workbench.saveProjectAs(join(folder, 'copy.caudal'))).readOnly).toBe(false)
    await workbench.renameItem(1, 'other')
    expect(fileDigest(path)).toBe(digest)
  })
})

describe('a project that is open elsewhere', () => {
  it('is refused to another process, for opening and for replacing, until it is closed', async () => {
    const digest = fileDigest(path)
    await workbench.openProject(path, false)
    for (const args of [
      ['serve', path],
      ['project', 'rename', path, '1', 'x'],
      ['project', 'copy', original, path, '--force'],
    ]) {
      const { code, stderr } = await caudal(args, { env: { CAUDAL_HOME: join(folder, 'home') } })
      expect([code, stderr]).toEqual([1, expect.stringMatching(/already open in another Caudal.*close it there/)])
    }
    await workbench.closeProject()
    expect(fileDigest(path)).toBe(digest)
    expect((await caudal(['project', 'list', path])).code).toBe(0)
  })
})

describe('Save As', () => {
  it('gives one file that holds everything, and needs no log', async () => {
    const elsewhere = join(folder, 'elsewhere')
    mkdirSync(elsewhere)
    await workbench.openProject(path, false)
    await workbench.saveProjectAs(join(elsewhere, 'copy.caudal'))
    await workbench.closeProject()
    rmSync(path)
    expect(readdirSync(elsewhere)).toEqual(['copy.caudal'])
    expect(wholeProject(join(elsewhere, 'copy.caudal'))).toEqual(wholeProject(original))
    await workbench.openProject(join(elsewhere, 'copy.caudal'), false)
    expect((await workbench.run(fitOf(1, 'Hr(2)'))).result.model).toEqual((await workbench.item(2)).result.model)
  })

  it('lets a running job save into the copy', async () => {
    await workbench.openProject(path, false)
    const running = workbench.run(fitOf(1, 'MMPP(2)'))
    await workbench.saveProjectAs(join(folder, 'copy.caudal'))
    await running
    await workbench.closeProject()
    expect(wholeProject(join(folder, 'copy.caudal'))).toHaveLength(4)
  })

  it('rescues a project whose file was deleted while it was open', async () => {
    await workbench.openProject(path, false)
    rmSync(path)
    expect(await workbench.checkFile()).toMatchObject({ path, trouble: 'moved' })
    await workbench.saveProjectAs(path)
    await workbench.closeProject()
    expect(wholeProject(path)).toEqual(wholeProject(original))
  })
})

describe('sharing models only', () => {
  it('leaves no byte of the trace, even when it replaces a project that held one', async () => {
    const shared = join(folder, 'shared.caudal')
    copyFileSync(original, shared)
    expect(timesIn(shared)).toBeGreaterThan(90)
    await workbench.openProject(path, false)
    const { evidence, ...bare } = (await workbench.item(3)).result
    expect(evidence.timeline.times.length).toBeGreaterThan(10)
    expect(await workbench.shareModels(shared)).toBe(2)

    expect(timesIn(shared)).toBe(0)
    expect(readFileSync(shared, 'latin1')).not.toMatch(/evidence|timeline|traceId|traceStart/)
    const items = wholeProject(shared)
    expect(items.map(({ kind, inputs }) => [kind, inputs])).toEqual(Array(2).fill(['model', []]))
    const { traceStart, ...workload } = bare.workload
    expect(items[1].result).toEqual({ ...bare, workload })
    const database = new Sqlite(shared)
    expect(database.pragma('freelist_count', { simple: true })).toBe(0)
    expect(database.prepare('SELECT count(*) FROM chunks').pluck().get()).toBe(0)
    database.close()
  })

  it('does not replace the open project', async () => {
    await workbench.openProject(path, false)
    await expect(workbench.shareModels(path)).rejects.toThrow(/open project itself/)
  })
})

it('a deleted trace is gone from the bytes of the file, and what was made from it still opens', async () => {
  await workbench.openProject(path, false)
  await workbench.deleteItems([1])
  await workbench.closeProject()
  expect(timesIn(path)).toBe(0)
  expect(readdirSync(folder)).toEqual(['web.caudal'])
  expect(wholeProject(path).map(({ id, inputs }) => [id, inputs.length])).toEqual([
    [2, 0],
    [3, 0],
  ])
})

it('untitled work outlasts its launch, until it is given a file', async () => {
  const log = join(folder, 'web.log')
  await writePlainSample({ path: log, requests: 100 })
  const launch = () => windowWorkbench(folder, onTestFinished)
  const first = launch()
  await first.run(importOf(log))
  first.close()
  const second = launch()
  const [kept] = await second.recentProjects()
  expect(kept).toMatchObject({ name: 'web.log', untitled: true })
  expect(await second.openProject(kept.path, false)).toMatchObject({ path: null, items: [{ name: 'web.log' }] })
  await second.saveProjectAs(join(folder, 'named.caudal'))
  await second.closeProject()
  expect(existsSync(kept.path)).toBe(false)
  expect(await second.recentProjects()).toMatchObject([{ name: 'named', untitled: false }])
})

it('a migration that fails leaves the project at its old version', () => {
  const database = new Sqlite(path)
  onTestFinished(() => void database.close())
  database.pragma('user_version = 1')
  const steps = [() => {}, () => database.exec('DELETE FROM items'), () => database.exec('no such statement')]
  expect(() => migrate(database, steps)).toThrow()
  expect([formatVersionOf(database), database.prepare('SELECT count(*) FROM items').pluck().get()]).toEqual([1, 3])
})
