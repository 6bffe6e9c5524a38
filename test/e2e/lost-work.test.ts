/** What the window says when its project's file, or its link to Caudal, is lost. */
import { once } from 'node:events'
import { copyFileSync, readdirSync, renameSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { heartbeat } from '@shared/heartbeat'
import { browserPath, scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { importOf } from '../support/projects'
import { windowWorkbench } from '../support/workbench'
import { openWindow } from './app'

/** Forwards a port on loopback. While it is stalled it passes nothing and closes nothing, as a dead SSH tunnel does. */
async function tunnelTo(port, after) {
  const sockets = []
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      sockets.push(from.on('data', (data) => to.write(data)).on('error', () => {}))
  })
  after(() => [server.close(), sockets.forEach((socket) => socket.destroy())])
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    port: server.address().port,
    stall: () => sockets.forEach((socket) => socket.pause()),
    recover: () => sockets.forEach((socket) => socket.resume()),
  }
}

describe.skipIf(!browserPath || process.platform === 'win32')('the window', () => {
  const endings: (() => unknown)[] = []
  const after = (ending) => endings.unshift(ending)
  let [app, folder, workbench] = []
  const press = (name) => app.page.getByRole('button', { name, exact: true }).last().click()

  beforeAll(async () => {
    folder = scratchFolder(after)
    await writePlainSample({ path: join(folder, 'web.log'), requests: 1000 })
    workbench = windowWorkbench(folder, after)
    await workbench.openProject(join(folder, 'web.caudal'), true)
    await workbench.run(importOf(join(folder, 'web.log')))
    app = await openWindow(workbench, after)
  })
  afterAll(async () => {
    for (const ending of endings) await ending()
  })

  it('says unasked that the file was replaced, and then lists the kept work, with its size, to be deleted', async () => {
    copyFileSync(join(folder, 'web.caudal'), join(folder, 'new'))
    renameSync(join(folder, 'new'), join(folder, 'web.caudal'))
    await app.page.getByText('web.caudal" was replaced by another program.').waitFor()
    await app.page.getByText('Not saved to its file').waitFor()
    await press('Open the other version')
    await app.page.getByText('Saved as you work').waitFor()
    await press('Home')
    await app.page.getByText(/Untitled work takes \d+ kB/).waitFor()
    await press('Delete all…')
    await press('Delete')
    await app.page.getByText('Untitled work takes').waitFor({ state: 'detached' })
    expect([readdirSync(join(folder, 'home/untitled')), app.errors]).toEqual([[], []])
  })

  it('shows a banner while the link is dead, and only then', async () => {
    const url = new URL(app.url)
    const tunnel = await tunnelTo(Number(url.port), after)
    url.port = tunnel.port
    await app.page.clock.install()
    let pongs = 0
    app.page.on('websocket', (socket) =>
      socket.on('framereceived', ({ payload }) => (pongs += Number(payload === heartbeat.pong))),
    )
    await app.page.goto(url.href)
    await app.page.getByRole('navigation').waitFor()
    const banner = app.page.getByText('Caudal is not answering')
    for (let beat = 0; beat < 2 * heartbeat.maxUnanswered; beat++) {
      const before = pongs
      await app.page.clock.fastForward(heartbeat.interval)
      await expect.poll(() => pongs, { timeout: 60_000 }).toBeGreaterThan(before)
    }
    expect(await banner.count()).toBe(0)
    tunnel.stall()
    await app.page.clock.runFor((heartbeat.maxUnanswered + 1) * heartbeat.interval)
    await banner.waitFor()
    tunnel.recover()
    await banner.waitFor({ state: 'detached' })
  })
})
