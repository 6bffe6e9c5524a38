import { describe, expect, it } from 'vitest'
import { browserPath, dataFile, dataFolder } from '../support/environment'
import { firstRun } from './first-run'

describe.skipIf(!browserPath || !dataFolder)('the main flow on real logs', () => {
  it("summarises NASA's web log, dropped", async () => {
    const name = 'nasa-aug95-first20k.log.gz'
    const trace = await firstRun(name, async (app) => {
      await app.drop(dataFile(`logs/${name}`))
      await app.page.getByRole('dialog').getByRole('button', { name: 'Show the overview' }).click()
    })
    expect(trace.records).toBe(20_000)
  })

  it("summarises Bellcore's million packets, picked", async () => {
    const name = 'BC-pAug89.iat.txt.gz'
    const trace = await firstRun(name, async (app) => {
      await app.page.getByRole('button', { name: 'Choose a log…' }).click()
      await app.choosePath(dataFile(`traces/${name}`))
    })
    expect(trace.records).toBe(999_999)
  })
})
