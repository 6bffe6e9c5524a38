import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { browserPath, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'
import { openWindow } from './app'

async function windowOnSample() {
  const log = join(scratchFolder(onTestFinished), 'web.log')
  await writeSample({ path: log, requests: 6000 })
  const workbench = testWorkbench(onTestFinished)
  await workbench.run({ kind: 'trace', settings: { files: [log] } })
  const app = await openWindow(workbench, onTestFinished)
  const press = (name) => app.page.getByRole('main').getByRole('button', { name, exact: true }).click()
  const saved = async (kind) =>
    Promise.all(
      (await workbench.project()).items.filter((item) => item.kind === kind).map(({ id }) => workbench.item(id)),
    )
  async function type(label, text) {
    await app.field(label).getByRole('textbox').fill(text)
    await app.page.keyboard.press('Tab')
  }
  return { ...app, press, saved, type }
}

describe.skipIf(!browserPath)('the wizards', () => {
  it('bins the gaps, fits them, and holds the fit against replay', async () => {
    const app = await windowOnSample()
    await app.open('Fit the gaps')
    await app.chart('The gaps, with the edges of the bins').waitFor()
    await app.field('Bins').getByText('Uniform', { exact: true }).click()
    await app.type('Number of bins', '4')
    await app.page.getByText('These bins lose more than 2% of the second moment').waitFor()
    await app.field('Bins').getByText('Logarithmic', { exact: true }).click()
    await app.type('Number of bins', '120')
    await app.press('Next')
    await app.type('Phases', '3')
    await app.press('Fit MAP(3)')
    for (const title of [
      'Density of the gaps',
      'Tail of the gaps',
      'Autocorrelation of the gaps',
      'Likelihood during the fit',
    ])
      await app.chart(title).waitFor()
    expect(await app.saved('model')).toMatchObject([
      {
        settings: { spec: 'MAP(3)', options: { aggregation: { method: 'logarithmic', bins: 120 } } },
        result: { order: 3 },
      },
    ])

    await app.press('Hold it against replay')
    await app.press('Compare')
    await app.field('Load for the queue lengths').waitFor()
    const [comparison] = await app.saved('comparison')
    expect(comparison.result.models.map(({ name }) => name)).toEqual(['Poisson', 'MAP(3)'])
    expect(app.errors).toEqual([])
  })

  it('finds control states, and saves only the model chosen from them', async () => {
    const app = await windowOnSample()
    await app.open('Find control states')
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
    await app.press('Save MAP(3,Cox2,Hr2)')
    await app.chart('Density of the gaps').waitFor()
    expect((await app.saved('model')).map(({ name }) => name)).toEqual(['MAP(3,Cox2,Hr2)'])
    expect(app.errors).toEqual([])
  })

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

    await app.field('Load for the queue lengths').getByRole('slider').focus()
    const [{ result }] = await app.saved('comparison')
    expect(result.models.map(({ name }) => name)).toEqual(['Poisson', 'PH(4)', 'MMPP(10,Hr2)', 'MMPP(2)'])
    await app.page.keyboard.press('ArrowRight')
    await app.chart(`Queue length at ${Math.round(100 * result.queueTails.load) + 5}% load`).waitFor()
    expect(app.errors).toEqual([])
  })
})
