import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { studyPage } from '../../e2e/study-page'
import { browserPath, scratchFolder } from '../../support/environment'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('the server in the window', () => {
  it('is learned, saved and corrected', async () => {
    const log = join(scratchFolder(onTestFinished), 'shop.log')
    await writeSample({ path: log, requests: 4000 })
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'trace', settings: { files: [log] } })
    const app = await studyPage(workbench)
    await app.open('Learn the server')
    await app.finds('a pool of 4 workers')
    await app.says('GET /products/{id}')
    await app.chart('Latency against requests in flight').waitFor()
    await app.save('server')

    await app.press('Correct this server')
    await app.type('Workers a node', '6')
    await app.finds('Going by what you gave')
    const corrected = await app.save('server')
    expect([corrected.settings.workload.server, corrected.result.server.workers]).toEqual([{ size: 6 }, 6])
    expect(app.errors).toEqual([])
  })
})
