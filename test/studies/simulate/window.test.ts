import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('simulate, in the window', () => {
  it('simulates the trace with a queue limit', async () => {
    const app = await windowOnAnalysis()
    await app.open('Simulate a trace')
    await app.type('Queue limit', '2')
    await app.finds('Trace/G/1/3')
    await app.save('simulation')
    expect(app.errors).toEqual([])
  })
})
