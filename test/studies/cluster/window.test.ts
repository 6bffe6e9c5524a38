import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('cluster, in the window', () => {
  it('studies the cluster', async () => {
    const app = await windowOnAnalysis()
    await app.open('Study a cluster')
    await app.finds(/busiest of the 2 nodes/)
    await app.save('cluster')
    expect(app.errors).toEqual([])
  })
})
