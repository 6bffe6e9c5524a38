/** The file of an open project is taken away by another program. The store runs in this process, as on its thread. */
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { chunksInMemory } from '@main/store/columns'
import { formatVersionOf } from '@main/store/migrations'
import { OpenProject } from '@main/store/open-project'
import { Project } from '@main/store/project'
import { UntitledProjects } from '@main/store/untitled'
import { root, scratchFolder } from '../support/environment'
import { fileDigest, wholeProject } from '../support/projects'

vi.mock('node:fs', { spy: true })

const itemOf = (kind, name, result = {}) => ({
  id: 0,
  kind,
  name,
  createdAt: '',
  version: '',
  inputs: [],
  settings: {},
  result,
})
/** 20 MB is more than SQLite's cache, which would otherwise still hold the columns. */
const timesOf = (length) => Float64Array.from({ length }, (_, k) => k / 8)
const [few, many] = [timesOf(1000), timesOf(2_500_000)]
const names = ['GET /items/{id}']
const namesIn = (path) => wholeProject(path).map(({ name }) => name)

let folder, path, theirs, untitled, open

function write(file, name, times) {
  const project = new Project(file, { create: true })
  project.add(itemOf('trace', name), chunksInMemory({ times }), names)
  project.close()
}

/** Opens a project, and saves to it once: only then does SQLite stop looking for a moved file. */
async function begin(times = few) {
  write(path, 'mine', times)
  await open.open(path, false, true)
  open.current.add(itemOf('model', 'before'))
}

beforeEach(() => {
  folder = scratchFolder(onTestFinished)
  fs.mkdirSync(join(folder, 'drive'))
  path = join(folder, 'drive', 'web.caudal')
  write((theirs = join(folder, 'theirs.caudal')), 'your', few.toReversed())
  untitled = new UntitledProjects(join(folder, 'untitled'))
  open = new OpenProject(untitled)
  onTestFinished(() => open.leave(true))
})

function replaceWith(file) {
  fs.copyFileSync(file, `${path}.new`)
  fs.renameSync(`${path}.new`, path)
}

/** The same size, and a time that a coarse clock cannot hide. */
function editInPlace() {
  const bytes = fs.readFileSync(path)
  bytes.write('EDITED', bytes.indexOf('before'))
  fs.writeFileSync(path, bytes)
  fs.utimesSync(path, 1, 1)
}

const otherFiles = () =>
  (fs.readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => name.endsWith('.caudal') && !name.startsWith('untitled'))
    .map((name) => [name, fileDigest(join(folder, name))])

