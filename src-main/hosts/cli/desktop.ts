/** Finds Electron's binary and starts the desktop window with it. */
import { spawn, spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { builtPaths } from '../built-paths'

/** Behind a firewall that drops packets, the download would otherwise hang. */
const downloadTimeout = 90_000

/** An exit with an error this soon means that the window never opened. */
const startupTime = 10_000

function electronPackage(): string | null {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'))
  } catch {
    return null
  }
}

function installedBinary(folder: string): string | null {
  const record = join(folder, 'path.txt')
  const binary = existsSync(record) ? join(folder, 'dist', readFileSync(record, 'utf8')) : null
  return binary && existsSync(binary) ? binary : null
}

/** Only a checkout has the electron package; fetching its binary is the last step of installing that checkout. */
function electronBinary(): string | null {
  const folder = electronPackage()
  if (!folder) return null
  if (!installedBinary(folder)) {
    console.error("Installing Electron's binary ...")
    spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: downloadTimeout })
  }
  return installedBinary(folder)
}

/** Runs the window until it closes, and gives null; or gives the reason why it cannot open. */
export async function openDesktop(args: string[]): Promise<string | null> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return 'there is no display'
  const binary = electronBinary()
  if (!binary) return "Electron's binary is not installed"
  // Chromium refuses to start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env
  const began = Date.now()
  return new Promise((resolve) => {
    spawn(binary, [builtPaths.root, ...flags, ...args], { stdio: 'inherit', env })
      .on('error', () => resolve('Electron could not be started'))
      .on('exit', (code) => resolve(code !== 0 && Date.now() - began < startupTime ? 'Electron stopped at once' : null))
  })
}
