/** One user's whole journey in the packaged application. Each step goes on from the one before. */
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { scratchFolder } from '../support/environment'
import { launch, launchShipped, obstacle } from './app'
import { faultsOnScreen } from './screen'

const soon = { timeout: 60_000 }
const minSize = [920, 640]

describe.skipIf(obstacle)('a journey through the packaged application', () => {
  const folder = scratchFolder(afterAll)
  const name = 'checkout-service-production-eu-west-1-access.log'
  const out = (file) => join(folder, 'results', file)
  let window, page, stop

  /** The faults of each screen that has any. */
  const faults = {}
  async function look(screen) {
    const found = await page.evaluate(faultsOnScreen)
    if (found.length > 0) faults[screen] = found
  }

  beforeAll(async () => {
    mkdirSync(out(''))
    await writeSample({ path: join(folder, name), requests: 3000 })
    window = await launch(inject('drivable'), folder, [], (kill) => (stop = kill))
    page = window.page
    await window.resize(...minSize)
    await look('start')
  })
  afterAll(() => stop?.())

  it('opens a log on its overview, read in a utility process', async () => {
    await window.answer(join(folder, name))
    await window.menu('analyse')
    await page.getByRole('region', { name: 'Overview' }).getByText(/3,000/).first().waitFor()
    const processes = await window.app.evaluate(({ app }) => app.getAppMetrics().map(({ name }) => name))
    expect(processes).toContain('Caudal engine')
    await look('overview')
  })

  it('analyses it', async () => {
    await window.press('Analyse this trace')
    await look('analysing')
    await window.listed(`Analysis of ${name}`)
    await page.getByText('How this was made').waitFor()
    await window.finds(/pool of 4 workers/)
    await look('analysis')
  })

  it('learns the server, and plans its capacity', async () => {
    for (const [tool, finding] of [
      ['Learn the server', /pool of 4 workers/],
      ['Plan capacity', /requests a second/],
    ]) {
      await window.open(tool)
      await window.finds(finding)
      await look(tool)
      await window.press('Save in project')
      await look(`${tool}, saving`)
      await page.getByRole('button', { name: 'Use this to' }).waitFor()
      await look(`${tool}, saved`)
    }
  })

  it('saves a chart and a table through the save dialog, in the last folder', async () => {
    const chart = async (format) => {
      await window.press('Download chart')
      await page.getByRole('menuitem', { name: format }).click()
    }
    await window.answer(out('chart'))
    await chart('PNG picture')
    await window.press('Show in folder')
    await expect.poll(window.asked, soon).toEqual({ folder: out('chart.png') })
    expect(readFileSync(out('chart.png'), 'latin1').slice(1, 4)).toBe('PNG')

    await window.answer(out('table.csv'))
    await window.press('Download as CSV')
    await page.getByText(/Wrote .*table\.csv/).waitFor()
    const { title, defaultPath } = await window.asked()
    expect([title, join(defaultPath, '..')]).toEqual(['Save as CSV', out('')])
    expect(readFileSync(out('table.csv'), 'utf8')).toMatch(/.,.*\r\n./)

    await window.answer(out('absent/chart.svg'))
    await chart('SVG drawing')
    await page.getByText(/^\s*Caudal cannot write ".*chart\.svg" because there is no such/).waitFor()
  })

  it('fits a model in a wizard', async () => {
    await window.open('Fit interarrival times')
    await window.press('Next')
    await page.getByRole('group', { name: 'Phases', exact: true }).getByRole('textbox').fill('2')
    await page.keyboard.press('Tab')
    await look('wizard')
    await window.press('Fit MAP(2)')
    await page.getByText(/MAP\(2\).* is saved in the project/).waitFor()
    await look('wizard, fitted')
  })

  it('writes a PDF and an export, and offers them', async () => {
    await window.open('PDF report')
    await window.answer(out('report.pdf'))
    await window.press('Save the PDF…')
    await page.getByRole('main').getByRole('button', { name: 'Open', exact: true }).click()
    await expect.poll(window.asked, soon).toEqual({ open: out('report.pdf') })
    expect(readFileSync(out('report.pdf'), 'latin1')).toMatch(/^%PDF/)
    await look('report')

    await window.open('Export')
    await page.getByRole('main').getByText('k6', { exact: true }).click()
    await window.answer(out('load.js'))
    await page.getByRole('main').getByRole('button', { name: /^Save/ }).click()
    await page.getByRole('main').getByRole('button', { name: 'Show in folder' }).click()
    await expect.poll(window.asked, soon).toEqual({ folder: out('load.js') })
    // Windows would run the script.
    expect(await page.getByRole('main').getByRole('button', { name: 'Open', exact: true }).count()).toBe(0)
    await look('export')
  })

  it('has no sideways scrollbar and no endless animation on any screen, in the smallest window', async () => {
    await window.press('Go to')
    await look('Go to')
    const entries = await page.getByRole('option').evaluateAll((options) => options.map(({ ariaLabel }) => ariaLabel))
    await page.keyboard.press('Escape')
    const tools = entries.slice(0, entries.indexOf(name))
    expect(tools).toEqual(expect.arrayContaining(['Analyse', 'Follow a surge', 'Solve a queue']))
    for (const tool of tools.filter((each) => !['Learn the server', 'Plan capacity', 'Export'].includes(each))) {
      await window.open(tool)
      await page.getByRole('heading', { name: tool, level: 1 }).waitFor()
      await expect
        .poll(() => page.evaluate(() => document.querySelector('main [aria-busy=true], main .n-progress')), soon)
        .toBeNull()
      await look(tool)
    }
    await window.menu('help')
    await page.getByRole('dialog').waitFor()
    await look('help')
    await page.keyboard.press('Escape')
    expect(faults).toEqual({})
  })

  it('saves the project and quits, and the binary as shipped opens it again at the same size', async () => {
    await window.answer(out('web'))
    await window.menu('saveAs')
    await page.getByText('Saved as you work').waitFor()
    const items = await page.getByRole('navigation').innerText()
    expect(window.errors).toEqual([])
    await window.app.close()
    expect(existsSync(out('web.caudal-journal'))).toBe(false)
    expect(JSON.parse(readFileSync(join(folder, 'home/preferences.json'), 'utf8')).recent).toEqual([out('web.caudal')])

    const again = await launchShipped(inject('shipped').binary, folder, [out('web.caudal')], onTestFinished)
    await again.listed(name)
    expect(await again.page.evaluate(faultsOnScreen)).toEqual([])
    expect(await again.page.getByRole('navigation').innerText()).toBe(items)
    await again.page.getByRole('main').getByRole('img').locator('canvas').first().waitFor()
    expect(await again.page.evaluate(() => [outerWidth, outerHeight])).toEqual(minSize)
    expect(again.errors).toEqual([])
    expect(await again.quit()).toBe(0)
  })
})