/** Windows does not let another program do these things to an open file. */
describe.skipIf(process.platform === 'win32')('after an earlier save, a file that is', () => {
  it.each([
    ['replaced by its own copy', 'replaced', () => replaceWith(path)],
    ['replaced by another version', 'replaced', () => replaceWith(theirs)],
    ['overwritten in place', 'changed', () => fs.writeFileSync(path, fs.readFileSync(theirs)), many],
    ['edited in place', 'changed', editInPlace],
    ['emptied', 'changed', () => fs.truncateSync(path)],
    ['moved', 'moved', () => fs.renameSync(path, join(folder, 'moved.caudal'))],
    ['deleted', 'moved', () => fs.rmSync(path)],
    ['in a folder that is renamed', 'gone', () => fs.renameSync(dirname(path), join(folder, 'renamed'))],
    // The content goes first, so that an open handle is of no use either.
    ['on a drive that is gone', 'gone', () => [fs.truncateSync(path), fs.rmSync(dirname(path), { recursive: true })]],
  ])('%s is noticed by the next save, and all the work is kept', async (_, trouble, happen, times = few) => {
    await begin(times)
    const before = open.state()
    happen()
    const others = otherFiles()
    expect(open.current.add(itemOf('model', 'after'))).toBe(3)
    const { items, ...state } = open.state()
    expect(state).toMatchObject({ opening: before.opening, path: null, lostFile: { path, trouble, kept: true } })
    expect([items.slice(0, 2), state.selections]).toEqual([before.items, before.selections])

    await open.leave(false)
    expect(otherFiles()).toEqual(others)
    const [kept] = untitled.list(null)
    await open.open(kept.path, false, true)
    expect(open.state()).toMatchObject({ items, keptNames: { 1: names } })
    expect(Buffer.from(open.current.columns(1).times.buffer).equals(Buffer.from(times.buffer))).toBe(true)
  })

  it('only touched goes on as it was, still locked', async () => {
    await begin()
    fs.utimesSync(path, 1, 1)
    open.current.add(itemOf('model', 'after'))
    expect([open.state().path, open.state().lostFile]).toEqual([path, undefined])
    expect(() => new Project(path, { timeout: 0 })).toThrow(/already open/)
    await open.leave(false)
    expect([namesIn(path), fs.readdirSync(dirname(path))]).toEqual([['mine', 'before', 'after'], ['web.caudal']])
  })

  it('replaced in the middle of a save is noticed by that save', async () => {
    await begin()
    const { layout, read } = chunksInMemory({ times: few })
    const swap = vi.fn().mockImplementationOnce(() => replaceWith(theirs))
    open.current.add(itemOf('trace', 'after'), { layout, read: (address) => (swap(), read(address)) })
    expect(open.state().lostFile.trouble).toBe('replaced')
    expect([open.current.columns(3).times, fileDigest(path)]).toEqual([few, fileDigest(theirs)])
  })

  it('overwritten in the middle of Save As is not what is saved', async () => {
    await begin()
    const { file } = open.current.storage
    const overwrite = vi
      .fn()
      .mockReturnValueOnce(1)
      .mockImplementationOnce(() => fs.writeFileSync(path, fs.readFileSync(theirs)))
    const backup = file.backup.bind(file)
    file.backup = (draft) => backup(draft, { progress: overwrite })
    await open.saveAs(join(folder, 'copy.caudal'))
    expect(fileDigest(path)).toBe(fileDigest(theirs))
    await open.leave(false)
    expect([namesIn(join(folder, 'copy.caudal')), untitled.list(null)]).toEqual([['mine', 'before'], []])
  })

  it('replaced is not overwritten by Save As until the user has been told', async () => {
    await begin()
    replaceWith(theirs)
    await expect(open.saveAs(path)).rejects.toThrow(/was replaced by another program; choose another name/)
    expect(fileDigest(path)).toBe(fileDigest(theirs))
    await open.saveAs(path)
    open.current.add(itemOf('model', 'after'))
    expect([open.state().path, open.state().lostFile]).toEqual([path, undefined])
    await open.leave(false)
    expect([namesIn(path), untitled.list(null)]).toEqual([['mine', 'before', 'after'], []])
  })

  it('replaced, and opened again with no save between, leaves the work as an untitled project', async () => {
    await begin()
    replaceWith(theirs)
    await open.open(path, false, true)
    expect(open.state()).toMatchObject({
      items: [{ name: 'your' }],
      lostOnLeaving: { trouble: 'replaced', kept: true },
    })
    expect(namesIn(untitled.list(null)[0].path)).toEqual(['mine', 'before'])
  })

  it("deleted with all of Caudal's own folder, though untitled, is made again", async () => {
    open.current.add(itemOf('trace', 'mine'), chunksInMemory({ times: few }))
    fs.rmSync(join(folder, 'untitled'), { recursive: true })
    open.current.duplicate(1)
    await open.leave(false)
    expect(namesIn(untitled.list(null)[0].path)).toEqual(['mine', 'mine (copy)'])
  })

  it('overwritten where the spare has no columns keeps the results, and says that a trace is lost', () => {
    open.current.add(itemOf('trace', 'mine'), chunksInMemory({ times: few }))
    fs.writeFileSync(open.current.path, 'something else')
    expect(open.check()).toMatchObject({ trouble: 'changed', kept: true, tracesLost: true })
    expect(open.current.item(1).name).toBe('mine')
    expect(() => open.current.columns(1)).toThrow(/was changed by another program, so the trace cannot be read/)
  })

  it('deleted when no untitled project can be written says so, and can still be saved', async () => {
    fs.writeFileSync(join(folder, 'untitled'), '')
    await begin()
    fs.rmSync(path)
    open.current.duplicate(1)
    expect(open.state().lostFile).toEqual({ path, trouble: 'moved', kept: false })
    await open.saveAs(path)
    await open.leave(false)
    expect(namesIn(path)).toEqual(['mine', 'before', 'mine (copy)'])
  })

  it('of format 1 and overwritten is kept whole', async () => {
    fs.copyFileSync(join(root, 'test/fixtures/format-1.caudal'), path)
    const whole = wholeProject(path)
    await open.open(path, false, true)
    fs.utimesSync(path, 1, 1)
    expect([open.check(), formatVersionOf(open.current.storage.file)]).toEqual([undefined, 1])
    fs.writeFileSync(path, 'something else')
    await open.leave(false)
    expect(wholeProject(untitled.list(null)[0].path)).toEqual(whole)
  })
})

