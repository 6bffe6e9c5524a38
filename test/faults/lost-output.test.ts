/** A command whose standard output fails, or that a signal stops. */
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { caudalJson, launcher } from '../support/cli'
import { root, scratchFolder } from '../support/environment'

const folder = scratchFolder(afterAll)
const project = join(folder, 'old.caudal')
copyFileSync(join(root, 'test/fixtures/format-1-57c5340.caudal'), project)

/** Runs a line of shell in which "$@" is the command. */
const shell = (line, args) =>
  spawnSync('sh', ['-c', line, 'sh', process.execPath, launcher, ...args], { cwd: folder, encoding: 'utf8' })

describe.skipIf(!existsSync('/dev/full'))('standard output', () => {
  const gaps = ['export', project, '--format', 'gaps']

  it.each([[['--help']], [['--version']], [['project', 'list', project, '--json']], [gaps], [['serve']]])(
    'on a full disk fails %j with one sentence',
    (args) => {
      expect(shell('"$@" > /dev/full', args)).toMatchObject({
        status: 1,
        stderr: 'Caudal cannot write to standard output because the disk is full; free some space and try again.\n',
      })
    },
  )

  it('fails when a file takes only the start of the text', () => {
    const { status, stderr } = shell('trap "" XFSZ; ulimit -f 1; "$@" > cut.txt', ['analyze', '--help'])
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Caudal cannot write to standard output .*\.\n$/)])
  })

  it('is quiet when its reader has gone, and the report and the project are still written', async () => {
    const closed = '{ "$@"; echo "exit $?" >&2; } | true'
    expect(shell(closed, gaps).stderr).toBe('exit 0\n')
    await writeSample({ path: join(folder, 'web.log'), requests: 600 })
    const analyze = ['analyze', 'web.log', '--model', 'Poisson', '--service', 'exponential:5ms']
    expect(shell(closed, [...analyze, '--pdf', 'out.pdf', '--project', 'new.caudal']).stderr).toBe('exit 0\n')
    expect(readFileSync(join(folder, 'out.pdf'), 'latin1')).toMatch(/%%EOF\s*$/)
    const { items } = await caudalJson(['project', 'list', join(folder, 'new.caudal')])
    expect(items.map(({ kind }) => kind)).toContain('comparison')
  })
})

describe.skipIf(process.platform === 'win32')('a signal', () => {
  const many = ['--requests', '100000000']
  const gaps = ['export', project, '--format', 'gaps', ...many]

  it.each([
    ['SIGINT', 130, ['sample', 'out.log', ...many]],
    ['SIGTERM', 143, ['sample', 'out.log', ...many]],
    ['SIGHUP', 129, ['sample', 'out.log.gz', ...many]],
    ['SIGTERM', 143, [...gaps, '-o', 'out.txt']],
    ['SIGHUP', 129, gaps],
  ])('%s exits %i and leaves no file', async (signal, code, args) => {
    const cwd = join(folder, `${signal}-${args[0]}`)
    mkdirSync(cwd)
    const env = { ...process.env, TMPDIR: cwd }
    const child = spawn(process.execPath, [launcher, ...args], { cwd, env, stdio: 'ignore' })
    const files = () => readdirSync(cwd, { recursive: true })
    await expect.poll(() => files().join(), { timeout: 60_000, interval: 10 }).toMatch(/\.part/)
    child.kill(signal)
    expect([(await once(child, 'exit'))[0], files()]).toEqual([code, []])
  })
})
