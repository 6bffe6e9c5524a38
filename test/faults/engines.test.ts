import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { nodeEngine } from '@main/jobs/node-engine'
import { Pool } from '@main/jobs/pool'
import { Workbench } from '@main/workbench/workbench'
import { root, scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fitOf, importOf } from '../support/projects'
import { builtEngine } from '../support/workbench'
import { enginesOf, eventually, isAlive, onLinux, stateOf } from './processes'

/** A workbench on real engines. `onTask` hears of each task, with its process, just after it is sent. */
function watched(onTask, spawn = builtEngine) {
  const pool = new Pool((listener) => {
    const others = enginesOf(process.pid)
    const port = spawn(listener)
    const pid = enginesOf(process.pid).find((found) => !others.includes(found))
    const send = (message) => {
      port.send(message)
      if (message.task) onTask(message.task, pid)
    }
    return { ...port, send }
  }, 2)
  const workbench = new Workbench(pool)
  onTestFinished(() => workbench.close())
  return workbench
}

describe.skipIf(!onLinux)('engine processes', () => {
  const folder = scratchFolder(afterAll)
  const log = join(folder, 'web.log')
  beforeAll(() => writePlainSample({ path: log, requests: 2000 }))

  const states = async (workbench) => (await workbench.jobs()).map(({ state }) => state)

  it('one that is killed fails its own job, and neither the job beside it nor the next', async () => {
    let victims = 0
    const workbench = watched((task, pid) => task === 'importTrace' && victims-- > 0 && process.kill(pid, 'SIGKILL'))
    const trace = await workbench.run(importOf(log))
    victims = 1
    const [beside, hit] = [workbench.run(fitOf(trace.id, 'MMPP(2)')), workbench.run(importOf(log))]
    await expect(hit).rejects.toThrow(/^The engine process stopped unexpectedly.*run the job again/)
    await beside
    await workbench.run(importOf(log))
    expect(await states(workbench)).toEqual(['done', 'done', 'failed', 'done'])
    expect((await workbench.project()).items.map(({ kind }) => kind)).toEqual(['trace', 'model', 'trace'])
  })

  it('one that is killed while idle is replaced without a word', async () => {
    const workbench = watched(() => {})
    await workbench.run(importOf(log))
    const idle = enginesOf(process.pid)
    expect(idle).toHaveLength(1)
    process.kill(idle[0], 'SIGKILL')
    await expect.poll(() => stateOf(idle[0]), eventually).toBe('gone')
    expect((await workbench.run(importOf(log))).result.records).toBe(2000)
  })

  it('one that runs out of memory fails its job with a sentence, and the next job works', async () => {
    const path = join(folder, 'heavy.json')
    writeFileSync(path, `{"rows":[${'[1.5],'.repeat(3_000_000)}[]]}`)
    const workbench = watched(() => {}, nodeEngine(join(root, 'out/main/engine.js'), ['--max-old-space-size=64']))
    await workbench.run(importOf(log))
    await expect(workbench.run({ kind: 'modelImport', settings: { path } })).rejects.toThrow(/lack of memory/)
    await workbench.run(importOf(log))
    expect(await states(workbench)).toEqual(['done', 'failed', 'done'])
  })

  it('a cancel at any stage ends the job and its processes, even those that no longer answer', async () => {
    const request = { kind: 'comparison', settings: { specs: ['Poisson', 'MMPP(2)'] }, source: { files: [log] } }
    const stages = new Set()
    await watched((task) => stages.add(task)).run(request)
    expect(stages.size).toBeGreaterThanOrEqual(5)

    for (const stage of stages) {
      const reached = Promise.withResolvers()
      const workbench = watched((task, pid) => {
        if (task !== stage) return
        process.kill(pid, 'SIGSTOP')
        reached.resolve(pid)
      })
      const id = await workbench.start(request)
      const frozen = await reached.promise
      const saved = (await workbench.project()).items
      await workbench.cancel(id)
      await expect(workbench.finished(id)).rejects.toThrow('The job was cancelled.')
      await expect.poll(() => isAlive(frozen), eventually).toBe(false)
      expect(await states(workbench)).toEqual(['cancelled'])
      const { items } = await workbench.project()
      expect(items.slice(0, saved.length)).toEqual(saved)
      // The analysis is kept with the curves that had finished, if any had.
      expect([[], ['comparison']]).toContainEqual(items.slice(saved.length).map(({ kind }) => kind))
      workbench.close()
    }
  })

  it('none is left once the workbenches are closed', async () => {
    await expect.poll(() => enginesOf(process.pid).filter(isAlive), eventually).toEqual([])
  })
})
