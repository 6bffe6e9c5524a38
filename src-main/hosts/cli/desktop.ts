/** Starts the desktop window from the command line. */
import { spawn } from 'node:child_process'
import { existsSync, realpathSync } from 'node:fs'
import { constants } from 'node:os'
import { builtPaths } from '../built-paths'
import { downloadElectron } from './electron-download'
import { electronPackage, installedBinary, overridingBinary } from './electron-binary'
import { sandboxFlags, sandboxObstacle, sandboxRemedy } from './sandbox'

/** Why the window cannot open. */
export interface Obstacle {
  /** A clause that follows "because". */
  cause: string
  /** Whole lines, which may hold commands to paste. */
  remedy?: string
}

/** An exit with an error within this many milliseconds means that the window never opened. */
const startupTime = 10_000

const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** In the packaged application the command line runs on the window's own binary. */
export const isPackaged = process.versions.electron !== undefined && builtPaths.root.endsWith('.asar')

const downloadRemedy =
  'Behind a proxy, set HTTPS_PROXY and ELECTRON_GET_USE_PROXY=1. Or set ELECTRON_MIRROR, or name an unpacked Electron in ELECTRON_OVERRIDE_DIST_PATH.'

/** The binary that can show the window here. A checkout downloads it, as the last step of installing itself. */
export async function findDesktop(): Promise<string | Obstacle> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return { cause: 'there is no display' }
  if (isPackaged) return process.execPath
  const named = overridingBinary()
  if (named) return existsSync(named) ? named : { cause: `ELECTRON_OVERRIDE_DIST_PATH leads to no file "${named}"` }
  const folder = electronPackage()
  const failure = folder && !installedBinary(folder) && (await downloadElectron(folder, console.error))
  if (failure) return { cause: `Electron could not be downloaded (${failure})`, remedy: downloadRemedy }
  return (folder && installedBinary(folder)) ?? { cause: "Electron's binary is not installed" }
}

function whyStopped(binary: string, ending: string): Obstacle {
  const obstacle = sandboxObstacle(binary)
  if (!obstacle) return { cause: `Electron stopped at once with ${ending}` }
  const who = obstacle === 'apparmor' ? 'AppArmor' : 'this system'
  return { cause: `${who} does not let its sandbox start`, remedy: sandboxRemedy(obstacle, binary) }
}

/** Runs the window until it closes, and gives its exit code. */
export function runDesktop(found: string, args: string[]): Promise<number | Obstacle> {
  const binary = realpathSync(found)
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env
  const began = Date.now()
  const child = spawn(binary, [...(isPackaged ? [] : [builtPaths.root]), ...sandboxFlags(), ...args], {
    stdio: 'inherit',
    env,
  })
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal)
  for (const signal of stopSignals) process.on(signal, passOn)
  return new Promise<number | Obstacle>((resolve) => {
    child.on('error', ({ message }) => resolve({ cause: `Electron could not be started (${message})` }))
    child.on('exit', (code, signal) => {
      const neverOpened = code !== 0 && !child.killed && Date.now() - began < startupTime
      if (neverOpened) resolve(whyStopped(binary, signal ?? `exit code ${code}`))
      else resolve(signal ? 128 + constants.signals[signal] : (code ?? 1))
    })
  }).finally(() => stopSignals.forEach((signal) => process.off(signal, passOn)))
}
