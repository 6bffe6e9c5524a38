import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { chromium } from 'playwright-core'
import { startBrowserHost } from '@main/hosts/browser/server'
import { browserPath, root } from '../support/environment'

const quiet = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Runs in the page: opens each folded section once, as it appears, so that a test can read all of an answer. */
function openFolds() {
  const seen = new WeakSet()
  new MutationObserver(() => {
    for (const fold of document.querySelectorAll<HTMLDetailsElement>('details.fold')) {
      if (!seen.has(fold)) fold.open = true
      seen.add(fold)
    }
  }).observe(document, { childList: true, subtree: true })
}

/**
 * The window of a workbench in a real browser. Its folded sections open by themselves, unless `folded` leaves them as a
 * user finds them. `errors` collects console errors and `requests` every URL asked for.
 */
export async function openWindow(
  workbench,
  after,
  { colorScheme = 'light', width = 1280, height = 720, folded = false } = {},
) {
  const host = await startBrowserHost(workbench, join(root, 'out/renderer'), 0)
  const browser = await chromium.launch({ executablePath: browserPath, args: quiet })
  after(async () => {
    await browser.close()
    host.close()
  })
  const page = await browser.newPage({ viewport: { width, height }, colorScheme })
  page.setDefaultTimeout(120_000)
  const errors: string[] = []
  const requests: string[] = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('request', (request) => requests.push(request.url()))
  page.on('websocket', (socket) => requests.push(socket.url()))
  if (!folded) await page.addInitScript(openFolds)
  await page.goto(host.url)

  return {
    page,
    errors,
    requests,
    url: host.url,
    /** Opens a saved item from the sidebar, or else a tool or an item still to come through "Go to". */
    async open(name) {
      await page.getByRole('navigation').waitFor()
      const listed = page.getByRole('navigation').getByRole('button', { name, exact: true })
      if (await listed.count()) return listed.first().click()
      await page.getByRole('button', { name: 'Go to', exact: true }).click()
      await page.getByRole('textbox', { name: 'Search' }).fill(name)
      await page.getByRole('option', { name, exact: true }).first().click()
    },
    /** Chooses an entry from the menu under a button. */
    async menu(button, entry, within = page) {
      await within.getByRole('button', { name: button, exact: true }).first().click()
      await page.getByRole('menuitem', { name: entry, exact: true }).click()
    },
    /** Drops a file on the window, as from a file manager. */
    async drop(path) {
      await page.getByRole('navigation').waitFor()
      const dataTransfer = await page.evaluateHandle(
        ([name, content]) => {
          const transfer = new DataTransfer()
          transfer.items.add(new File([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))], name))
          return transfer
        },
        [basename(path), readFileSync(path, 'base64')],
      )
      await page.dispatchEvent('main', 'drop', { dataTransfer })
    },
    /** What the page has asked for from anywhere but its own host. */
    foreignRequests: () =>
      requests.filter((url) => !/^(data|blob):/.test(url) && new URL(url).host !== new URL(host.url).host),
    /** Answers the file picker. */
    async choosePath(path) {
      const input = page.getByRole('dialog').getByRole('textbox', { name: 'Path' })
      await input.fill(path)
      await input.press('Enter')
    },
    field: (label) => page.getByRole('group', { name: label, exact: true }),
    chart: (title) => page.getByRole('img', { name: title }).locator('canvas').first(),
  }
}
