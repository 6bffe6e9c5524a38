import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { browserPath, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'
import { openWindow } from './app'

describe.skipIf(!browserPath)('an answer at a glance', () => {
  it('is a headline, three figures and one chart, with the models one click away', async () => {
    const log = join(scratchFolder(onTestFinished), 'web.log')
    await writeSample({ path: log, requests: 2000 })
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'comparison', settings: { specs: ['Poisson'] }, source: { files: [log] } })
    const app = await openWindow(workbench, onTestFinished, { folded: true })
    const [main, sidebar] = [app.page.getByRole('main'), app.page.getByRole('navigation')]

    await app.open('Analysis of web.log')
    await app.chart('Latency against requests a second').waitFor()
    expect(await main.getByRole('list', { name: 'Key figures' }).getByRole('listitem').allInnerTexts()).toEqual([
      expect.stringMatching(/^p99 latency[^]*measured/),
      expect.stringMatching(/^Utilisation[^]*learned/),
      expect.stringMatching(/^The knee[^]*learned/),
    ])
    expect([await main.locator('canvas').count(), await main.getByRole('table').count()]).toEqual([1, 0])
    await main.getByText('Traffic models, checked against replay').click()
    await main.getByRole('table', { name: 'The models against replay' }).waitFor()

    const model = sidebar.getByRole('button', { name: 'Poisson', exact: true })
    expect(await model.count()).toBe(0)
    await sidebar.getByText('1 traffic model').click()
    await model.waitFor()
    expect(app.errors).toEqual([])
  })
})
