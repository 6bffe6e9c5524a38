/** Where the parts of the packaged application lie, on each system. */
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { environment } from './app'

export function partsOf(dist) {
  const arch = process.arch === 'x64' ? '' : `-${process.arch}`
  const [folder, binary, command, resources] = {
    linux: [`linux${arch}-unpacked`, 'caudal-desktop', 'caudal', 'resources'],
    darwin: [`mac${arch}/Caudal.app`, 'Contents/MacOS/Caudal', 'Contents/Resources/bin/caudal', 'Contents/Resources'],
    win32: [`win${arch}-unpacked`, 'Caudal.exe', 'bin/caudal.cmd', 'resources'],
  }[process.platform]
  const at = (part) => join(dist, folder, part)
  return { binary: at(binary), command: at(command), resources: at(resources) }
}

/** Runs a `caudal` command in a folder, with no display unless `env` gives one. */
export function runCommand(command, folder, args, { env = {}, input = '' } = {}) {
  const { DISPLAY, WAYLAND_DISPLAY, ...headless } = environment(folder)
  // Only a shell runs a .cmd file.
  const shell = process.platform === 'win32'
  const [program, ...rest] = [command, ...args].map((word) => (shell ? `"${word}"` : word))
  const options = { cwd: folder, env: { ...headless, ...env }, input, shell, timeout: 600_000 }
  const { status, stdout, stderr } = spawnSync(program, rest, { ...options, encoding: 'utf8' })
  return { code: status, stdout, stderr }
}
