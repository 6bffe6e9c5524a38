import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { fixture, second, totalsOf } from '../import/packed'
import { browserPath, fileIn, scratchFolder } from '../support/environment'
import { windowWorkbench } from '../support/workbench'
import { openWindow } from './app'

describe.skipIf(!browserPath)('a folder of rotated logs', () => {
  it('is imported when it is dropped, and when it is picked', async () => {
    const home = scratchFolder(onTestFinished)
    const logs = join(home, 'nginx')
    mkdirSync(join(logs, 'old'), { recursive: true })
    fileIn(logs, 'access.log', second)
    fileIn(logs, 'old/access.log.1.bz2', fixture('first.bz2'))
    fileIn(logs, 'README', 'These are the logs of the shop.\n')
    const workbench = windowWorkbench(home, onTestFinished)
    const app = await openWindow(workbench, onTestFinished)
    const { page } = app
    const dialogButton = (name) => page.getByRole('dialog').getByRole('button', { name })

    await page.getByRole('navigation').waitFor()
    // Only the browser itself can drop a real folder.
    const browser = await page.context().newCDPSession(page)
    const data = { items: [], files: [logs], dragOperationsMask: 1 }
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await browser.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data })
    await dialogButton('Show the overview').click()
    await page.getByRole('region', { name: 'Overview' }).waitFor()

    await page.keyboard.press('Control+L')
    await app.choosePath(logs)
    await dialogButton('README').waitFor()
    await dialogButton('Use this folder').click()
    await expect.poll(async () => (await workbench.project()).items.length, { timeout: 120_000 }).toBe(2)

    for (const { id, name } of (await workbench.project()).items) {
      expect(name).toMatch(/^nginx/)
      expect((await workbench.item(id)).result).toMatchObject(totalsOf(120))
    }
    expect(app.errors).toEqual([])
  })
})
