import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { openWindow } from '../../e2e/app'
import { browserPath, scratchFolder } from '../../support/environment'
import { writePlainSample } from '../../support/plain-sample'
import { hasPoppler, pdfPages } from '../../support/pdf'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('report, in the window', () => {
  const endings: (() => unknown)[] = []
  const after = (ending) => endings.unshift(ending)
  let [app, folder, workbench] = []
  const at = (name) => join(folder, name)
  const press = (name) => app.page.getByRole('main').getByRole('button', { name }).click()
  const wrote = (name) => app.page.getByText(`to ${at(name)}`).waitFor()

  beforeAll(async () => {
    folder = scratchFolder(after)
    await writePlainSample({ path: at('web.log'), requests: 3000 })
    workbench = testWorkbench(after)
    await workbench.openProject(at('web.caudal'), true)
    const settings = { specs: ['Poisson', 'MMPP(2)'] }
    await workbench.run({ kind: 'comparison', settings, source: { files: [at('web.log')] } })
    app = await openWindow(workbench, after)
  })
  afterAll(async () => {
    for (const ending of endings) await ending()
  })

  it('writes a report with the title, notes, paper, appendix and items chosen', async () => {
    await app.open('PDF report')
    await app.field('Title').getByRole('textbox').fill('Checkout at λ = 40/s')
    await app.field('Your notes').getByRole('textbox').fill('<b>For the spring sale</b>')
    await app.field('Paper').getByText('A4').click()
    await app.page.getByRole('checkbox', { name: 'Poisson' }).click()
    await app.page.getByRole('checkbox', { name: 'Add the appendix' }).click()
    await press('Save the PDF')
    await app.choosePath(at('report.pdf'))
    await wrote('report.pdf')

    expect(readFileSync(at('report.pdf'), 'latin1')).toContain('/MediaBox [0 0 595.28 841.89]')
    if (hasPoppler)
      expect(pdfPages(at('report.pdf')).join(' ')).toMatch(
        /Checkout at λ = 40\/s.*<b>For the spring sale<\/b>.*Model: Poisson.*Model parameters/,
      )
    expect(app.errors).toEqual([])
  })
})
