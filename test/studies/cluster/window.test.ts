import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('cluster, in the window', () => {
  it('studies the cluster, on the learned server and on stated service times', async () => {
    const app = await windowOnAnalysis()
    await app.open('Study a cluster')
    await app.finds(/on each of 2 nodes, at today's traffic/)

    await app.toggleSelection()
    await app.choose('Service times', 'The logged durations')
    await app.finds(/busiest of the 2 nodes/)
    await app.save('cluster')
    expect(app.errors).toEqual([])
  })
})
