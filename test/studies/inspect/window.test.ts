import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { readTime } from '@shared/parse/time'
import { studyPage } from '../../e2e/study-page'
import { browserPath, fileIn, scratchFolder } from '../../support/environment'
import { incidentLines, incidentRequests } from '../../support/incident-log'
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
  await chart(title).evaluate((plot) => plot.scrollIntoView({ block: 'center' }))
  const { x, y, width, height } = await chart(title).boundingBox()
  await page.mouse.move(x + from * width, y + height / 2)
  await page.mouse.down()
  await page.mouse.move(x + to * width, y + height / 2, { steps: 4 })
  await page.mouse.up()
}

describe.skipIf(!browserPath)('importing in the window', () => {
  it('previews a log, labels its requests, and takes a dragged window as the selection', async () => {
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
    await drag(app, 'Throughput', 0.3, 0.7)
    await page.getByText(/^The window holds/).waitFor()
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

  it('opens a dropped log on its overview, which sorts, filters, zooms and pans, and shows names as text', async () => {
    const hostile = '/<img/src=x/onerror=alert>'
    const requests = incidentRequests({ work: 2.5, workers: 100 }).map((each, k) => ({
      ...each,
      path: each.path === '/report' ? hostile : each.path,
      status: k % 100 === 0 ? 503 : 200,
    }))
    const path = fileIn(scratchFolder(onTestFinished), 'web.csv', incidentLines(requests).join('\n'))
    const app = await studyPage()
    const { page } = app
    await app.drop(path)
    await page.getByRole('button', { name: 'Show the overview' }).click()
    // The table's durations have no unit.
    await app.press('Read it this way')
    const overview = page.getByRole('region', { name: 'Overview' })
    const counts = (own) =>
      overview.getByText(new RegExp(`^${own.length.toLocaleString('en')} requests over`)).waitFor()
    await counts(requests)
    await overview.getByText(/1 slow period \(slower work\)/).waitFor()
    await overview.getByText(/include \d+ failed requests. Without them/).waitFor()
    for (const title of ['Latency over time', 'Errors', 'Requests in flight', 'Latency heat map', 'Latency histogram'])
      await app.chart(title).waitFor()

    const endpoints = page.getByRole('table', { name: 'Endpoints' })
    const first = endpoints.getByRole('cell').first()
    expect(await first.innerText()).toBe('/item')
    await endpoints.getByRole('button', { name: 'p99' }).click()
    expect(await first.innerText()).toBe(hostile)
    await first.click()
    await counts(requests.filter((each) => each.path === hostile))
    await page.getByRole('table', { name: 'Status classes' }).getByRole('button', { name: '5xx' }).click()
    await counts(requests.filter((each) => each.path === hostile && each.status === 503))
    for (const name of [hostile, '5xx']) await app.press(`Remove the filter ${name}`)
    await counts(requests)

    await page.getByRole('table', { name: 'Slow periods' }).getByRole('cell').first().click()
    await overview.getByText(/^1,\d+ requests over (29|30|31)/).waitFor()
    await app.press('Earlier')
    const selected = async () => (await app.workbench.project()).selections.at(-1).window
    await expect.poll(async () => Math.abs((await selected()).start - 85), { timeout: 30_000 }).toBeLessThan(2)
    await app.press('Whole trace')
    await counts(requests)
    await app.chart('Latency heat map').hover()
    await page
      .locator('.chart-tooltip')
      .getByText(/ms to .*ms/)
      .waitFor()
    expect(await page.locator('main img').count()).toBe(0)
    expect(app.errors).toEqual([])
  })

  it("shows a dropped log's doubtful reading on its own lines, and puts it right with a click", async () => {
    const rows = ['start,latency,tier', '2024-02-01T10:00:00Z,250,gold', '2024-02-01T10:00:04Z,125,zqx@example']
    const app = await studyPage()
    await app.drop(fileIn(scratchFolder(onTestFinished), 'web.csv', rows.join('\n')))
    await app.page.getByRole('button', { name: 'Show the overview' }).click()
    const line = app.page.getByRole('region', { name: 'Check the reading' }).getByRole('row', { name: rows[1] })
    await line.getByText('250 ms').waitFor()
    await app.press('Microseconds')
    await line.getByText('250 µs').waitFor()
    expect(await app.saved('trace')).toEqual([])
    await app.press('Read it this way')
    await app.page.getByText('2 requests over 4 s').waitFor()
    const [trace] = await app.saved('trace')
    expect(trace.result.totalDuration).toBeCloseTo(375e-6, 9)
    expect([JSON.stringify(trace).includes('zqx'), app.errors]).toEqual([false, []])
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
    await page.getByText('2 requests over 3 s').waitFor()
    expect(app.errors).toEqual([])
  })
})
