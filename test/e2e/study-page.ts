/** A page object for the tests of a study's window. */
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { exponential, mmpp } from '../support/queues'
import { testWorkbench } from '../support/workbench'
import { writeRequests } from '../support/workloads'
import { openWindow } from './app'

/** Opens the window on a workbench until the test ends. */
export async function studyPage(workbench = testWorkbench(onTestFinished)) {
  const app = await openWindow(workbench, onTestFinished)
  const { page, field } = app
  const textIn = (region) => (text) => page.getByRole('region', { name: region }).getByText(text).first().waitFor()
  const fill = (label, text) => field(label).getByRole('textbox').first().fill(text)
  return {
    ...app,
    workbench,
    /** Waits for text anywhere in the answer. */
    says: textIn('Answer'),
    /** Waits for text in the headline, its figures or its reasons. */
    finds: textIn(/^(Findings|Reasons)$/),
    /** Types in a field and stays there. */
    fill,
    /** Types in a field and leaves it. */
    async type(label, text) {
      await fill(label, text)
      await page.keyboard.press('Tab')
    },
    async choose(label, option) {
      await field(label).locator('.n-select').click()
      await page.locator('.n-base-select-option', { hasText: option }).first().click()
    },
    /** The line that says which trace, window, node and server the page uses. */
    selection: page.getByRole('region', { name: 'Selection' }),
    /** Unfolds that line's fields, or folds them. */
    toggleSelection: () => page.getByRole('region', { name: 'Selection' }).getByRole('button').first().click(),
    press: (name) => page.getByRole('main').getByRole('button', { name, exact: true }).click(),
    /** Saves the answer, and returns the item, which must be of this kind. */
    async save(kind) {
      await page.getByRole('button', { name: 'Save in project' }).click()
      await page.getByRole('region', { name: 'Settings' }).waitFor({ state: 'detached' })
      await page.getByRole('button', { name: 'Use this to' }).waitFor()
      const item = await workbench.item((await workbench.project()).items.at(-1).id)
      expect(item.kind).toBe(kind)
      return item
    },
    /** The project's items of one kind. */
    async saved(kind) {
      const headers = (await workbench.project()).items.filter((item) => item.kind === kind)
      return Promise.all(headers.map(({ id }) => workbench.item(id)))
    },
  }
}

/** The window on a project that holds the plain sample as a trace. */
export async function windowOnSample(requests = 6000) {
  const log = join(scratchFolder(onTestFinished), 'web.log')
  await writePlainSample({ path: log, requests })
  const workbench = testWorkbench(onTestFinished)
  await workbench.run({ kind: 'trace', settings: { files: [log] } })
  return studyPage(workbench)
}

/** The window on an analysis of two nodes with bursty traffic. Poisson, which needs no fitting, is the default model. */
export async function windowOnAnalysis(spec = 'Poisson') {
  const folder = scratchFolder(onTestFinished)
  const files = [1, 2].map((seed) =>
    writeRequests(join(folder, `node${seed}.csv`), mmpp(10, 75, 0.5, 2), exponential(200), 6000, seed),
  )
  const workbench = testWorkbench(onTestFinished)
  const workload = { window: 'all', service: { kind: 'duration' } }
  const source = { files, nodes: true, stamp: 'start', durationUnit: 's' }
  await workbench.run({ kind: 'comparison', settings: { workload, specs: [spec] }, source })
  return studyPage(workbench)
}
