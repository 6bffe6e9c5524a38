import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { studyPage } from '../../e2e/study-page'
import { shopLog } from '../../support/compared-logs'
import { browserPath, scratchFolder } from '../../support/environment'
import { testWorkbench } from '../../support/workbench'

describe.skipIf(!browserPath)('diff, in the window', () => {
  it('compares the halves of a log, then a second log, and downloads names only once they are kept', async () => {
    const folder = scratchFolder(onTestFinished)
    const [before, after] = ['before.csv', 'after.csv'].map((name) => join(folder, name))
    const light = { requests: 400, rate: 5 }
    writeFileSync(before, shopLog(light).join('\n'))
    writeFileSync(after, shopLog({ ...light, seed: 2, work: [0.02, 0.1, 0.13] }).join('\n'))
    const workbench = testWorkbench(onTestFinished)
    await workbench.run({ kind: 'trace', settings: { files: [before] } })
    const app = await studyPage(workbench)
    const { page } = app
    async function downloaded() {
      const table = page
        .locator('section', { has: page.getByRole('table', { name: "Each endpoint's own work" }) })
        .last()
      const download = page.waitForEvent('download')
      await table.getByRole('button', { name: 'Download as CSV' }).click()
      return readFileSync(await (await download).path(), 'utf8')
    }

    await app.open('Compare before and after')
    await app.finds(/No change beyond noise/)
    await app.field('After').getByRole('button', { name: 'Import…' }).click()
    await app.choosePath(after)
    await app.finds(/the work of \/search rose/)
    await app.press('Swap before and after')
    await app.finds(/the work of \/search fell/)
    const { settings } = await app.save('diff')
    expect([settings.before, settings.after]).toEqual([2, 1].map((traceId) => ({ traceId, window: 'all' })))
    expect(await downloaded()).toContain('Endpoint 2,')

    await app.open('before.csv')
    await app.press('Keep these names')
    const dialog = page.getByRole('dialog')
    expect(await dialog.getByRole('listitem').allTextContents()).toEqual(['/items/{id}', '/search', '/checkout'])
    await dialog.getByRole('button', { name: 'Keep', exact: true }).click()
    await page.getByRole('button', { name: 'Forget these names' }).waitFor()
    await app.open('Change from after.csv to before.csv')
    expect(await downloaded()).toContain('/search,')
    expect(app.errors).toEqual([])
  })
})
