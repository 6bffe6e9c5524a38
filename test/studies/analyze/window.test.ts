import { describe, expect, it } from 'vitest'
import { windowOnSample } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('analyze, in the window', () => {
  it('compares the chosen models, and shows their queue lengths at another load', async () => {
    const app = await windowOnSample()
    await app.open('Analyse')
    await app.press('Choose the models')
    for (const name of ['MAP(6)', 'MAP(10,Cox2,Hr2)', 'Calibrated'])
      await app.page.getByRole('checkbox', { name, exact: true }).click()
    await app.type('Another model', 'gamma(3)')
    await app.press('Add')
    await app.page.getByText('is not a model that Caudal knows').waitFor()
    await app.type('Another model', 'mmpp(2)')
    await app.press('Add')
    await app.press('Compare')

    await app.field('Utilisation for the queue lengths').getByRole('slider').focus()
    const [{ result }] = await app.saved('comparison')
    expect(result.models.map(({ name }) => name)).toEqual(['Poisson', 'PH(4)', 'MMPP(10,Hr2)', 'MMPP(2)'])
    await app.page.keyboard.press('ArrowRight')
    await app.chart(`Queue length at ${Math.round(100 * result.queueTails.load) + 5}% utilisation`).waitFor()
    expect(app.errors).toEqual([])
  })
})
