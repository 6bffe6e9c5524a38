/** Projects and preferences are replaced as exports are, which test/export/output-file.test.ts covers. */
import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { Home } from '@main/store/home'
import { Project } from '@main/store/project'
import { scratchFolder } from '../support/environment'

const modeOf = (path) => statSync(path).mode & 0o777

describe.skipIf(process.platform === 'win32')('a file that is replaced', () => {
  it.each([0o600, 0o666])('keeps its permissions (%d) and its links when it is a project', async (mode) => {
    const folder = scratchFolder(onTestFinished)
    const [path, link] = [join(folder, 'web.caudal'), join(folder, 'link.caudal')]
    await Project.write(path, [])
    chmodSync(path, mode)
    symlinkSync(path, link)
    const { ino } = statSync(path)
    await Project.write(link, [])
    expect([modeOf(path), lstatSync(link).isSymbolicLink(), statSync(path).ino === ino]).toEqual([mode, true, false])
    expect(readdirSync(folder)).toEqual(['link.caudal', 'web.caudal'])
  })

  it('keeps its permissions when it is the preferences, which start private', () => {
    const folder = scratchFolder(onTestFinished)
    const [home, path] = [new Home(folder), join(folder, 'preferences.json')]
    home.update({ theme: 'dark' })
    expect(modeOf(path)).toBe(0o600)
    chmodSync(path, 0o640)
    home.update({ theme: 'light' })
    expect([modeOf(path), home.preferences().theme]).toEqual([0o640, 'light'])
  })
})
