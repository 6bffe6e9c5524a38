/** The parts of the desktop shell that make no call to Electron. Electron itself is run by test/electron. */
import { readFileSync, writeFileSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { commandsFrom } from '@main/hosts/electron/launch'
import { menuTemplate } from '@main/hosts/electron/menu'
import { isOwnRequest, ownFile } from '@main/hosts/electron/own-files'
import { paced } from '@main/hosts/electron/paced-events'
import { commands } from '@shared/bridge'
import { fileIn, root, scratchFolder } from '../support/environment'

describe('a launch', () => {
  const folder = scratchFolder(afterAll)
  const logs = ['a.log', 'b c.log'].map((name) => fileIn(folder, name, ''))

  it("takes paths from its own folder, file URLs and --sample, and passes over Chromium's switches", () => {
    const args = ['--no-sandbox', 'a.log', pathToFileURL(logs[1]).href, '--sample']
    expect(commandsFrom({ args, folder })).toEqual([{ files: logs }, { name: 'sample' }])
  })

  it('names a file that does not exist, and opens none', () => {
    const refusal = `There is no file "${join(folder, 'inspect')}"; check the path.`
    expect(commandsFrom({ args: ['inspect', 'a.log'], folder })).toEqual([{ refusal }])
  })

  it('asks for nothing when it has no arguments', () => {
    expect(commandsFrom({ args: ['-psn_0_1', ''], folder })).toEqual([])
  })
})

describe('progress, on its way to the page', () => {
  it('comes once a second and is the latest, and never follows the end of its job', () => {
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    const heard = []
    const notify = paced(({ job }) => heard.push(`${job.state} ${job.stage}`))
    for (let stage = 0; stage <= 22; stage++) {
      notify({ type: 'job', job: { id: 1, stage, state: stage < 22 ? 'running' : 'done' } })
      vi.advanceTimersByTime(100)
    }
    vi.runAllTimers()
    expect(heard).toEqual(['running 0', 'running 9', 'running 19', 'done 22'])
  })

  it('gives the first result so far at once, and the last one before a job is cancelled', () => {
    const heard = []
    const notify = paced((event) => heard.push(event.item ?? event.job.state))
    for (const item of ['first', 'second', 'third']) notify({ type: 'partial', jobId: 1, item })
    notify({ type: 'job', job: { id: 1, state: 'cancelled' } })
    expect(heard).toEqual(['first', 'third', 'cancelled'])
  })
})

describe.each(['linux', 'darwin', 'win32'])('the menu on %s', (platform) => {
  const flat = (entries) => entries.flatMap((entry) => [entry, ...flat(entry.submenu ?? [])])

  it('sends every command, and opens recent projects', () => {
    const sent = []
    const recent = [{ path: '/R&D/web.caudal', name: 'web', untitled: false, changedAt: '' }]
    const entries = flat(menuTemplate(platform, recent, (command) => sent.push(command)))
    for (const { click } of entries) click?.()
    expect(sent.flatMap(({ name }) => name ?? []).sort()).toEqual(Object.keys(commands).sort())
    expect(sent).toContainEqual({ files: ['/R&D/web.caudal'] })
    expect(entries.map(({ label }) => label)).toContain('/R&&D/web.caudal')
    expect(entries.map(({ role }) => role)).toContain(platform === 'darwin' ? 'appMenu' : 'quit')
  })
})

describe("the window's own files", () => {
  it('include all that the built page names, each under the content policy', async () => {
    const renderer = join(root, 'out/renderer')
    const links = [...readFileSync(join(renderer, 'index.html'), 'utf8').matchAll(/(?:src|href)="([^"]+)"/g)]
    expect(links.length).toBeGreaterThanOrEqual(3)
    for (const name of ['index.html', ...links.map(([, link]) => link)]) {
      const response = await ownFile(renderer, new URL(name, 'caudal://app/index.html').href)
      expect(response.status).toBe(200)
      expect(response.headers.get('Content-Security-Policy')).toContain("default-src 'none'")
    }
  })

  it('include nothing outside their folder', async () => {
    const folder = scratchFolder(onTestFinished)
    mkdirSync(join(folder, 'renderer'))
    for (const name of ['outside.js', 'renderer/inside.js']) writeFileSync(join(folder, name), '1')
    const status = async (url) => (await ownFile(join(folder, 'renderer'), url)).status
    expect(await status('caudal://app/inside.js')).toBe(200)
    for (const name of ['../outside.js', '..%2foutside.js', '%2e%2e/outside.js', '..\\outside.js', 'absent.js', ''])
      expect(await status(`caudal://app/${name}`)).toBe(404)
    expect(await status('caudal://other/inside.js')).toBe(404)
  })

  it('are all that may be requested', () => {
    expect(['caudal://app/index.html', 'blob:caudal://app/1', 'data:,'].every(isOwnRequest)).toBe(true)
    const others = ['https://example.test/', 'ws://example.test/', 'file:///a.log', 'caudal://app.example.test/']
    expect(others.filter(isOwnRequest)).toEqual([])
  })
})
