import { describe, expect, it, onTestFinished } from 'vitest'
import { studyPage } from '../../e2e/study-page'
import { browserPath, fileIn, scratchFolder } from '../../support/environment'
import { plainWeeks, writeWeeks } from '../../support/growing-log'

describe.skipIf(!browserPath)('autoscale, in the window', () => {
  it('recommends settings, and replays the ones that are typed', async () => {
    const log = fileIn(scratchFolder(onTestFinished), 'day.csv', '')
    writeWeeks(log, { ...plainWeeks, days: 1, peakRate: 0.15, meanWork: 8, workers: 2 })
    const app = await studyPage()
    await app.workbench.run({ kind: 'trace', settings: { files: [log] } })
    await app.open('Autoscale')
    await app.choose('Target', '90%')
    await app.type('Under', '25 s')
    await app.type('Traffic × today', '6')
    await app.finds(/At 6 times the logged traffic, autoscaling keeps 90% under 25 s/)

    await app.press('Try my own autoscaler')
    await app.type('Utilisation', '95%')
    await app.type('Scale up by', '1/10min')
    await app.finds(/your autoscaler misses 90% under 25 s/)
    await app.page.reload()
    await app.finds(/your autoscaler misses 90% under 25 s/)
    expect((await app.save('autoscale')).settings).toMatchObject({
      target: { level: 0.9, slo: true, limit: 25 },
      targetUtilization: 0.95,
      scaleUp: { policies: [{ type: 'pods', value: 1, period: 600 }] },
    })
    expect(app.errors).toEqual([])
  })
})
