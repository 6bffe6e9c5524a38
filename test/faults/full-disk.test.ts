/** The disk is a real file system of 1 MB, mounted where only the served process can see it. */
import { spawnSync } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { launcher } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fitOf, importOf, wholeProject } from '../support/projects'
import { serve } from '../support/served'
import { onLinux } from './processes'

const onSmallDisk = (disk) => ['unshare', '-rm', 'sh', '-c', 'mount -t tmpfs -o size=1m tmpfs "$0" && exec "$@"', disk]

async function logs() {
  const folder = scratchFolder(onTestFinished)
  const [disk, small, large] = ['disk', 'small.log', 'large.log'].map((name) => join(folder, name))
  mkdirSync(disk)
  await writePlainSample({ path: small, requests: 1000 })
  await writePlainSample({ path: large, requests: 100_000 })
  return { folder, disk, small, large }
}

describe.skipIf(!onLinux)('a full disk', () => {
  it('fails the import, the copy or the export that meets it, and costs nothing else', async ({ skip }) => {
    const { folder, disk, small, large } = await logs()
    const [command, ...args] = onSmallDisk(disk)
    skip(spawnSync(command, [...args, 'true']).status !== 0, 'this system lets no process mount a disk of its own')
    const { api, run, child, exited } = await serve(folder, [join(disk, 'web.caudal')], onTestFinished, {
      wrapper: onSmallDisk(disk),
    })
    const full = /because the disk is full; free some space/
    const trace = await run(importOf(small))
    await expect(run(importOf(large))).rejects.toThrow(full)
    const model = await run(fitOf(trace.id, 'Poisson'))

    const roomy = join(folder, 'roomy.caudal')
    await api.saveProjectAs(roomy)
    await run(importOf(large))
    await expect(api.saveProjectAs(join(disk, 'web.caudal'))).rejects.toThrow(full)
    expect((await api.project()).path).toBe(roomy)
    const gaps = { format: 'gaps', itemId: model.id, path: join(disk, 'gaps.txt'), options: { requests: 200_000 } }
    await expect(run({ kind: 'export', settings: gaps })).rejects.toThrow(full)
    const left = (await api.listFolder(disk)).entries.map(({ name }) => name)
    expect(left).toEqual(['web.caudal'])

    expect((await api.openProject(join(disk, 'web.caudal'), false)).items).toHaveLength(2)
    expect(await api.item(model.id)).toEqual(model)
    child.kill()
    await exited
    expect(wholeProject(roomy).map(({ result }) => result.records)).toEqual([1000, undefined, 100_000])
  })

  it('does not keep a command from printing its result', async () => {
    const { folder, large } = await logs()
    const inspect = [process.execPath, launcher, 'inspect', large, '--project', join(folder, 'web.caudal'), '--json']
    const run = spawnSync('sh', ['-c', 'ulimit -f 1024 && exec "$@"', 'sh', ...inspect], { encoding: 'utf8' })
    expect([run.status, JSON.parse(run.stdout).records]).toEqual([1, 100_000])
    expect(run.stderr).toMatch(/is on a disk that is full.*, so this command's work is not saved in it/)
  })

  it('or a limit on the size of files, leaves the project as it was', async () => {
    const { folder, small, large } = await logs()
    const path = join(folder, 'web.caudal')
    const wrapper = ['sh', '-c', 'ulimit -f 1024 && exec "$@"', 'sh']
    const { run, child, exited } = await serve(folder, [path], onTestFinished, { wrapper })
    await run(importOf(small))
    await expect(run(importOf(large))).rejects.toThrow(/^The project .* cannot be used because the disk .*full/)
    await run(importOf(small))
    child.kill()
    await exited
    expect(wholeProject(path).map(({ result }) => result.records)).toEqual([1000, 1000])
  })
})
