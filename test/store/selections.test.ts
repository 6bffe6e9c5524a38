/** The selections that a project remembers. */
import { chmodSync, copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect, it, onTestFinished } from 'vitest'
import { root, scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { testWorkbench } from '../support/workbench'

const selectionOf = (traceId: number, start: number) =>
  ({ traceId, window: { start, end: start + 20 }, service: { kind: 'auto' }, seed: 1 }) as const

async function projectOfTwoTraces() {
  const folder = scratchFolder(onTestFinished)
  const [log, path] = [join(folder, 'web.log'), join(folder, 'p.caudal')]
  await writePlainSample({ path: log, requests: 1000 })
  const workbench = testWorkbench(onTestFinished)
  await workbench.newProject(path)
  for (let k = 0; k < 2; k++) await workbench.run({ kind: 'trace', settings: { files: [log] } })
  async function reopened() {
    await workbench.closeProject()
    return (await workbench.openProject(path, false)).selections
  }
  return { workbench, folder, path, reopened }
}

it('keeps a window for each trace, and falls back on the one before when the current trace is deleted', async () => {
  const { workbench, reopened } = await projectOfTwoTraces()
  expect((await reopened()).at(-1)).toMatchObject({ traceId: 2, window: 'auto' })
  await workbench.select(selectionOf(2, 5))
  await workbench.select(selectionOf(1, 10))
  expect(await reopened()).toEqual([selectionOf(2, 5), selectionOf(1, 10)])
  await workbench.deleteItems([1])
  expect(await workbench.select(selectionOf(1, 15))).toEqual([selectionOf(2, 5)])
  expect(await reopened()).toEqual([selectionOf(2, 5)])
})

it('holds a selection in memory while the project is read-only, and saves it with a copy', async () => {
  const { workbench, folder, path, reopened } = await projectOfTwoTraces()
  chmodSync(path, 0o444)
  await reopened()
  const bytes = readFileSync(path)
  expect((await workbench.select(selectionOf(1, 10))).at(-1)).toEqual(selectionOf(1, 10))
  await workbench.saveProjectAs(join(folder, 'copy.caudal'))
  await workbench.closeProject()
  expect(readFileSync(path).equals(bytes)).toBe(true)
  expect((await workbench.openProject(join(folder, 'copy.caudal'), false)).selections.at(-1)).toEqual(
    selectionOf(1, 10),
  )
})

it('leaves a project of format 1 as it is, until its first write takes the selection along', async () => {
  const path = join(scratchFolder(onTestFinished), 'old.caudal')
  copyFileSync(join(root, 'test/fixtures/format-1.caudal'), path)
  chmodSync(path, 0o644)
  const bytes = readFileSync(path)
  const workbench = testWorkbench(onTestFinished)
  const { items } = await workbench.openProject(path, false)
  const chosen = selectionOf(items.find(({ kind }) => kind === 'trace')!.id, 10)
  expect(await workbench.select(chosen)).toEqual([chosen])
  await workbench.closeProject()
  expect(readFileSync(path).equals(bytes)).toBe(true)

  await workbench.openProject(path, false)
  await workbench.select(chosen)
  await workbench.renameItem(chosen.traceId, 'Renamed')
  await workbench.closeProject()
  expect((await workbench.openProject(path, false)).selections).toEqual([chosen])
})

it("shares neither a selection nor the trace's date with the models", async () => {
  const { workbench, folder } = await projectOfTwoTraces()
  const { result } = await workbench.run({ kind: 'model', settings: { workload: { traceId: 1 }, spec: 'Poisson' } })
  await workbench.select(selectionOf(1, 10))
  const path = join(folder, 'shared.caudal')
  await workbench.shareModels(path)
  expect(readFileSync(path).includes(result.workload.traceStart!)).toBe(false)
  const database = new Sqlite(path, { readonly: true })
  expect(database.prepare('SELECT * FROM selections').all()).toEqual([])
  database.close()
})
