import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'
import { exponential } from '../../support/queues'

describe.skipIf(!browserPath)('solve, in the window', () => {
  it('solves a queue from the form, a model or JSON, and offers simulation when it is too large', async () => {
    const app = await windowOnAnalysis('MMPP(2)')
    await app.open('Solve a queue')
    await app.finds('takes 50 ms on average')
    await app.choose('Scheduling policy', 'Processor sharing')
    await app.finds('processor sharing, simulated')
    await app.choose('Scheduling policy', 'First come')
    await app.type('SCV of service', '0.05')
    await app.type('Workers', '20')
    await app.page.getByRole('button', { name: 'Simulate it instead' }).click()
    await app.finds('G/G/20, FCFS, simulated')
    await app.page.getByText('Use a fitted model').click()
    await app.choose('Method', 'Exact')
    await app.type('Workers', '1')
    await app.finds('MAP/PH/1, exact')
    await app.page.getByRole('button', { name: 'Edit as JSON' }).click()
    await app.fill('Scenario', '{"arrival": ')
    await app.page.getByText('This is not JSON yet').waitFor()
    await app.fill('Scenario', JSON.stringify({ arrival: exponential(1), service: exponential(3) }))
    await app.finds('takes 500 ms on average')
    expect((await app.save('queue')).result.meanResponse).toBeCloseTo(0.5, 12)
    expect(app.errors).toEqual([])
  })
})
