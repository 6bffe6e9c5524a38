/** Chromium's sandbox on Linux: who runs without it, and what to do where the system does not let it start. */
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { attempt } from '../../files/attempt'

/** Chromium refuses to start its sandbox as root. It is never switched off for anyone else. */
export const sandboxFlags = (uid = process.getuid?.()): string[] =>
  process.platform === 'linux' && uid === 0 ? ['--no-sandbox'] : []

export type SandboxObstacle = 'apparmor' | 'no-namespaces'

const helperOf = (binary: string): string => join(dirname(binary), 'chrome-sandbox')

/** The sandbox needs a user namespace, or else a helper that is setuid root. */
export function sandboxObstacle(binary: string): SandboxObstacle | null {
  if (process.platform !== 'linux' || process.getuid?.() === 0) return null
  const helper = statSync(helperOf(binary), { throwIfNoEntry: false })
  if (helper?.uid === 0 && helper.mode & 0o4000) return null
  const restricted = attempt(() => readFileSync('/proc/sys/kernel/apparmor_restrict_unprivileged_userns', 'utf8'))
  if (restricted?.trim() === '1') return 'apparmor'
  return spawnSync('unshare', ['--user', 'true']).status ? 'no-namespaces' : null
}

const shellQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`

/** The commands that let this one binary start its sandbox. `binary` must be free of links, as AppArmor sees it. */
export function sandboxRemedy(obstacle: SandboxObstacle, binary: string): string {
  if (obstacle === 'no-namespaces') {
    const helper = shellQuoted(helperOf(binary))
    return `To let it, run this once:\n\nsudo chown root ${helper} && sudo chmod 4755 ${helper}\n`
  }
  // Each copy of Caudal gets a profile of its own, apart from that of the .deb.
  const name = `caudal-${createHash('sha256').update(binary).digest('hex').slice(0, 8)}`
  const pattern = binary.replace(/[\\"*?[\]{}^]/g, '\\$&')
  return [
    'To let it, run this once:',
    '',
    `sudo tee /etc/apparmor.d/${name} <<'END'`,
    'abi <abi/4.0>,',
    `profile ${name} "${pattern}" flags=(unconfined) {`,
    '  userns,',
    '}',
    'END',
    `sudo apparmor_parser --replace /etc/apparmor.d/${name}`,
    '',
  ].join('\n')
}
