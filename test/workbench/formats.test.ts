/** When a project of format 1 becomes format 2, and what happens to an item that this version does not know. */
import { chmodSync, copyFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { defaultReportItems } from '@shared/studies/report/items'
import { caudal } from '../support/cli'
import { root, scratchFolder } from '../support/environment'
import { fileDigest, fitOf, wholeProject } from '../support/projects'
import { testWorkbench } from '../support/workbench'

const fixture = join(root, 'test/fixtures/format-1.caudal')
let folder, path, workbench, before

beforeEach(() => {
  folder = scratchFolder(onTestFinished)
  path = join(folder, 'old.caudal')
  copyFileSync(fixture, path)
  before = wholeProject(path)
  workbench = testWorkbench(onTestFinished, 1)
})

function withDatabase(file, work) {
  const database = new Sqlite(file)
  try {
    return work(database)
  } finally {
    database.close()
  }
}

const formatOf = (file) => withDatabase(file, (database) => database.pragma('user_version', { simple: true }))

describe('a project of format 1', () => {
  it('keeps its bytes through all that only reads it', async () => {
    await workbench.openProject(path, true)
    await workbench.run({ ...fitOf(1, 'Poisson'), save: false })
    await workbench.run({ kind: 'export', settings: { format: 'json', path: join(folder, 'model.json') } })
    const queue = before.find(({ kind }) => kind === 'queue')
    await workbench.run({ kind: 'report', settings: { path: join(folder, 'old.pdf'), itemIds: [queue.id] } })
    await workbench.shareModels(join(folder, 'shared.caudal'))
    await expect(workbench.renameItem(999, 'absent')).rejects.toThrow(/no item number 999/)
    await workbench.saveProjectAs(join(folder, 'copy.caudal'))
    workbench.close()
    expect((await caudal(['project', 'list', path])).code).toBe(0)
    expect(fileDigest(path)).toBe(fileDigest(fixture))
    expect(formatOf(join(folder, 'copy.caudal'))).toBe(1)
  })

  it('becomes format 2 at its first write, and loses nothing', async () => {
    await workbench.openProject(path, false)
    await workbench.duplicateItem(1)
    workbench.close()
    const after = wholeProject(path)
    expect([formatOf(path), after.slice(0, -1), after.at(-1).columns]).toEqual([2, before, before[0].columns])
  })

  it('stays format 1 when that write fails', async () => {
    withDatabase(path, (database) => database.exec('UPDATE chunks SET checksum = checksum + 1'))
    await workbench.openProject(path, false)
    await expect(workbench.duplicateItem(1)).rejects.toThrow(/is damaged/)
    workbench.close()
    expect(formatOf(path)).toBe(1)
  })

  it('opens whole when it is read-only, and takes new work in a copy', async () => {
    const copy = join(folder, 'copy.caudal')
    chmodSync(path, 0o444)
    const { readOnly, items } = await workbench.openProject(path, false)
    const read = await Promise.all(items.map(({ id }) => workbench.item(id)))
    expect([readOnly, read]).toEqual([true, before.map(({ columns, ...item }) => item)])
    const preview = await workbench.run({ ...fitOf(1, 'Poisson'), save: false })
    await workbench.saveProjectAs(copy)
    expect((await workbench.run(fitOf(1, 'Poisson'))).result.model).toEqual(preview.result.model)
    workbench.close()
    expect([formatOf(copy), wholeProject(copy).slice(0, -1)]).toEqual([2, before])
    expect(fileDigest(path)).toBe(fileDigest(fixture))
  })
})

it('an item of an unknown kind is listed, refused with a sentence, left out of the report, and can be deleted', async () => {
  const { id } = before.find(({ kind }) => kind === 'queue')
  withDatabase(path, (database) => database.exec(`UPDATE items SET kind = 'horoscope' WHERE id = ${id}`))
  const sentence = /is of a kind \("horoscope"\) that this version of Caudal does not know; upgrade/
  expect(await caudal(['project', 'show', path, String(id)])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(sentence),
  })
  const { items } = await workbench.openProject(path, false)
  expect(items.map(({ kind }) => kind)).toContain('horoscope')
  expect(defaultReportItems(items)).not.toContain(id)
  const report = { path: join(folder, 'old.pdf'), itemIds: [id] }
  await expect(workbench.run({ kind: 'report', settings: report })).rejects.toThrow(sentence)
  await workbench.deleteItems([id])
  expect((await workbench.project()).items).toHaveLength(items.length - 1)
})
