// Lets `npm start`, `npm test` and `npm pack` work on a fresh clone: installs and builds what is missing or stale.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** @param {string} path @returns {number} */
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0)

/** @param {string} folder @returns {number[]} */
const changesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => changedAt(join(folder, name)))

/** @param {string} path @returns {Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {})

/** Versions are compared, not dates: a checkout or an `npm install` touches the lock file without changing it. */
function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json')
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) =>
      path === '' || (installed[path] ? installed[path].version === version : optional),
  )
}

/**
 * Its output goes to standard error, since scripts read the tarball's name from the standard output of `npm pack`.
 * @param {string} command @returns {void}
 */
function run(command) {
  console.error(`Running ${command} ...`)
  const { status } = spawnSync(command, { stdio: ['inherit', 2, 2], shell: true })
  if (status !== 0) process.exit(status ?? 1)
}

// Asked to install a git URL globally, npm links to its own temporary clone, deletes that, and reports success.
const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env
if (fromGit && isGlobal === 'true' && copies !== 'true') {
  console.error(
    'npm would leave a broken link in place of Caudal; run "npm pack" on the git URL, and install the tarball.',
  )
  process.exit(1)
}

// The flags undo those of the npm command that called this script. No dependency needs its install script.
if (!isInstalled())
  run(
    'npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error --no-dry-run --no-global',
  )

const configuration = ['package.json', 'package-lock.json', 'electron.vite.config.ts'].map(changedAt)
const sourceChangedAt = Math.max(...configuration, ...['src-main', 'src-shared', 'src-renderer'].flatMap(changesIn))
// The renderer is built last.
if (changedAt('out/renderer/index.html') < sourceChangedAt) run('npm run build')
