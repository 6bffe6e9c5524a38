import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('scheduling, in the window', () => {
  it('compares scheduling, overall and by class', async () => {
    const app = await windowOnAnalysis()
    await app.open('Compare scheduling')
    await app.finds(/best mean comes from SRPT/)
    await app.choose('Priority classes', 'my own boundaries')
    await app.fill('Boundaries', '4 ms')
    await app.finds(/2 priority classes, split at service times of 4 ms/)
    await app.save('scheduling')
    await app.choose('Curves for', 'Over 4 ms')
    await app.chart('p99 latency against utilisation: Over 4 ms').waitFor()
    expect(app.errors).toEqual([])
  })
})
