/** Starts the real Electron for a test or a benchmark, and drives its window. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { _electron, chromium } from 'playwright-core'
import { electronPackage, installedBinary, overridingBinary } from '@main/hosts/cli/electron-binary'
import { sandboxFlags } from '@main/hosts/cli/sandbox'

/** The checkout's Electron, which is not downloaded for a test. */
export const electronPath = overridingBinary() ?? installedBinary(electronPackage()!) ?? ''

function findObstacle() {
  if (!existsSync(electronPath))
    return 'it is not installed; run "npx install-electron", or set ELECTRON_OVERRIDE_DIST_PATH'
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display; use xvfb-run'
  return null
}

/** Why Electron cannot be run here, or null. */
export const obstacle = findObstacle()

export function environment(folder) {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env
  return { ...env, CAUDAL_HOME: join(folder, 'home') }
}

async function windowOn(page) {
  page.setDefaultTimeout(120_000)
  const errors: string[] = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('pageerror', (error) => errors.push(error.message))
  const sidebar = page.getByRole('navigation')
  await sidebar.waitFor()
  return {
    page,
    errors,
    press: (name) => page.getByRole('button', { name, exact: true }).first().click(),
    listed: (name) => sidebar.getByRole('button', { name, exact: true }).first().waitFor(),
    finds: (text) =>
      page
        .getByRole('region', { name: /^(Findings|Reasons)$/ })
        .getByText(text)
        .first()
        .waitFor(),
    /** Opens a tool or an item through "Go to". */
    async open(name) {
      await page.getByRole('button', { name: 'Go to', exact: true }).click()
      await page.getByRole('option', { name, exact: true }).first().click()
    },
  }
}

/**
 * Launches with Node's inspector, through which the native menu is clicked. No driver can click a native dialog or
 * another program, so `answer` gives the next dialogs their path, and `asked` tells what the system was asked for.
 */
export async function launch(binary, folder, args, after) {
  const options = { executablePath: binary, args: [...args, ...sandboxFlags()], cwd: folder, env: environment(folder) }
  const start = () => _electron.launch({ ...options, timeout: 30_000 })
  // Playwright attaches while the window is being made, and on a busy machine that has been seen to hang.
  const app = await start().catch(start).catch(start)
  const child = app.process()
  after(() => void child.kill('SIGKILL'))
  const window = await windowOn(await app.firstWindow())
  await app.evaluate(({ dialog, shell }) => {
    const system = (globalThis.system = { path: '', asked: [] })
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [system.path] })
    dialog.showSaveDialog = async (_, { title, defaultPath }) => {
      system.asked.push({ title, defaultPath })
      return { canceled: !system.path, filePath: system.path }
    }
    shell.openPath = async (path) => (system.asked.push({ open: path }), '')
    shell.showItemInFolder = (path) => void system.asked.push({ folder: path })
  })
  return {
    ...window,
    app,
    menu: (id) => app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id),
    answer: (path) => app.evaluate((_, path) => void (globalThis.system.path = path), path),
    asked: () => app.evaluate(() => globalThis.system.asked.at(-1)),
    resize: (...size) =>
      app.evaluate(({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setSize(...size), size),
  }
}

/** Launches a binary whose fuses allow no inspector, as it is shipped. Only its page can be driven. */
export async function launchShipped(binary, folder, args, after, user?: { uid: number; gid: number }) {
  const child = spawn(binary, ['--remote-debugging-port=0', ...sandboxFlags(user?.uid), ...args], {
    cwd: folder,
    env: { ...environment(folder), ...(user && { HOME: folder, XAUTHORITY: join(folder, '.Xauthority') }) },
    stdio: ['ignore', 'ignore', 'pipe'],
    ...user,
  })
  after(() => void child.kill('SIGKILL'))
  const exited = once(child, 'exit')
  const address = await new Promise<string>((resolve, reject) => {
    let said = ''
    child.stderr.on('data', (text) => {
      const found = /listening on (ws:\S+)\s/.exec((said += text))
      if (found) resolve(found[1])
    })
    exited.then(() => reject(new Error(`The application stopped: ${said}`)), reject)
  })
  // Attaching to a page that is still being made can hang.
  const pages = `http://${new URL(address).host}/json/list`
  while (!(await (await fetch(pages)).json()).some(({ title }) => title.endsWith('Caudal'))) await sleep(100)
  const [context] = (await chromium.connectOverCDP(address)).contexts()
  const window = await windowOn(context.pages()[0] ?? (await context.waitForEvent('page')))
  /** Closes the window, and gives the exit code. */
  const quit = async () => (await Promise.all([exited, window.page.close()]))[0][0]
  return { ...window, quit }
}
