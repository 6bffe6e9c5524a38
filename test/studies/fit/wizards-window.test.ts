import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { studyPage } from '../../e2e/study-page'
import { browserPath, fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, logLikelihoodOf, modulated } from '../../support/models'
import { testWorkbench } from '../../support/workbench'

const source = modulated(
  [
    [-0.05, 0.05],
    [0.05, -0.05],
  ],
  [3, 20],
)

describe.skipIf(!browserPath)('the wizards', () => {
  it('save, compare and score what they show', async () => {
    const gaps = drawGaps(source, 4000)
    const workbench = testWorkbench(onTestFinished)
    const files = [fileIn(scratchFolder(onTestFinished), 'gaps.txt', gaps.join('\n'))]
    await workbench.run({ kind: 'trace', settings: { files } })
    const app = await studyPage(workbench)
    const { page } = app
    const main = page.getByRole('main')
    const tray = page.getByRole('region', { name: 'Jobs' })
    const lastJob = async () => (await workbench.jobs()).findLast(({ title }) => title === 'Fit a model')
    const lastJobIs = (state) => vi.waitFor(async () => expect((await lastJob())?.state).toBe(state), 60_000)

    // A search over half a million slots is slow enough to interrupt. Changing a setting ends it.
    await app.open('Fit control states')
    await app.type('Slot width', '0.5 ms')
    await app.type('Number of states', '20')
    await app.press('Find the states')
    await lastJobIs('running')
    await app.type('Number of states', '19')
    await lastJobIs('cancelled')

    // A search is found again after a reload, and is in the tray while its page is left.
    await app.press('Find the states')
    await main.getByRole('button', { name: 'Cancel' }).waitFor()
    await page.reload()
    await main.getByRole('button', { name: 'Cancel' }).waitFor()
    await app.open('gaps.txt')
    await tray.getByRole('link').click()
    await main.getByRole('button', { name: 'Cancel' }).waitFor()
    expect(await app.field('Number of states').getByRole('textbox').inputValue()).toBe('19')
    await app.open('gaps.txt')
    await tray.getByRole('button', { name: 'Stop this job' }).click()
    await lastJobIs('cancelled')
    await page.goBack()
    expect(await app.field('Number of states').getByRole('textbox').inputValue()).toBe('19')

    await app.type('Slot width', '')
    await app.type('Number of states', '')
    await app.press('Find the states')
    await app.finds('moves between 2 levels')
    await page.getByRole('table', { name: 'Evidence for the number of states' }).waitFor()
    const shown = await workbench.finished((await lastJob()).id)
    await app.press('Next')
    await app.press('Save MAP(auto,Cox2,Exp)')
    await main.getByText('is saved in the project').waitFor()
    await app.field('Model').getByText('MMPP', { exact: true }).click()
    await app.press('Save MMPP(auto,Exp)')
    await app.press('Check it against replay')
    const models = await app.saved('model')
    expect(models.map(({ result }) => result.control)).toEqual([shown.result.control, shown.result.control])

    await page.goBack()
    await app.press('Check it against replay')
    await app.fill('Another model', 'hr(2)')
    await app.press('Compare')
    const rows = page.getByRole('table', { name: 'The models against replay' })
    await app.field('Utilisation for the queue lengths').waitFor()
    const [{ result }] = await app.saved('comparison')
    expect(result.models.map(({ name }) => name)).toEqual(['Poisson', 'Hr(2)', 'MMPP(auto,Exp)'])
    await rows.getByRole('link', { name: 'MMPP(auto,Exp)' }).click()
    await main.getByText('How this was made').waitFor()
    await main.getByRole('heading', { name: 'MMPP(auto,Exp)', exact: true }).waitFor()
    expect(await main.getByText('Number of bins').count()).toBe(0)

    await app.menu('Use this to', 'Score a model')
    await app.fill('A model as JSON', '{"kind": "map"')
    await app.says('is not JSON')
    await app.fill('A model as JSON', JSON.stringify(source))
    await app.says('likeliest of 2 models')
    const scores = (await app.save('likelihood')).result.models
    expectClose(
      scores.map(({ logLikelihood }) => logLikelihood),
      [models[1].result.logLikelihood, logLikelihoodOf(source, gaps)],
      1e-6,
    )
    expect(app.errors).toEqual([])
  })
})
