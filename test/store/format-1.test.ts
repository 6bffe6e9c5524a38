/** A project of format 1, which every later version must open whole. test/tools/make-fixture.ts made it. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { formatCell } from '@shared/presentation'
import { settingsSchemas } from '@shared/studies'
import { present } from '@shared/studies/present'
import { root, scratchFolder } from '../support/environment'
import { contentsOf, fitOf, wholeProject } from '../support/projects'
import { testWorkbench } from '../support/workbench'

const stem = join(root, 'test/fixtures/format-1')
const kinds = 'capacity cluster comparison delay heavy-tails model queue scheduling simulation surge trace'.split(' ')

describe('a project of format 1', () => {
  const folder = scratchFolder(afterAll)
  const path = join(folder, 'old.caudal')
  let items

  beforeAll(() => {
    writeFileSync(path, readFileSync(`${stem}.caudal`))
    items = wholeProject(path)
  })

  it('has every item, link and column that it was saved with', () => {
    expect([...new Set(items.map(({ kind }) => kind))].sort()).toEqual(kinds)
    expect(contentsOf(items)).toBe(readFileSync(`${stem}.txt`, 'utf8'))
    expect(items[0].result.records).toBe(5000)
    // M/M/1 with rates 1 and 2.
    expect(items.find(({ kind }) => kind === 'queue').result.meanResponse).toBeCloseTo(1, 9)
  })

  it('has settings that are still valid, and results that can still be shown', () => {
    for (const item of items) {
      expect(settingsSchemas[item.kind].safeParse(item.settings).error).toBeUndefined()
      const { findings, warnings, notes, tables } = present(item)
      const cells = tables.flatMap(({ rows }) => rows.flat().map((cell) => formatCell(cell)))
      expect(findings.length).toBeGreaterThan(0)
      expect([...findings, ...warnings, ...notes, ...cells].join('\n')).not.toMatch(/NaN|undefined|\[object/)
    }
  })

  it('knows which model its analysis recommends, and says so to those who get only the models', async () => {
    const workbench = testWorkbench(onTestFinished)
    const { recommended } = items.find(({ kind }) => kind === 'comparison').result
    const state = await workbench.openProject(path, false)
    expect(state.recommended).toEqual([items.find(({ name }) => name === recommended).id])
    await workbench.shareModels(join(folder, 'shared.caudal'))
    const names = wholeProject(join(folder, 'shared.caudal')).map(({ name }) => name)
    expect(names.filter((name) => name.includes('recommended'))).toEqual([`${recommended} (recommended)`])
  })

  it('takes new work, and gives a report of all that it holds', async () => {
    const copy = join(folder, 'copy.caudal')
    copyFileSync(path, copy)
    const workbench = testWorkbench(onTestFinished)
    await workbench.openProject(copy, false)
    expect((await workbench.run(fitOf(items[0].id, 'Poisson'))).id).toBeGreaterThan(items.at(-1).id)
    const settings = { path: join(folder, 'old.pdf'), itemIds: items.map(({ id }) => id) }
    expect((await workbench.run({ kind: 'report', settings })).result.pages).toBeGreaterThan(kinds.length)
  })
})
