/** What is typed, key by key, is what a study uses; anything else is said beside the field and blocks the page. */
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { browserPath, scratchFolder } from '../support/environment'
import { morningLog } from '../support/morning-log'
import { testWorkbench } from '../support/workbench'
import { openWindow } from './app'

describe.skipIf(!browserPath)('typed fields', () => {
  const cleanUps = []
  const after = (cleanUp) => cleanUps.unshift(cleanUp)
  let workbench, app, page

  beforeAll(async () => {
    workbench = testWorkbench(after)
    await workbench.run({ kind: 'trace', settings: { files: [morningLog(scratchFolder(after))] } })
    app = await openWindow(workbench, after)
    page = app.page
  })
  afterAll(async () => {
    for (const cleanUp of cleanUps) await cleanUp()
  })

  const button = (name) => page.getByRole('main').getByRole('button', { name, exact: true })
  const findings = () => page.getByRole('region', { name: 'Findings' })
  const says = (label, text) => app.field(label).getByText(text).waitFor()

  /** From a saved queue, the tool would open on that queue. */
  async function openSolver() {
    if (await page.getByRole('heading', { name: 'Solve a queue', exact: true }).isVisible()) return
    await app.open('morning.csv')
    await app.open('Solve a queue')
  }

  /** Replaces the text of a field, and stays in it. */
  async function type(name, text) {
    const input = page.getByRole('textbox', { name, exact: true })
    await input.press('ControlOrMeta+a')
    await input.press('Delete')
    await input.pressSequentially(text)
  }

  async function choose(label, option) {
    await app.field(label).locator('.n-select').click()
    await page.locator('.n-base-select-option', { hasText: option }).first().click()
  }

  async function saved() {
    await button('Save in project').click()
    await page.getByRole('button', { name: 'Use this to' }).waitFor()
    return workbench.item((await workbench.project()).items.at(-1).id)
  }

  async function openOnOwnWindow() {
    await app.open('morning.csv')
    await choose('Window', 'My own')
  }

  it.each([
    ['20 milliseconds', '20 ms', 0.02, '10', 10],
    ['2,5 ms', '2.5 ms', 0.0025, '300/min', 5],
    ['100 msec', '100 ms', 0.1, '5 rps', 5],
    ['30 minutes', '30 min', 1800, '0,36/h', 1e-4],
    ['500 us', '500 µs', 0.0005, '1,000', 1000],
  ])('solves and saves a service time of %s', async (time, understood, seconds, rateText, rate) => {
    await openSolver()
    await type('Requests/s', rateText)
    await says('Requests/s', `Read as ${rate}/s`)
    await type('Service time', time)
    await says('Service time', `Read as ${understood}`)
    const { result } = await saved()
    // M/M/1
    expect(result.meanResponse * (1 / seconds - rate)).toBeCloseTo(1, 6)
  })

  it.each([
    ['Service time', '09:15', 'time of day', '10 ms'],
    ['Service time', '1,500 ms', 'could be 1.5 ms or 1500 ms', '10 ms'],
    ['Service time', '5 msx', 'is not a time', '10 ms'],
    ['Service time', '', 'Fill this in', '10 ms'],
    ['Workers', '2.5', 'is not a whole number', '1'],
    ['Workers', '0', 'give at least 1', '1'],
  ])('withholds the answer and Save while %s is "%s"', async (label, text, problem, corrected) => {
    await openSolver()
    await type('Requests/s', '80')
    await type('Service time', '10 ms')
    await findings().waitFor()
    await type(label, text)
    await says(label, problem)
    expect(await button('Save in project').isDisabled()).toBe(true)
    await page.getByText(`Correct "${label}" to go on.`).waitFor()
    await findings().waitFor({ state: 'detached' })
    await type(label, corrected)
    await findings().waitFor()
    expect(await button('Save in project').isEnabled()).toBe(true)
  })

  it('stops blocking when the wrong field is no longer shown', async () => {
    await openSolver()
    await choose('Scheduling policy', 'Priority classes')
    await type('Boundaries', '50 ms, 5 ms')
    await says('Boundaries', 'must rise')
    expect(await button('Save in project').isDisabled()).toBe(true)
    await choose('Scheduling policy', 'First come')
    await findings().waitFor()
    expect(await button('Save in project').isEnabled()).toBe(true)
  })

  it.each([
    ['1 h 30 min', '2 h', { start: 5400, end: 7200 }],
    ['30 minutes', '1h30m', { start: 1800, end: 5400 }],
    ['09:15', '10:00', { start: 4500, end: 7200 }],
  ])('studies the window from %s to %s', async (from, to, window) => {
    await openOnOwnWindow()
    await type('From', from)
    await type('To', to)
    await page.getByText(`requests over ${(window.end - window.start) / 60} min`).waitFor()
    await app.open('Simulate a trace')
    await type('Utilisation', '70')
    const { settings } = await saved()
    expect(settings).toMatchObject({ load: 0.7, workload: { window } })
  })

  it('names the cause when From is later than To, or outside the trace', async () => {
    await openOnOwnWindow()
    await type('To', '1 h')
    await type('From', '2 h')
    await says('From and to', 'make its end later than its start')
    expect(await button('Analyse this window').isDisabled()).toBe(true)
    await type('From', '12:00')
    await says('From and to', 'after the trace ends')
    await type('From', '0')
    await page.getByText('requests over 60 min').waitFor()
  })

  it("takes the selection's mean service time as typed, and blocks the study below it while that is wrong", async () => {
    await app.open('morning.csv')
    await app.open('Simulate a trace')
    await page.getByRole('region', { name: 'Selection' }).getByRole('button', { expanded: false }).first().click()
    await choose('Service times', 'A mean and a variability')
    await type('Mean service time', '20 millix')
    await says('Mean service time', 'is not a time')
    expect(await button('Save in project').isDisabled()).toBe(true)
    await type('Mean service time', '20 milliseconds')
    const { settings } = await saved()
    expect(settings.workload.service.law.mean).toBe(0.02)
  })

  it("blocks a wizard's next step", async () => {
    await app.open('Fit control states')
    await type('Slot width', '0')
    await says('Slot width', 'give more than 0')
    expect(await button('Find the states').isDisabled()).toBe(true)
    await type('Slot width', '')
    expect(await button('Find the states').isEnabled()).toBe(true)
    expect(app.errors).toEqual([])
  })
})
