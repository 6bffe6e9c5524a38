import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { studyPage, windowOnAnalysis } from '../../e2e/study-page'
import { browserPath, scratchFolder } from '../../support/environment'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('capacity, in the window', () => {
  it('plans on a learned server, for two targets and a faster endpoint', async () => {
    const path = join(scratchFolder(onTestFinished), 'web.log')
    await writeSample({ path, requests: 5000 })
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'trace', settings: { files: [path] } })
    const app = await studyPage(workbench)
    await app.open('Plan capacity')
    await app.finds(/on a pool of 4 workers/)
    await app.chart('Latency against requests a second').waitFor()
    await app.type('Under', '5 s')
    await app.press('Add a target')
    await app.type('Under 2', '150 ms')
    await app.type('Traffic × today', '1.5x')
    await app.choose('Faster endpoint', 'GET')
    await app.finds(/At 1.5 times today's traffic .* with GET \S+ twice as fast/)
    await app.finds(/binds is mean latency under 150 ms/)
    const { result } = await app.save('capacity')
    expect(result.plan).toMatchObject({ traffic: 1.5, target: { limit: 5 }, otherTargets: [{ limit: 0.15 }] })
    expect(app.errors).toEqual([])
  })

  it('plans with stated service times, follows the form, and saves the answer', async () => {
    const app = await windowOnAnalysis()
    await app.open('Plan capacity')
    await app.finds(/target of p99 under \d+ ms holds up to/)
    await app.fill('Under', '1 ms')
    await app.finds(/service time alone has a p99/)
    await app.fill('Under', '80 ms')
    await app.type('Workers', '2')
    await app.type('Utilisation', '50%')
    await app.finds(/times today's traffic \(.*\) gives a utilisation of 50% on 2 workers/)
    await app.choose('Growth', "More traffic like today's")
    await app.finds(/with independent traffic added/)
    await app.chart('p99 against utilisation').waitFor()

    const { result } = await app.save('capacity')
    expect(result.plan).toMatchObject({ servers: 2, growth: 'added', target: { level: 0.99, limit: 0.08 } })
    await app.menu('Use this to', 'Plan capacity')
    await app.finds(/p99 under 80 ms holds up to [\d.]+% utilisation on 2 workers/)
    await app.choose('Target', 'rejected')
    await app.type('Queue limit', '30')
    await app.finds(/rejection rate under 1e-6 holds up to .* with a queue limit of 30/)
    expect(app.errors).toEqual([])
  })
})
