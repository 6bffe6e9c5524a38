/** The package as it is shipped: its files, its fuses, and its command with no display. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { listPackage } from '@electron/asar'
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses'
import { afterAll, describe, expect, inject, it, onTestFinished } from 'vitest'
import { version } from '@shared/version'
import { packedLogs } from '../import/packed'
import { scratchFolder } from '../support/environment'
import { environment, obstacle } from './app'
import { runCommand } from './packaged'

const { binary, command, resources } = inject('shipped') ?? {}

describe.skipIf(obstacle)('the package', () => {
  const files = () =>
    listPackage(join(resources, 'app.asar'), { isPack: false }).map((path) => path.replaceAll('\\', '/'))

  it('holds every entry point, with SQLite outside the archive', () => {
    const built = ['shell', 'cli', 'engine', 'store-thread', 'import-thread'].map((name) => `/out/main/${name}.js`)
    const window = ['/out/preload/preload.cjs', '/out/renderer/index.html', '/resources/icons/icon.png']
    expect(files()).toEqual(expect.arrayContaining([...built, ...window]))
    const sqlite = `app.asar.unpacked/node_modules/better-sqlite3/prebuilds/${process.platform}-${process.arch}.node`
    expect(existsSync(join(resources, sqlite))).toBe(true)
  })

  it('holds no source, test, project, second runtime, second application or update feed', () => {
    const tops = new Set(files().map((path) => path.split('/')[1]))
    expect([...tops].sort()).toEqual(['node_modules', 'out', 'package.json', 'resources'])
    const unwanted = /node-linux-x64|\/(electron|vitest|typescript)\/|\.(caudal|ts)$/
    expect(files().filter((path) => unwanted.test(path))).toEqual([])
    expect(['app-update.yml', 'default_app.asar'].filter((name) => existsSync(join(resources, name)))).toEqual([])
  })

  it('has its fuses set', async () => {
    const wire = await getCurrentFuseWire(binary)
    const isOn = (name) => String.fromCharCode(wire[FuseV1Options[name]]) === '1'
    const off = [
      'EnableNodeOptionsEnvironmentVariable',
      'EnableNodeCliInspectArguments',
      'GrantFileProtocolExtraPrivileges',
    ]
    expect([...off, 'RunAsNode', 'OnlyLoadAppFromAsar'].filter(isOn)).toEqual(['RunAsNode', 'OnlyLoadAppFromAsar'])
  })
})

describe.skipIf(obstacle)('the packaged command', () => {
  const folder = scratchFolder(afterAll)
  const run = (...args) => runCommand(command, folder, args)

  it('learns a server, fails a gate with its own exit code, and writes a report', () => {
    expect(run('sample', 'web.log', '--requests', '2000').code).toBe(0)
    const learned = run('server', 'web.log', '--project', 'web.caudal', '--pdf', 'web.pdf', '--json')
    expect(learned.code).toBe(0)
    expect(JSON.parse(learned.stdout).server.meanWork).toBeGreaterThan(0)
    expect(readFileSync(join(folder, 'web.pdf'), 'latin1')).toMatch(/^%PDF/)
    expect(run('capacity', 'web.caudal', '--target', 'p99=1ms', '--fail-if', 'headroom<2x').code).toBe(3)
  })

  it('opens every kind of container, and standard input', () => {
    const files = packedLogs.map(({ content }, k) => (writeFileSync(join(folder, `${k}`), content), `${k}`))
    const { stdout } = run('inspect', ...files, '--keep-duplicates', '--json')
    expect(JSON.parse(stdout).records).toBe(120 * packedLogs.length)
    const piped = runCommand(command, folder, ['inspect', '-', '--json'], { input: '0.5\n0.2\n0.9\n' })
    expect(JSON.parse(piped.stdout).records).toBe(3)
  })

  it.each([
    [['inspect', 'absent.log'], /absent\.log/],
    [['absent.log'], /"absent\.log" is neither a command nor a file/],
    [['absent.caudal'], /There is no file "absent\.caudal"/],
    [['--nonsense'], /Unknown option/],
  ])('refuses %j in one line, with exit code 1', (args, sentence) => {
    const { code, stdout, stderr } = run(...args)
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' })
    expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(sentence)])
  })

  it.skipIf(process.platform === 'win32')('runs through a link, whatever NODE_OPTIONS holds', () => {
    symlinkSync(command, join(folder, 'first link'))
    symlinkSync('first link', join(folder, 'second'))
    const env = { NODE_OPTIONS: '--max-old-space-size=4096' }
    const outcome = runCommand(join(folder, 'second'), folder, ['--version'], { env })
    expect(outcome).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' })
  })

  it.skipIf(process.platform === 'win32')('serves the window to a browser, until Ctrl-C', async () => {
    const child = spawn(command, ['serve'], { cwd: folder, env: environment(folder) })
    onTestFinished(() => void child.kill('SIGKILL'))
    const [url] = /http:\/\/127\.0\.0\.1\S+/.exec(String(await once(child.stdout, 'data')))!
    expect(await (await fetch(url)).text()).toContain('<title>Caudal</title>')
    child.kill('SIGINT')
    expect((await once(child, 'exit'))[0]).toBe(130)
  })
})
