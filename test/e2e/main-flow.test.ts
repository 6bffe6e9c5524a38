import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { browserPath, scratchFolder } from '../support/environment'
import { firstRun } from './first-run'

describe.skipIf(!browserPath)('the main flow', () => {
  it('goes from a dropped sample log through its overview to its summary, and has it after reopening', async () => {
    const path = join(scratchFolder(onTestFinished), 'web.log')
    await writeSample({ path, requests: 5000 })
    const trace = await firstRun('web.log', async (app) => {
      await app.drop(path)
      await app.page.getByRole('dialog').getByRole('button', { name: 'Show the overview' }).click()
    })
    expect(trace.records).toBe(5000)
  })
})
