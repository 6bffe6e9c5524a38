/** Finds the Electron that shows the window: the package's own, the one that the user names, or a checkout's. */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'

/** Where the binary lies in an unpacked release of Electron. */
const binaryNames: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
}

/** The binary in the folder that ELECTRON_OVERRIDE_DIST_PATH names, whether or not it exists. Null if that is unset. */
export function overridingBinary(): string | null {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH
  return folder ? resolve(folder, binaryNames[process.platform] ?? 'electron') : null
}

/** The folder of the electron package, which only a checkout has. Importing it would start a silent download. */
export function electronPackage(): string | null {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'))
  } catch {
    return null
  }
}

/** The binary that has been downloaded into the electron package. */
export function installedBinary(folder: string): string | null {
  const record = join(folder, 'path.txt')
  const binary = existsSync(record) ? join(folder, 'dist', readFileSync(record, 'utf8')) : null
  return binary && existsSync(binary) ? binary : null
}
