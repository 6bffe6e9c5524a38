import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { scratchFolder } from '../support/environment'
import { windowWorkbench } from '../support/workbench'
import { openWindow } from './app'

/** A new user's first minutes: `begin` hands over the log `name`; then the overview, the summary, Save As, close and reopen. */
export async function firstRun(name, begin) {
  const folder = scratchFolder(onTestFinished)
  const workbench = windowWorkbench(folder, onTestFinished)
  const app = await openWindow(workbench, onTestFinished)
  const { page } = app
  page.setDefaultTimeout(280_000)
  await begin(app)

  await page.getByRole('region', { name: 'Overview' }).waitFor()
  await page.getByRole('button', { name: 'Analyse this trace' }).click()
  await page.getByRole('heading', { name: `Analysis of ${name}` }).waitFor()
  await page.getByText('How this was made').waitFor()
  const findings = page.getByRole('region', { name: 'Findings' }).first()
  const summary = await findings.innerText()
  const { items } = await workbench.project()
  const [trace, analysis] = await Promise.all([items[0], items.at(-1)].map(({ id }) => workbench.item(id)))
  const { server } = analysis.result
  const mainChart = server?.curve ? 'Latency against requests a second' : 'Latency against utilisation'
  const showsChart = () => (server?.closed ? findings : app.chart(mainChart)).waitFor()
  await showsChart()
  expect(summary).toContain('measured')
  const reasons = await page.getByRole('region', { name: 'Reasons' }).innerText()
  expect(reasons).toContain(analysis.result.recommended)
  expect(reasons).toMatch(/\d+% utilisation|utilisation of \d+/)
  expect(await page.getByRole('main').innerText()).not.toMatch(/NaN|undefined|Infinity|\[object/)

  await app.menu('Project menu', 'Save project as…')
  await app.choosePath(join(folder, 'kept'))
  await page.getByText('Saved as you work').waitFor()
  await app.menu('Project menu', 'Close project')
  await page.getByText('Your traces, models and answers will be listed here.').waitFor()
  await page.getByRole('region', { name: 'Recent projects' }).getByRole('button', { name: /^kept/ }).click()
  await showsChart()
  expect(await findings.innerText()).toBe(summary)

  expect(app.errors).toEqual([])
  expect(app.foreignRequests()).toEqual([])
  return trace.result
}
