/** Runs the real Electron. Only the native dialogs are answered for the user, because no driver can click them. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { _electron } from 'playwright-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { root, scratchFolder } from '../support/environment'
import { electronPath, obstacle } from './binary'

const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : []
const soon = { timeout: 30_000 }

function environment(folder) {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env
  return { ...env, CAUDAL_HOME: join(folder, 'home') }
}

async function launch(folder, ...args) {
  const app = await _electron.launch({
    executablePath: electronPath,
    args: [root, ...flags, ...args],
    env: environment(folder),
  })
  const child = app.process()
  onTestFinished(() => void child.kill('SIGKILL'))
  const page = await app.firstWindow()
  page.setDefaultTimeout(120_000)
  const errors = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('pageerror', (error) => errors.push(error.message))
  await page.getByRole('navigation').waitFor()
  const menu = (id) => app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id)
  const listed = (name) => page.getByRole('navigation').getByRole('button', { name, exact: true }).waitFor()
  return { app, page, errors, menu, listed }
}

describe.skipIf(obstacle)('the desktop application', () => {
  it('analyses a log in utility processes, saves it through the menu, and opens it again at the same size', async () => {
    const folder = scratchFolder(onTestFinished)
    const [log, project] = [join(folder, 'web.log'), join(folder, 'web.caudal')]
    await writeSample({ path: log, requests: 5000 })
    const first = await launch(folder)
    await first.app.evaluate(
      ({ dialog, BrowserWindow }, [log, project]) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [log] })
        dialog.showSaveDialog = async () => ({ canceled: false, filePath: project.replace(/\.caudal$/, '') })
        BrowserWindow.getAllWindows()[0].setSize(1000, 640)
      },
      [log, project],
    )
    await first.menu('analyse')
    await first.page.getByRole('button', { name: 'Analyse this trace' }).click()
    await first.listed('Analysis of web.log')
    const kinds = await first.app.evaluate(({ app }) => app.getAppMetrics().map(({ name }) => name))
    expect(kinds).toContain('Caudal engine')
    await first.menu('saveAs')
    await expect.poll(() => existsSync(project), soon).toBe(true)
    expect(first.errors).toEqual([])
    await first.app.close()
    expect(JSON.parse(readFileSync(join(folder, 'home/preferences.json'), 'utf8'))).toMatchObject({
      recent: [project],
      window: { width: 1000, height: 640 },
    })

    const second = await launch(folder, project)
    await second.page.getByRole('img', { name: 'Latency against requests a second' }).waitFor()
    const size = await second.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())
    expect(size).toEqual([1000, 640])
    expect(second.errors).toEqual([])
  })

  it('hands the files of a second launch to the first', async () => {
    const folder = scratchFolder(onTestFinished)
    await writeSample({ path: join(folder, 'web.log'), requests: 100 })
    const { page } = await launch(folder)
    const other = spawn(electronPath, [root, ...flags, 'web.log'], { cwd: folder, env: environment(folder) })
    onTestFinished(() => void other.kill('SIGKILL'))
    expect((await once(other, 'exit'))[0]).toBe(0)
    await page.getByRole('dialog').getByText('web.log').waitFor()
  })

  it('asks before quitting in the middle of a job', async () => {
    const { app, page } = await launch(scratchFolder(onTestFinished), '--sample')
    await page.getByRole('button', { name: 'Stop this job' }).waitFor()
    const asked = await app.evaluate(({ dialog, BrowserWindow }) => {
      const question = Promise.withResolvers()
      dialog.showMessageBoxSync = (_, { message }) => (question.resolve(message), 0)
      BrowserWindow.getAllWindows()[0].close()
      return question.promise
    })
    expect(asked).toBe('A job is still running')
    expect(await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().length)).toBe(1)
  })

  it('gives the page no Node, network, navigation, new window or permission', async () => {
    let requests = 0
    const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await once(server, 'listening')
    const url = `http://127.0.0.1:${server.address().port}/`
    const { app, page } = await launch(scratchFolder(onTestFinished))

    const seen = await page.evaluate(async (url) => {
      const fetched = await fetch(url).then(Boolean, () => false)
      const [opened, permission] = [globalThis.open(url), await Notification.requestPermission()]
      globalThis.location.href = url
      return { node: typeof process, fetched, opened, permission }
    }, url)
    expect(seen).toEqual({ node: 'undefined', fetched: false, opened: null, permission: 'denied' })
    expect(await app.evaluate(({ net }, url) => net.fetch(url).then(Boolean, () => false), url)).toBe(false)
    const shown = await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((one) => one.getURL()))
    expect(shown).toEqual(['caudal://app/index.html'])
    expect(requests).toBe(0)
  })
})
