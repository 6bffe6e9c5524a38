import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { studyPage } from '../../e2e/study-page'
import { browserPath, scratchFolder } from '../../support/environment'
import { plainWeeks, writeWeeks } from '../../support/growing-log'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('the forecast, in the window', () => {
  it('asks for the service time, then gives a date, and saves what was typed', async () => {
    const path = join(scratchFolder(onTestFinished), 'weeks.csv')
    writeWeeks(path, { ...plainWeeks, peakRate: 0.03, growthPerWeek: 1.08 }, false)
    const workbench = testWorkbench(onTestFinished, 1)
    await workbench.run({ kind: 'trace', settings: { files: [path] } })
    const app = await studyPage(workbench)
    await app.open('Forecast')
    await app.finds(/for a date, give the mean service time, or log durations/)
    await app.fill('Workers', '4')
    await app.fill('Under', '250 s')
    await app.fill('Growth', '20% a month')
    await app.fill('Mean service time', '30 s')
    await app.finds(/At \+20% a month, the peak hour first misses p99 under 4.17 min around/)
    await app.chart('The peak hour, measured and forecast').waitFor()
    const { settings, result } = await app.save('forecast')
    expect(settings).toMatchObject({ servers: 4, meanService: 30, growthRate: { change: 0.2, per: 'month' } })
    expect(result.workload.window.end).toBeGreaterThan(27 * 86_400)
    expect(app.errors).toEqual([])
  })
})
