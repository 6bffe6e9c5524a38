import { describe, expect, it } from 'vitest'
import { windowOnSample } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('heavy-tails, in the window', () => {
  it('compares the two servers on an example and on a log, and follows the log', async () => {
    const app = await windowOnSample(2000)
    await app.open('Heavy tails')
    await app.chart('Fit of the bursts').waitFor()
    await app.type('Tail index', '1.4')
    await app.says('a tail index of 1.4:')
    const { result, inputs } = await app.save('heavy-tails')
    expect(inputs).toEqual([1])
    expect(result.heavy.meanResponse).toBeNull()
    await app.page.getByRole('cell', { name: 'infinite', exact: true }).waitFor()

    await app.menu('Use this to', 'Heavy tails')
    await app.says('a tail index of 1.4:')
    await app.menu('Start from an example', "The paper's Pareto ON/OFF traffic")
    await app.type('Requests in a run', '10000')
    await app.says('In a run of 10,000 requests')
    await app.says('N-Burst/G/1 is the closer')
    await app.menu('Start from an example', "The paper's table 1: four tail indices")
    await app.page.getByRole('table', { name: 'The two servers at each tail index' }).waitFor()

    await app.open('Follow a surge')
    await app.field('Baseline traffic').getByText('The rate profile of a trace').waitFor()
    await app.says('This log does not say how long a request takes')
    await app.type('Service time', '5 ms')
    await app.press('Remove this change')
    await app.says('Logged arrivals')
    expect(app.errors).toEqual([])
  })
})