describe('a full drive', () => {
  const fill = () => open.current.storage.file.pragma('max_page_count = 1')
  const large = itemOf('model', 'after', { text: 'x'.repeat(100_000) })

  it('refuses an import, which can be made again, but keeps a result', async () => {
    await begin()
    fill()
    const importing = () => open.current.add(itemOf('trace', 'long'), chunksInMemory({ times: timesOf(50_000) }))
    expect(importing).toThrow(/the disk is full/)
    expect(open.state().path).toBe(path)
    open.current.add(large)
    expect(open.state().lostFile).toEqual({ path, trouble: 'full', kept: true })
    expect(namesIn(path)).toEqual(['mine', 'before'])
    await open.saveAs(path)
    await open.leave(false)
    expect(namesIn(path)).toEqual(['mine', 'before', 'after'])
  })

  it('lets a command go on, with the columns of the file', async () => {
    open = new OpenProject()
    await begin()
    fill()
    open.current.add(large)
    expect([open.state().lostFile.kept, open.current.columns(1).times]).toEqual([false, few])
    await open.saveAs(join(folder, 'copy.caudal'))
    expect([open.current.columns(1).times, open.current.item(3).result]).toEqual([few, large.result])
  })
})

describe('against a power cut', () => {
  it('a new project is made in one transaction', () => {
    new Project(path, { create: true }).close()
    // In SQLite's header: the page size, the count of transactions, and a root page that is 0 without auto_vacuum.
    const header = fs.readFileSync(path)
    expect([header.readUInt16BE(16), header.readUInt32BE(24), header.readUInt32BE(52) > 0]).toEqual([16384, 1, true])
  })

  it("a save asks for the drive's cache to be flushed, and has a journal even if the last one was deleted", async () => {
    await begin()
    const setting = (name) => open.current.storage.file.pragma(name, { simple: true })
    expect(['fullfsync', 'synchronous', 'journal_mode'].map(setting)).toEqual([1, 3, 'delete'])
    if (process.platform !== 'win32') fs.rmSync(`${path}-journal`)
    const { layout, read } = chunksInMemory({ times: few })
    const sizes = []
    const look = (address) => (sizes.push(fs.statSync(`${path}-journal`).size), read(address))
    open.current.add(itemOf('trace', 'after'), { layout, read: look })
    expect(sizes[0]).toBeGreaterThan(0)
  })

  it('Save As syncs the copy and then its folder, and only then deletes the untitled original', async () => {
    open.current.add(itemOf('model', 'mine'))
    const original = open.current.path
    vi.clearAllMocks()
    await open.saveAs(path)
    const orderOf = ({ mock }, first) => mock.invocationCallOrder[mock.calls.findIndex(([each]) => each === first)]
    const [fileSynced, folderSynced] = fs.fsyncSync.mock.invocationCallOrder
    const order = [orderOf(fs.openSync, `${path}.part`), fileSynced, orderOf(fs.renameSync, `${path}.part`)]
    order.push(orderOf(fs.openSync, dirname(path)), folderSynced, orderOf(fs.rmSync, original))
    expect(order).not.toContain(undefined)
    expect(order).toEqual(order.toSorted((a, b) => a - b))
  })
})

it('untitled projects are listed with their size and can be deleted, even damaged, but never while open', async () => {
  open.current.add(itemOf('model', 'open'))
  const [left, damaged] = [untitled.newPath(), untitled.newPath()]
  write(left, 'left', few)
  write(damaged, 'damaged', few)
  new Sqlite(damaged).exec('DROP TABLE chunks').close()
  const listed = Object.fromEntries(untitled.list(null).map(({ name, bytes }) => [name, bytes]))
  expect(listed).toEqual({ left: fs.statSync(left).size, 'cannot be read': fs.statSync(damaged).size })
  expect(() => untitled.remove(open.current.path)).toThrow(/already open/)
  for (const each of [left, damaged]) untitled.remove(each)
  expect([left, damaged, open.current.path].map((each) => fs.existsSync(each))).toEqual([false, false, true])
})
