import { describe, expect, it } from 'vitest'
import { windowOnAnalysis } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('capacity, in the window', () => {
  it('plans capacity, follows the form, and saves the answer', async () => {
    const app = await windowOnAnalysis('MMPP(2)')
    await app.open('Plan capacity')
    await app.finds(/target of p99 under \d+ ms holds up to/)
    await app.fill('Under', '1 ms')
    await app.finds(/service time alone has a p99/)
    await app.fill('Under', 'soon')
    await app.page.getByText('Give a time, such as 200 ms.').waitFor()
    await app.fill('Under', '80 ms')
    await app.type('Servers', '2')
    await app.finds(/p99 under 80 ms holds up to [\d.]+% load on 2 servers/)
    await app.field('Load').locator('.n-slider').click()
    await app.finds(/times today's traffic \(.*\) is a load of (49|50|51)% on 2 servers/)
    await app.choose('Growth', "More traffic like today's")
    await app.finds(/with independent traffic added/)
    await app.chart('p99 against load').waitFor()
    await app.chart('p99 against servers').waitFor()

    const { result } = await app.save('capacity')
    expect(result.plan).toMatchObject({ servers: 2, growth: 'added', target: { level: 0.99, limit: 0.08 } })
    await app.menu('Use this to', 'Plan capacity')
    await app.finds(/p99 under 80 ms holds up to [\d.]+% load on 2 servers/)
    await app.choose('Target', 'loss')
    await app.type('Room to wait', '30')
    await app.finds(/loss under 1e-6 holds up to .* with room for 30 to wait/)
    expect(app.errors).toEqual([])
  })
})
