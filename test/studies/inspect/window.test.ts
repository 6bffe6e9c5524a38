import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { readTime } from '@shared/parse/time'
import { studyPage } from '../../e2e/study-page'
import { browserPath, scratchFolder } from '../../support/environment'
import { writePlainSample } from '../../support/plain-sample'

async function wizardOn(name, write) {
  const path = join(scratchFolder(onTestFinished), name)
  await write(path)
  const app = await studyPage()
  await app.open('Inspect a log')
  await app.page.getByRole('button', { name: 'Choose files…' }).click()
  await app.choosePath(path)
  return { workbench: app.workbench, app, page: app.page }
}

/** Drags between two shares of a chart's width. */
async function drag({ page, chart }, title, from, to) {
  const { x, y, width, height } = await chart(title).boundingBox()
  await page.mouse.move(x + from * width, y + height / 2)
  await page.mouse.down()
  await page.mouse.move(x + to * width, y + height / 2, { steps: 4 })
  await page.mouse.up()
}

describe.skipIf(!browserPath)('importing in the window', () => {
  it('previews a log, labels its requests, and carries a dragged window on to the comparison', async () => {
    const { workbench, app, page } = await wizardOn('web.log', async (path) => {
      await writePlainSample({ path, requests: 4000 })
      appendFileSync(path, '<img src=x onerror=alert(1)>\n')
    })
    await page.getByText('Apache or nginx access log: 4,000 records, 1 line skipped.').waitFor()
    await page.getByRole('cell', { name: '<img src=x onerror=alert(1)>' }).waitFor()
    await page.getByRole('button', { name: 'Add a class' }).click()
    await app.field('Rule 1').getByRole('textbox', { name: 'Name' }).fill('pages')
    await app.field('Rule 1').getByRole('textbox', { name: 'Path' }).fill('/products/*')
    await page.getByRole('cell', { name: 'pages', exact: true }).first().waitFor()
    await page.getByRole('button', { name: 'Import', exact: true }).click()

    await app.chart('Autocorrelation of interarrival times').waitFor()
    await drag(app, 'Rate over time', 0.3, 0.7)
    await page.getByText(/^The window holds/).waitFor()
    await page.getByRole('button', { name: 'Analyse this window' }).click()
    await page.getByRole('heading', { name: 'Analyse', exact: true }).waitFor()
    await app.toggleSelection()
    const edges = app.field('From and to').getByRole('textbox')
    const [from, to] = await Promise.all([0, 1].map(async (k) => readTime(await edges.nth(k).inputValue()).value))

    const [{ id }] = (await workbench.project()).items
    const trace = await workbench.item(id)
    expect((to - from) / trace.result.span).toBeGreaterThan(0.38)
    expect((to - from) / trace.result.span).toBeLessThan(0.48)
    expect(trace.result.classes.map(({ name }) => name)).toEqual(['pages', 'other'])
    expect(JSON.stringify(trace)).not.toMatch(/products|onerror/)
    expect(app.errors).toEqual([])
  })

  it('keeps the close-up through a drag on silence, and counts no silence at the ends of a window', async () => {
    // One request a second, but none from 3,000 s to 4,000 s.
    const times = Array.from({ length: 9000 }, (_, k) => 1_710_000_000 + k + (k > 3000 ? 999 : 0))
    const { app, page } = await wizardOn('times.csv', (path) => writeFileSync(path, ['time', ...times].join('\n')))
    await page.setViewportSize({ width: 1280, height: 1100 })
    await page.getByText('The first requests as read').waitFor()
    await page.getByRole('button', { name: 'Import', exact: true }).click()
    await app.chart('Rate over time').waitFor()
    await app.field('Window').locator('.n-select').click()
    await page.getByText('My own').click()
    const edges = app.field('From and to').getByRole('textbox')
    await edges.nth(0).fill('2400')
    await edges.nth(1).fill('3900')
    await page.getByText(/holds 600 interarrival times over 10 min, at 1\/s. The other 15 min/).waitFor()
    expect(await page.getByText(/has a hole/).count()).toBe(0)
    await drag(app, 'Rate within the window', 0.7, 0.8)
    await page.getByText(/This window has only 0 interarrival times/).waitFor()
    await drag(app, 'Rate within the window', 0.15, 0.3)
    await page.getByText(/holds 2\d\d interarrival times over [\d.]+ min, at 1\/s.$/).waitFor()
    expect(app.errors).toEqual([])
  })

  it('asks for the option that settles an ambiguous table', async () => {
    const rows = ['when;bytes', '01/02/2024 23:59:58;10', '02/02/2024 00:00:01;20']
    const { app, page } = await wizardOn('table.csv', (path) => writeFileSync(path, rows.join('\r\n')))
    await page.getByText(/may have the day or the month first/).waitFor()
    expect(await page.getByRole('button', { name: 'Import', exact: true }).isDisabled()).toBe(true)
    await app.field('Order in dates').locator('.n-select').click()
    await page.getByText('Day, month, year').click()
    await page.getByRole('cell', { name: '2024-02-01 23:59:58' }).waitFor()
    await page.getByRole('button', { name: 'Import', exact: true }).click()
    await page.getByText('2 records over 3 s').waitFor()
    expect(app.errors).toEqual([])
  })
})
