/** A command keeps its project to itself, and prints its result whatever becomes of the file. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, existsSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { Project } from '@main/store/project'
import { launcher } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fileDigest, importOf, wholeProject } from '../support/projects'
import { testWorkbench } from '../support/workbench'
import { eventually, onLinux } from './processes'

const folder = scratchFolder(afterAll)
const original = join(folder, 'original.caudal')
await writePlainSample({ path: join(folder, 'web.log'), requests: 1000 })
const maker = testWorkbench(afterAll)
await maker.openProject(original, true)
await maker.run(importOf(join(folder, 'web.log')))
maker.close()

function start(...args) {
  const child = spawn(process.execPath, [launcher, ...args], { stdio: ['ignore', 'pipe', 'pipe'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  const run = { child, stderr: '', ended: Promise.all([text(child.stdout), once(child, 'close')]) }
  child.stderr.on('data', (data) => (run.stderr += data))
  return run
}

/** A study on a project, stopped after it has opened the project and before it has a result. */
async function stoppedStudy(path) {
  copyFileSync(original, path)
  const run = start('simulate', path, '--service', 'exponential:5ms', '--json', '--progress')
  await once(run.child.stderr, 'data')
  run.child.kill('SIGSTOP')
  return run
}

describe.skipIf(!onLinux)('a study on the command line', () => {
  it('keeps a window out, and makes another command wait its turn', async () => {
    const path = join(folder, 'held.caudal')
    const study = await stoppedStudy(path)
    expect(() => new Project(path, { timeout: 0 })).toThrow(/already open/)
    const rename = start('project', 'rename', path, '1', 'renamed')
    await expect.poll(() => rename.stderr, eventually).toMatch(/^Waiting for another Caudal command/)
    study.child.kill('SIGCONT')
    for (const { ended } of [study, rename]) expect((await ended)[1][0]).toBe(0)
    expect(wholeProject(path)).toMatchObject([{ name: 'renamed' }, { kind: 'simulation' }])
  })

  it('prints its result when the file is replaced, and then fails with the reason', async () => {
    const path = join(folder, 'replaced.caudal')
    const study = await stoppedStudy(path)
    copyFileSync(original, `${path}.new`)
    renameSync(`${path}.new`, path)
    study.child.kill('SIGCONT')
    const [stdout, [code]] = await study.ended
    expect(study.stderr.replace(/^\d+% .*\n/gm, '')).toMatch(
      /^The project file .* was replaced by another program, so .* not saved in it; .*\.\n$/,
    )
    expect([code, Object.keys(JSON.parse(stdout)).length > 0]).toEqual([1, true])
    expect([fileDigest(path), existsSync(`${path}-journal`)]).toEqual([fileDigest(original), false])
  })
})
