import { describe, expect, it } from 'vitest'
import { windowOnSample } from '../../e2e/study-page'
import { browserPath } from '../../support/environment'

describe.skipIf(!browserPath)('fit, in the window', () => {
  it('bins the gaps, fits them, and checks the fit against replay', async () => {
    const app = await windowOnSample()
    await app.open('Fit interarrival times')
    await app.chart('The interarrival times, with the edges of the bins').waitFor()
    await app.field('Bins').getByText('Uniform', { exact: true }).click()
    await app.type('Number of bins', '4')
    await app.page.getByText('These bins lose more than 2% of the second moment').waitFor()
    await app.field('Bins').getByText('Logarithmic', { exact: true }).click()
    await app.type('Number of bins', '120')
    await app.press('Next')
    await app.type('Phases', '3')
    await app.press('Compare bins with the whole trace')
    await app.type('Steps of EM', '1000')
    await app.finds('Not finished: no aggregation.')
    await app.press('Cancel')
    await app.page.getByRole('button', { name: 'Finish the comparison' }).waitFor()
    await app.finds('Uniform bins took')
    await app.chart('Likelihood against time').waitFor()
    await app.type('Steps of EM', '3')
    await app.page.getByRole('cell', { name: 'No aggregation' }).first().waitFor()
    await app.chart('Queue length at 80% utilisation').waitFor()
    await app.press('Back')
    await app.press('Fit MAP(3)')
    for (const title of [
      'Density of the interarrival times',
      'Tail of the interarrival times',
      'Autocorrelation of the interarrival times',
      'Likelihood during the fit',
    ])
      await app.chart(title).waitFor()
    expect(await app.saved('model')).toMatchObject([
      {
        settings: { spec: 'MAP(3)', options: { aggregation: { method: 'logarithmic', bins: 120 } } },
        result: { order: 3 },
      },
    ])

    await app.press('Check it against replay')
    await app.press('Compare')
    await app.field('Utilisation for the queue lengths').waitFor()
    const [comparison] = await app.saved('comparison')
    expect(comparison.result.models.map(({ name }) => name)).toEqual(['Poisson', 'MAP(3)'])
    expect(app.errors).toEqual([])
  })

  it('finds control states, and saves only the model chosen from them', async () => {
    const app = await windowOnSample()
    await app.open('Fit control states')
    await app.type('Slot width', '1000 h')
    await app.press('Find the states')
    await app.page.getByRole('main').getByText('choose a width from').waitFor()
    await app.type('Slot width', '')
    await app.type('Number of states', '3')
    await app.press('Find the states')
    await app.chart('Control states over time').waitFor()
    await app.page.getByRole('table', { name: 'Which state follows which' }).waitFor()
    expect(await app.saved('model')).toEqual([])

    await app.press('Next')
    await app.press('Save MAP(3,Cox2,Exp)')
    await app.chart('Density of the interarrival times').waitFor()
    expect((await app.saved('model')).map(({ name }) => name)).toEqual(['MAP(3,Cox2,Exp)'])
    expect(app.errors).toEqual([])
  })
})
