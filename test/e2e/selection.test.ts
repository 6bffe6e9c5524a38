/** Every study uses the trace, window and server that its page shows, and a form survives Back and a reload. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { caudal } from '../support/cli'
import { browserPath, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'
import { studyPage } from './study-page'

const folder = scratchFolder(afterAll)

/** A log from 09:00 UTC with one request a second for ten minutes, and then two a second for ten more. */
function steppedLog(name: string): string {
  const line = (second: number): string => {
    const clock = new Date(1000 * (9 * 3600 + second)).toISOString().slice(11, 19)
    return `10.0.0.1 - - [02/Mar/2026:${clock} +0000] "GET / HTTP/1.1" 200 ${500 + ((37 * second) % 1000)}\n`
  }
  const path = join(folder, name)
  writeFileSync(path, Array.from({ length: 1200 }, (_, second) => line(second).repeat(second < 600 ? 1 : 2)).join(''))
  return path
}

const eventually = (read: () => Promise<unknown>) => expect.poll(read, { timeout: 60_000 })

const quiet = { start: 0, end: 600 }
const [quietText, busyText] = ['09:00:00 to 09:10:00 UTC', '09:10:00 to 09:19:00 UTC']

describe.skipIf(!browserPath)('the selection', () => {
  beforeAll(() => caudal(['sample', join(folder, 'pool.log'), '--requests', '6000']))

  it('follows the user from study to study, and only an opened item departs from it', async () => {
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'trace', settings: { files: [steppedLog('first.log')] } })
    const analysis = await workbench.run({
      kind: 'comparison',
      name: 'Old analysis',
      settings: {
        workload: { traceId: 1, window: quiet, service: { kind: 'exponential', mean: 0.1 } },
        specs: ['Poisson'],
      },
    })
    await workbench.run({ kind: 'trace', settings: { files: [steppedLog('newest.log')] } })
    const app = await studyPage(workbench)
    const { page, selection } = app
    const shows = (text) => selection.getByText(text).first().waitFor()
    const current = async () => (await workbench.project()).selections.at(-1)

    // A window chosen on the trace's page is the one that is planned for, though the trace has an older analysis.
    await app.open('first.log')
    await app.choose('Window', 'My own')
    await page.getByRole('textbox', { name: 'To', exact: true }).fill('09:19')
    await page.getByRole('textbox', { name: 'From', exact: true }).fill('09:10')
    await eventually(async () => JSON.stringify(await current())).toMatch(/"start":(599|600)/)
    const chosen = await current()
    // Planning then needs no fit of its own.
    const busyModel = await workbench.run({ kind: 'model', settings: { workload: chosen, spec: 'Poisson' } })
    await app.menu('Use this to', 'Plan capacity')
    await shows(busyText)
    const plan = await app.save('capacity')
    expect(plan.inputs).toContain(busyModel.id)
    expect(plan.result.plan.rate).toBeCloseTo(2, 1)
    await page.getByText(new RegExp(`^Inputs: first.log · 2026-03-02 ${busyText}`)).waitFor()

    // Every study shows the same selection, and none turns to the newest trace.
    await app.open('first.log')
    const tools = ['Why is it slow?', 'Compare scheduling', 'Simulate a trace', 'Study a cluster', 'Learn the server']
    for (const tool of [...tools, 'Follow a surge', 'Heavy tails', 'Analyse', 'Fit control states', 'Plan capacity']) {
      await app.open(tool)
      await page.getByRole('heading', { name: tool, exact: true }).waitFor()
      await shows(new RegExp(`first.log.*${busyText}`))
    }

    // A tool opened on the old analysis says that it uses that one's window, and leaves the trace's alone.
    await app.open(analysis.name)
    await app.menu('Use this to', 'Why is it slow?')
    await shows(quietText)
    await shows('These inputs are from “Old analysis”')
    await page.reload()
    await shows(quietText)
    expect((await app.save('delay')).result.workload.rate).toBeCloseTo(1, 1)
    expect(await current()).toEqual(chosen)
    await page.goBack()
    await app.press('Use the current selection')
    await shows(busyText)

    // Each trace has its own window.
    await app.toggleSelection()
    await app.choose('Trace', 'newest.log')
    await app.choose('Window', 'The whole trace')
    await shows(/newest.log.*09:00:00 to 09:(19:59|20:00)/)
    await app.choose('Trace', 'first.log')
    await shows(busyText)

    // A page that keeps its model when the window changes says so.
    await app.open('Solve a queue')
    await page.getByRole('checkbox', { name: 'Use a fitted model' }).click()
    await shows(busyText)
    await app.toggleSelection()
    await app.choose('Window', 'The whole trace')
    await app.says('This model was made for another window than the selection')

    await app.open('Simulate a trace')
    await workbench.deleteItems([1])
    await shows(/newest.log.*09:00:00 to 09:(19:59|20:00)/)
    expect(app.errors).toEqual([])
  })

  it('names the learned server, takes a correction, and keeps forms through Back and a reload', async () => {
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'trace', settings: { files: [join(folder, 'pool.log')] } })
    const app = await studyPage(workbench)
    const { page, selection } = app
    const valueOf = (label) => app.field(label).getByRole('textbox').first().inputValue()

    await app.open('Analyse')
    await selection.getByText('a pool of 4 workers, learned').waitFor()
    await app.toggleSelection()
    await app.choose('Requests wait for', 'A pool of workers')
    await app.type('Workers a node', '6')
    await app.open('Why is it slow?')
    await selection.getByText('a pool of 6 workers, learned with your corrections').waitFor()
    await app.type('Utilisation', '60%')
    await page.reload()
    await eventually(() => valueOf('Utilisation')).toBe('60%')
    await app.save('delay')
    await page.getByText(/^Inputs: pool.log .* a pool of 6 workers, learned with your corrections$/).waitFor()

    // A saved study reopens with its values, and a later change to them outlasts a reload.
    await app.menu('Use this to', 'Why is it slow?')
    await eventually(() => valueOf('Utilisation')).toBe('60%')
    await app.type('Utilisation', '')
    await page.reload()
    expect((await app.save('delay')).settings.load).toBeUndefined()

    await app.open('Solve a queue')
    await app.type('Requests/s', '130')
    await app.type('Service time', '12 ms')
    await app.type('Workers', '3')
    const queue = await app.save('queue')
    const typed = async () => Promise.all(['Requests/s', 'Service time', 'Workers'].map(valueOf))
    const expected = [expect.stringMatching(/^130/), '12 ms', '3']
    await page.goBack()
    await eventually(typed).toEqual(expected)
    await app.open(queue.name)
    await app.menu('Use this to', 'Solve a queue')
    await eventually(typed).toEqual(expected)
    expect((await app.save('queue')).settings).toEqual(queue.settings)
    expect(app.errors).toEqual([])
  })
})
