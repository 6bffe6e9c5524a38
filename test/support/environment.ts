import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'

export const root = resolve(import.meta.dirname, '../..')

/** The folder of real logs, which is not part of the repository. Tests that need it use `skipIf(!dataFolder)`. */
export const dataFolder = process.env.CAUDAL_DATA
export const dataFile = (name) => join(dataFolder ?? '', name)

export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path))
}

export const browserPath =
  process.env.CAUDAL_BROWSER ?? onPath('chromium', 'chromium-browser', 'google-chrome', 'chrome')

/** Skips a test for want of a program that exports are loaded into. CI on Linux installs them all, so there it fails. */
export function needs(skip, program, isInstalled) {
  if (!isInstalled && process.env.CI === 'true' && process.platform === 'linux')
    throw new Error(`${program} is not installed, and CI must run this test; see .ci/install-export-targets.`)
  skip(!isInstalled, `${program} is not installed`)
}

/** A new folder, removed by the function that the caller hands in `after`: vitest's afterAll or onTestFinished. */
export function scratchFolder(after) {
  const folder = mkdtempSync(join(tmpdir(), 'caudal-test-'))
  after(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Writes a file and gives its path. */
export function fileIn(folder, name, content) {
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}
