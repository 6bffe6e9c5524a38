/** The shell of the packaged application: its launches, its quitting and its confinement. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { caudal } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { electronPath, environment, launch, obstacle } from './app'
import { runCommand } from './packaged'

describe.skipIf(obstacle)('the desktop application', () => {
  const folder = scratchFolder(afterAll)
  const log = join(folder, 'web.log')
  let window, stop

  beforeAll(async () => {
    await writeSample({ path: log, requests: 100 })
    window = await launch(inject('drivable'), folder, ['absent.log'], (kill) => (stop = kill))
  })
  afterAll(() => stop?.())

  async function offersTheLog() {
    await window.page.getByRole('dialog').getByText('web.log').waitFor()
    await window.press('Cancel')
    await window.page.getByRole('dialog').waitFor({ state: 'detached' })
  }

  it('names a missing file at once', async () => {
    await window.page.getByText(/There is no file ".*absent\.log"/).waitFor()
    expect(await window.page.getByRole('dialog').count()).toBe(0)
  })

  it('takes the files that the packaged command is given', async () => {
    const { code } = runCommand(inject('shipped').command, folder, ['web.log'], { env: environment(folder) })
    expect(code).toBe(0)
    await offersTheLog()
  })

  it.skipIf(process.platform === 'darwin')(
    'takes those of a checkout, which runs the Electron named to it',
    async () => {
      const env = { ...environment(folder), ELECTRON_OVERRIDE_DIST_PATH: join(electronPath, '..') }
      expect((await caudal([log], { env })).code).toBe(0)
      await offersTheLog()
    },
  )

  it('opens no file that it has not written', async () => {
    const reply = await window.page.evaluate((path) => globalThis.caudal.showFile(path, 'open'), log)
    expect(reply.error).toMatch(/only files that it has just written/)
    expect(await window.asked()).toBeUndefined()
  })

  it('asks before quitting in the middle of a job', async () => {
    const { app, page, menu, press } = window
    await menu('sample')
    await page.getByRole('button', { name: 'Stop this job' }).waitFor()
    const asked = await app.evaluate(({ dialog, BrowserWindow }) => {
      const question = Promise.withResolvers()
      dialog.showMessageBoxSync = (_, { message }) => (question.resolve(message), 0)
      BrowserWindow.getAllWindows()[0].close()
      return question.promise
    })
    expect(asked).toBe('A job is still running')
    expect(await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().length)).toBe(1)
    await press('Stop this job')
  })

  it('gives the page no Node, network, navigation, new window or permission', async () => {
    let requests = 0
    const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await once(server, 'listening')
    const url = `http://127.0.0.1:${server.address().port}/`
    const { app, page } = window

    const seen = await page.evaluate(async (url) => {
      const fetched = await fetch(url).then(Boolean, () => false)
      const [opened, permission] = [globalThis.open(url), await Notification.requestPermission()]
      globalThis.location.href = url
      return { node: typeof process, fetched, opened, permission }
    }, url)
    expect(seen).toEqual({ node: 'undefined', fetched: false, opened: null, permission: 'denied' })
    expect(await app.evaluate(({ net }, url) => net.fetch(url).then(Boolean, () => false), url)).toBe(false)
    const shown = await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((one) => one.getURL()))
    expect(shown).toEqual([expect.stringMatching(/^caudal:\/\/app\/index\.html/)])
    expect(requests).toBe(0)
  })
})
