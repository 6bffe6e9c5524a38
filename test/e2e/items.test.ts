/** Items, jobs and notices in the window. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { browserPath, root, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'
import { studyPage } from './study-page'

it.skipIf(!browserPath)('the window keeps items, jobs and notices together', async () => {
  const folder = scratchFolder(onTestFinished)
  const [project, log] = [join(folder, 'old.caudal'), join(folder, 'mine.csv')]
  copyFileSync(join(root, 'test/fixtures/format-1-57c5340.caudal'), project)
  writeFileSync(log, 'not a log\n')
  const workbench = testWorkbench(onTestFinished, 1)
  await workbench.openProject(project, false)
  const { page, open, menu, press, saved, choosePath, errors } = await studyPage(workbench)
  const [main, sidebar, dialog] = ['main', 'navigation', 'dialog'].map((role) => page.getByRole(role))

  // Items of one name differ in the sidebar and in Find, and the sidebar has nothing to scroll sideways.
  await open('Poisson')
  const rows = await sidebar.getByRole('button', { name: 'Poisson', exact: true }).allInnerTexts()
  expect(new Set(rows).size).toBe(2)
  expect(await sidebar.locator('.families').evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0)
  await page.getByRole('button', { name: 'Go to', exact: true }).click()
  const found = await page.getByRole('option', { name: 'Poisson', exact: true }).allInnerTexts()
  expect(found).toEqual([expect.stringMatching(/gaps\.txt/), expect.stringMatching(/timed\.csv/)])
  await page.keyboard.press('Escape')

  // Two clicks save once, whether the mouse calls them a double click or not.
  for (const twice of [
    (button) => button.dblclick(),
    (button) => button.evaluate((each) => (each.click(), each.click())),
  ]) {
    const before = (await saved('queue')).length
    await open('Solve a queue')
    await page.getByRole('region', { name: 'Findings' }).waitFor()
    await twice(page.getByRole('button', { name: 'Save in project' }))
    await page.getByRole('region', { name: 'Settings' }).waitFor({ state: 'detached' })
    await Promise.allSettled((await workbench.jobs()).map(({ id }) => workbench.finished(id)))
    expect(await saved('queue')).toHaveLength(before + 1)
  }

  // The save dialog's question is enough to replace a file that is not Caudal's.
  await open('Export')
  await press('Save the file…')
  await choosePath(log)
  await dialog.getByRole('button', { name: 'Replace' }).click()
  await main.getByText(/^\s*Wrote/).waitFor()
  expect(readFileSync(log, 'utf8')).toMatch(/Quantity,Value/)

  // Deleting a model says what depends on it. What then fails says why, and offers a way on.
  await open('Poisson')
  await menu('Actions', 'Delete…', main)
  await dialog.getByText('Capacity for loss under 0.01').waitFor()
  await dialog.getByRole('button', { name: 'Delete only this' }).click()
  await open('Capacity for loss under 0.01')
  await menu('Actions', 'Run again', main)
  await main.getByText('The model that this needs is no longer in the project').waitFor()
  await main.getByRole('button', { name: 'Change the settings…' }).waitFor()
  const jobs = (await workbench.jobs()).at(-1).id
  await press('Try again')
  await expect.poll(async () => (await workbench.jobs()).at(-1).id).toBe(jobs + 1)
  await workbench.deleteItems([8])
  await press('Go back')
  await main.getByText('This item has been deleted.').waitFor()
  await press('Start page')

  // An error goes when the user moves on, and when the project is closed.
  const notice = page.locator('.notices').getByRole('alert')
  for (const moveOn of [() => open('timed.csv'), () => workbench.closeProject()]) {
    await menu('Project menu', 'Open project…')
    await choosePath(join(root, 'test/fixtures/format-1.txt'))
    await notice.waitFor()
    await moveOn()
    await notice.waitFor({ state: 'detached' })
  }
  expect(errors).toEqual([])
})
