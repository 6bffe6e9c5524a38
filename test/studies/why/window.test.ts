import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('why, in the window', () => {
  it('explains the latency', async () => {
    const app = await windowOnAnalysis()
    await app.open('Why is it slow?')
    await app.fill('Utilisation', '60')
    await app.page.keyboard.press('Enter')
    await app.finds(/at 60% utilisation, a request takes/)
    await app.finds(/from bursts/)
    await app.chart('Where the latency goes').waitFor()
    await app.chart('Autocorrelation').waitFor()
    expect((await app.save('delay')).result.load).toBe(0.6)
    expect(app.errors).toEqual([])
  })
})
