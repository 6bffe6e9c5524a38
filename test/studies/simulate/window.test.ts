import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('simulate, in the window', () => {
  it('simulates the trace with a queue limit, on the learned server and on stated service times', async () => {
    const app = await windowOnAnalysis()
    await app.open('Simulate a trace')
    await app.type('Queue limit', '2')
    await app.type('Workers', '1')
    await app.finds(/1 worker on each of 2 nodes, at today's traffic with a queue limit of 2/)
    await app.type('Workers', '')

    await app.toggleSelection()
    await app.choose('Service times', 'The logged durations')
    await app.finds('Trace/G/1/3')
    expect((await app.save('simulation')).settings).toMatchObject({
      room: 2,
      workload: { service: { kind: 'duration' } },
    })
    expect(app.errors).toEqual([])
  })
})
