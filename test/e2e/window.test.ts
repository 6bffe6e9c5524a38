/** The frame round every page: the sidebar, charts, jobs, themes, keys and errors. */
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { once } from 'node:events'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { browserPath, scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fitOf, importOf } from '../support/projects'
import { windowWorkbench } from '../support/workbench'
import { openWindow } from './app'

const soon = { timeout: 60_000 }

describe.skipIf(!browserPath)('the window', () => {
  const folder = scratchFolder(afterAll)
  const workbench = windowWorkbench(folder, afterAll)
  const closers = []
  afterAll(() => Promise.all(closers.map((close) => close())))
  let app, page

  const names = async () => (await workbench.project()).items.map(({ name }) => name)
  const row = (name) => page.getByRole('listitem').filter({ has: page.getByRole('button', { name, exact: true }) })
  const press = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click()
  const heading = (name) => page.getByRole('heading', { name, exact: true, level: 1 }).waitFor()

  async function model(name) {
    await workbench.run({ ...fitOf(1, 'Hr(2)'), name })
    await app.open(name)
    await heading(name)
  }

  beforeAll(async () => {
    await writePlainSample({ path: join(folder, 'web.log'), requests: 2000 })
    await workbench.run(importOf(join(folder, 'web.log')))
    app = await openWindow(workbench, (close) => closers.push(close))
    page = app.page
  })

  afterEach(() => {
    expect(app.errors.splice(0)).toEqual([])
    expect(app.foreignRequests()).toEqual([])
  })

  it('renames, duplicates, runs again and deletes, and keeps a name as text', async () => {
    const name = '<img src=x onerror=alert(1)> & co'
    await model('first')
    await row('first').getByRole('button', { name: 'first' }).press('F2')
    await page.getByRole('textbox', { name: 'Name' }).fill(name)
    await page.keyboard.press('Enter')
    await heading(name)
    expect(await page.locator('img[src=x]').count()).toBe(0)

    await app.menu('Actions', 'Duplicate', page.getByRole('main'))
    await heading(`${name} (copy)`)
    await app.menu('Actions', 'Run again', page.getByRole('main'))
    await expect.poll(names, soon).toHaveLength(4)
    const [copy, again] = await Promise.all([3, 4].map((id) => workbench.item(id)))
    expect(again.result.model).toEqual(copy.result.model)
    await heading(again.name)

    await app.menu('Actions', 'Delete…', page.getByRole('main'))
    await press('Delete')
    await expect.poll(names, soon).toEqual(['web.log', name, `${name} (copy)`])
  })

  it('warns of what was made from an item before deleting it, and shows where each came from', async () => {
    await model('dependant')
    await page.locator('dd').getByRole('link', { name: 'web.log' }).click()
    await heading('web.log')
    await app.menu('Actions', 'Delete…', page.getByRole('main'))
    await page.getByRole('dialog').getByText('dependant · Model').waitFor()
    await press('Cancel')
    expect(await names()).toContain('web.log')
  })

  it('zooms a chart, and saves it as PNG, SVG and CSV', async () => {
    await model('charted')
    const chart = page.locator('.chart').first()
    const saved = async (entry) => {
      const [download] = await Promise.all([page.waitForEvent('download'), app.menu('Download chart', entry, chart)])
      return readFileSync(await download.path(), 'latin1')
    }
    expect(await saved('PNG picture')).toMatch(/^\x89PNG/)
    expect((await saved('CSV data')).split('\n').length).toBeGreaterThan(10)
    const whole = await saved('SVG drawing')
    const labels = (svg) => svg.match(/>[^<]+<\/text>/g)
    expect(whole).toContain(await chart.getByRole('heading').innerText())

    const { x, y, width, height } = await chart.getByRole('img').last().boundingBox()
    await page.mouse.move(x + 0.4 * width, y + 0.5 * height)
    await page.mouse.down()
    await page.mouse.move(x + 0.6 * width, y + 0.5 * height, { steps: 4 })
    await page.mouse.up()
    await chart.getByRole('button', { name: 'Reset zoom' }).waitFor()
    expect(labels(await saved('SVG drawing'))).not.toEqual(labels(whole))
    await chart.getByRole('button', { name: 'Reset zoom' }).click()
    expect(labels(await saved('SVG drawing'))).toEqual(labels(whole))
  })

  it('can be used while the sample is analysed, and stops the job from the tray', async () => {
    await page.getByRole('button', { name: 'Home' }).click()
    await page.getByRole('button', { name: 'Try the sample' }).click()
    await heading('Analyse the sample')
    await app.open('web.log')
    await heading('web.log')
    await page.getByRole('region', { name: 'Jobs' }).getByRole('button', { name: 'Stop this job' }).click()
    await expect.poll(() => workbench.isBusy(), soon).toBe(false)
    expect((await workbench.jobs()).findLast(({ save }) => save).state).toBe('cancelled')
  })

  it('says why a file is no log, or no project, and loses nothing', async () => {
    const before = await names()
    for (const name of ['letter.txt', 'letter.caudal'])
      writeFileSync(join(folder, name), 'Dear colleague,\n'.repeat(99))
    await app.drop(join(folder, 'letter.txt'))
    await press('Show the overview')
    await page
      .getByRole('main')
      .getByRole('alert')
      .getByText(/letter\.txt/)
      .waitFor()
    await page.keyboard.press('Control+O')
    await app.choosePath(join(folder, 'letter.caudal'))
    await page
      .getByRole('alert')
      .getByText(/not a Caudal project/)
      .waitFor()
    expect(await names()).toEqual(before)
  })

  it('goes anywhere by the keyboard, explains its terms, and remembers its theme and page', async () => {
    await page.keyboard.press('Control+K')
    await page.getByRole('textbox', { name: 'Search' }).fill('analyse knee')
    await page.keyboard.press('Enter')
    await heading('Analyse')
    await page.locator('.term', { hasText: 'latency' }).first().hover()
    await page.getByText('The wait in the queue plus the service time.').waitFor()

    const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
    const light = await ground()
    await app.menu('Theme', 'Dark')
    await expect.poll(() => workbench.theme(), soon).toBe('dark')
    await page.reload()
    await heading('Analyse')
    expect(await ground()).not.toBe(light)
  })

  it('is kept by its content policy from reaching another origin', async () => {
    let reached = 0
    const other = createServer((_, response) => response.end(String(++reached))).listen(0, '127.0.0.1')
    onTestFinished(() => void other.close())
    await once(other, 'listening')
    // A page of its own, so that these attempts stay out of the record that every other test checks.
    const probe = await page.context().browser().newPage()
    await probe.goto(app.url)
    const blocked = await probe.evaluate(async (url) => {
      const directives = []
      const all = Promise.withResolvers()
      addEventListener(
        'securitypolicyviolation',
        (event) => directives.push(event.effectiveDirective) === 3 && all.resolve(),
      )
      fetch(url).catch(() => {})
      for (const tag of ['img', 'script'])
        document.body.append(Object.assign(document.createElement(tag), { src: url }))
      await all.promise
      return directives.sort()
    }, `http://127.0.0.1:${other.address().port}/`)
    await probe.close()
    expect([blocked, reached]).toEqual([['connect-src', 'img-src', 'script-src-elem'], 0])
  })
})
