import { describe, expect, it } from 'vitest'
import { studyPage } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'
import { diffusionReference } from '../../support/references'

describe.skipIf(!browserPath)('surge, in the window', () => {
  it('follows a surge as the form changes, checks it by simulation, and keeps it', async () => {
    const app = await studyPage()
    await app.open('Follow a surge')
    await app.says('113% of the max throughput of 8 workers, 16/s')
    await app.page.getByRole('checkbox', { name: 'Overlay a simulation' }).click()
    await app.says(/simulation of \d+ runs/)
    await app.type('Workers', '2')
    await app.type('Queue limit', '')
    await app.says('already overloads the workers')

    await app.menu('Start from an example', "The paper's example, rescaled")
    await app.says('max throughput of 10 workers')
    await app.chart('Rejected requests').waitFor()
    const { result, name } = await app.save('surge')
    const { input, expected } = diffusionReference.paperExample.cases[4]
    expect(name).toMatch(/^Surge: a second source/)
    expect(result.peak.meanQueueLength).toBeCloseTo(expected.exactMean[input.t.indexOf(1200)], 5)

    await app.open('Follow a surge')
    await app.menu('Start from an example', 'A retry storm')
    await app.finds('the server does not recover')
    await app.chart('Successful throughput').waitFor()
    await app.type('Retry budget', '10%')
    await app.finds('requests stop failing')
    expect(app.errors).toEqual([])
  })
})
