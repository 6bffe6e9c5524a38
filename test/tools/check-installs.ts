// `npm run test:installs [-- ROUTE...]` installs Caudal outside the checkout by each route, on Linux, and runs the main
// job from it. The git route installs what is committed.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { chmodSync, chownSync, copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { launchShipped, obstacle } from '../electron/app'
import { runCommand } from '../electron/packaged'
import { fileIn, root } from '../support/environment'

const run = (program, args, cwd) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })
const fileEnding = (folder, ending) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(ending))!,
  )

function mainJob(command, folder) {
  const caudal = (...args) => {
    const { code, stdout, stderr } = runCommand(command, folder, args)
    assert.equal(code, 0, `caudal ${args.join(' ')}: ${stderr}`)
    return stdout
  }
  caudal('sample', 'web.log', '--requests', '3000')
  const { recommended } = JSON.parse(
    caudal('analyze', 'web.log', '--model', 'MAP(2)', '--project', 'web.caudal', '--pdf', 'web.pdf', '--json'),
  )
  assert.ok(recommended)
  assert.match(readFileSync(join(folder, 'web.pdf'), 'latin1'), /^%PDF/)
  console.log(`  The command analysed a log, recommended ${recommended} and wrote the report.`)
}

/** Root would run without the sandbox, so root runs the window as "nobody". */
async function mainJobInWindow(binary, folder) {
  const user = process.getuid!() === 0 ? { uid: 65534, gid: 65534 } : undefined
  const own = join(folder, 'user')
  mkdirSync(own)
  if (user) {
    // The display lets in whoever can read its cookie.
    if (process.env.XAUTHORITY) copyFileSync(process.env.XAUTHORITY, join(own, '.Xauthority'))
    for (const name of ['.', ...readdirSync(own)]) chownSync(join(own, name), user.uid, user.gid)
  }
  let stop
  try {
    const window = await launchShipped(binary, own, [join(folder, 'web.log')], (kill) => (stop = kill), user)
    window.page.setDefaultTimeout(600_000)
    await window.press('Show the overview')
    await window.press('Analyse this trace')
    await window.listed('Analysis of web.log')
    await window.page.getByRole('img', { name: 'Latency against requests a second' }).first().waitFor()
    assert.deepEqual(window.errors, [])
    assert.equal(await window.quit(), 0)
    console.log('  The window analysed it too, as an ordinary user with the sandbox on.')
  } finally {
    stop?.()
  }
}

const install = (folder, ...args) =>
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...args], folder)

const routes = {
  tarball(folder) {
    run('npm', ['pack', '--pack-destination', folder, '--loglevel=error'], root)
    install(folder, '--global', '--prefix', folder, fileEnding(folder, '.tgz'))
    mainJob(join(folder, 'bin/caudal'), folder)
  },
  git(folder) {
    fileIn(folder, 'package.json', '{}')
    install(folder, `git+${pathToFileURL(root)}#${run('git', ['rev-parse', 'HEAD'], root).trim()}`)
    mainJob(join(folder, 'node_modules/.bin/caudal'), folder)
  },
  async archive(folder) {
    assert.equal(obstacle, null, `Electron cannot run: ${obstacle}.`)
    const [dist, unpacked] = [join(folder, 'dist'), join(folder, 'unpacked here')]
    run('npm', ['run', 'package', '--', '--linux', 'tar.gz', `-c.directories.output=${dist}`], root)
    mkdirSync(unpacked)
    run('tar', ['-xzf', fileEnding(dist, '.tar.gz'), '--strip-components=1'], unpacked)
    rmSync(dist, { recursive: true })
    mainJob(join(unpacked, 'caudal'), folder)
    await mainJobInWindow(join(unpacked, 'caudal-desktop'), folder)
  },
}

for (const route of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(routes)) {
  assert.ok(route in routes, `Name any of ${Object.keys(routes).join(', ')}.`)
  const folder = mkdtempSync(join(tmpdir(), 'caudal-install-'))
  chmodSync(folder, 0o755)
  console.log(route)
  try {
    await routes[route](folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
