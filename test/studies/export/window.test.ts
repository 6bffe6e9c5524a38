import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { openWindow } from '../../e2e/app'
import { browserPath, scratchFolder } from '../../support/environment'
import { writePlainSample } from '../../support/plain-sample'
import { bursty, jsonFile } from '../../support/model-files'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('export, in the window', () => {
  const endings: (() => unknown)[] = []
  const after = (ending) => endings.unshift(ending)
  let [app, folder, workbench] = []
  const at = (name) => join(folder, name)
  const press = (name) => app.page.getByRole('main').getByRole('button', { name }).click()
  const wrote = (name) => app.page.getByText(`to ${at(name)}`).waitFor()

  beforeAll(async () => {
    folder = scratchFolder(after)
    await writePlainSample({ path: at('web.log'), requests: 3000 })
    workbench = testWorkbench(after)
    await workbench.openProject(at('web.caudal'), true)
    const settings = { specs: ['MMPP(2)'] }
    await workbench.run({ kind: 'comparison', settings, source: { files: [at('web.log')] } })
    app = await openWindow(workbench, after)
  })
  afterAll(async () => {
    for (const ending of endings) await ending()
  })

  it('previews a load schedule, says what is wrong with a setting, and saves the schedule', async () => {
    await app.open('Export')
    await app.page.getByText('Gatling', { exact: true }).click()
    await app.chart('The schedule').waitFor()
    await app.field('Shortest step').getByRole('textbox').fill('500 ms')
    await app.page.getByRole('main').getByText('counts time in whole seconds').waitFor()
    await app.page.getByText('k6', { exact: true }).click()
    await app.page.getByText('requests in each 500 ms').waitFor()
    await press('Save the file')
    await app.choosePath(at('load.js'))
    await wrote('load.js')
    expect(readFileSync(at('load.js'), 'utf8')).toContain("timeUnit: '500ms'")
    expect(app.errors).toEqual([])
  })

  it('refuses a file that is no model, and imports one that is', async () => {
    await app.open('Import a model')
    await press('Choose a model file')
    await app.choosePath(at('web.log'))
    await app.page.getByRole('main').getByText('is not JSON').waitFor()
    await press('Choose a model file')
    await app.choosePath(jsonFile(folder, { ...bursty, name: '<i>From a colleague</i>' }))
    await app.page.getByRole('heading', { name: '<i>From a colleague</i>' }).waitFor()
    expect((await workbench.project()).items.at(-1)).toMatchObject({ kind: 'model', inputs: [] })
    expect(app.errors).toEqual([])
  })
})
