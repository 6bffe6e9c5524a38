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
    await app.page.getByText('"soon" is not a time').waitFor()
    await app.fill('Under', '80 ms')
    await app.type('Workers', '2')
    await app.finds(/p99 under 80 ms holds up to [\d.]+% utilisation on 2 workers/)
    await app.field('Utilisation').locator('.n-slider').click()
    await app.finds(/times today's traffic \(.*\) gives a utilisation of (49|50|51)% on 2 workers/)
    await app.choose('Growth', "More traffic like today's")
    await app.finds(/with independent traffic added/)
    await app.chart('p99 against utilisation').waitFor()
    await app.chart('p99 against workers').waitFor()

    const { result } = await app.save('capacity')
    expect(result.plan).toMatchObject({ servers: 2, growth: 'added', target: { level: 0.99, limit: 0.08 } })
    await app.menu('Use this to', 'Plan capacity')
    await app.finds(/p99 under 80 ms holds up to [\d.]+% utilisation on 2 workers/)
    await app.choose('Target', 'rejected')
    await app.type('Queue limit', '30')
    await app.finds(/rejection rate under 1e-6 holds up to .* with a queue limit of 30/)
    expect(app.errors).toEqual([])
  })
})
