/** Packages the application once, for all the tests. */
import { execFileSync } from 'node:child_process'
import { constants, cpSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { flipFuses, FuseV1Options, FuseVersion } from '@electron/fuses'
import { root } from '../support/environment'
import { electronPath, obstacle } from './app'
import { partsOf } from './packaged'

/** Playwright reaches the main process through Node's inspector, so it gets a copy with that one fuse switched on. */
async function drivableCopy(dist, copy) {
  cpSync(dist, copy, { recursive: true, verbatimSymlinks: true, mode: constants.COPYFILE_FICLONE })
  await flipFuses(partsOf(copy).binary, {
    version: FuseVersion.V1,
    [FuseV1Options.EnableNodeCliInspectArguments]: true,
    resetAdHocDarwinSignature: process.platform === 'darwin',
  })
}

export async function setup({ provide }) {
  if (obstacle && process.env.CAUDAL_REQUIRE_ELECTRON) throw new Error(`Electron must be tested, but ${obstacle}.`)
  if (obstacle) return console.warn(`The tests of Electron were SKIPPED: ${obstacle}.`)

  const folder = mkdtempSync(join(tmpdir(), 'caudal-package-'))
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  const [shipped, drivable] = [join(folder, 'shipped'), join(folder, 'drivable')]
  try {
    const builder = join(root, 'node_modules/electron-builder/cli.js')
    const release = process.platform === 'darwin' ? join(electronPath, '../../../..') : dirname(electronPath)
    execFileSync(process.execPath, [builder, '--dir', `-c.directories.output=${shipped}`], {
      cwd: root,
      env: { ...process.env, ELECTRON_OVERRIDE_DIST_PATH: release },
      encoding: 'utf8',
    })
    await drivableCopy(shipped, drivable)
  } catch (error) {
    remove()
    throw error
  }
  provide('shipped', partsOf(shipped))
  provide('drivable', partsOf(drivable).binary)
  return remove
}
