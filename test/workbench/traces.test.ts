/** How a trace reaches the engines, how long it lasts, and what is kept of its names. Real engines throughout. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { Pool } from '@main/jobs/pool'
import { Workbench } from '@main/workbench/workbench'
import { countingEngines } from '../support/column-traffic'
import { scratchFolder } from '../support/environment'
import { fitOf, importOf } from '../support/projects'
import { builtEngine, testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)

/** A file of `count` interarrival times that alternate round `mean`, so that its rate is 1 / mean. */
function interarrivals(name, mean, count = 400) {
  writeFileSync(join(folder, name), `${mean / 2}\n${1.5 * mean}\n`.repeat(count / 2))
  return join(folder, name)
}

const rateOf = async (workbench, traceId, seed = 1) =>
  (await workbench.run({ kind: 'profile', settings: { workload: { traceId, seed } } })).result.workload.rate

function workbenchOn(spawn) {
  const workbench = new Workbench(new Pool(spawn, 1))
  onTestFinished(() => workbench.close())
  return workbench
}

/** Engines of which each runs one task only, as if each were then cancelled. `beforeTask` may delay a task. */
const shortLived =
  (beforeTask = async () => {}) =>
  (listener) => {
    const port = builtEngine({
      ...listener,
      message: (message) => listener.message('output' in message ? { ...message, cached: [], bloated: true } : message),
    })
    const send = (message) =>
      message.task ? void beforeTask(message.task).then(() => port.send(message)) : port.send(message)
    return { ...port, send }
  }

describe('a trace', () => {
  it('travels once, in chunks, however many studies use it', async () => {
    const project = join(folder, 'once.caudal')
    const { spawn, traffic, bytesMovedBy } = countingEngines(builtEngine)
    const workbench = workbenchOn(spawn)
    await workbench.openProject(project, true)
    // Two columns of 8-byte numbers, times and interarrival times, with a row for the first arrival as well.
    const bytes = 2 * 8 * 200_001
    expect(await bytesMovedBy(() => workbench.run(importOf(interarrivals('long.txt', 0.5, 200_000))))).toBe(bytes)
    expect(await bytesMovedBy(() => rateOf(workbench, 1))).toBe(0)
    await workbench.closeProject()
    await workbench.openProject(project, false)
    expect(await bytesMovedBy(async () => expect(await rateOf(workbench, 1)).toBeCloseTo(2, 9))).toBe(bytes)
    expect(await bytesMovedBy(() => rateOf(workbench, 1, 2))).toBe(0)
    expect(traffic.largestMessage).toBe(2 ** 20)
  })

  it('is not taken for the trace of the same number and name in another project', async () => {
    const workbench = testWorkbench(onTestFinished, 1)
    for (const mean of [0.5, 0.25]) {
      await workbench.closeProject()
      await workbench.run(importOf(interarrivals('same.txt', mean)))
      expect((await workbench.run(fitOf(1, 'Poisson'))).result.workload.rate).toBeCloseTo(1 / mean, 9)
    }
    await workbench.renameItem(1, 'renamed')
    expect((await workbench.run(fitOf(1, 'Poisson'))).result.workload.traceName).toBe('renamed')
  })

  it('leaves the engine when it is deleted, and an unsaved one when its study ends', async () => {
    let cached
    const workbench = workbenchOn((listener) =>
      builtEngine({ ...listener, message: (message) => ((cached = message.cached), listener.message(message)) }),
    )
    const path = interarrivals('gone.txt', 0.5)
    await workbench.run(importOf(path))
    await workbench.run({ ...fitOf(undefined, 'Poisson'), source: { files: [path] }, save: false })
    expect(cached).toHaveLength(2)
    await workbench.deleteItems([1])
    await workbench.run({ kind: 'import-preview', settings: { files: [path] } })
    expect(cached).toEqual([])
    await expect(rateOf(workbench, 1)).rejects.toThrow(/^The trace that this needs is no longer in the project/)
  })

  it('outlives the engine that imported it, even when it is not saved', async () => {
    const workbench = workbenchOn(shortLived())
    const source = { files: [interarrivals('unsaved.txt', 0.25)] }
    const { result } = await workbench.run({ kind: 'profile', settings: { workload: {} }, source })
    expect(result.workload.rate).toBeCloseTo(4, 9)
  })

  it('cancels a study that was running when it was deleted', async () => {
    const workbench = workbenchOn(shortLived(async (task) => task === 'profileWindow' && workbench.deleteItems([1])))
    await workbench.run(importOf(interarrivals('busy.txt', 0.25)))
    await expect(rateOf(workbench, 1)).rejects.toThrow('The job was cancelled.')
    await expect.poll(async () => (await workbench.project()).items).toEqual([])
  })
})

it('endpoint names are known for the logs read in this run, and are never written to a project', async () => {
  const [log, project, copy] = ['shop.log', 'shop.caudal', 'shop-copy.caudal'].map((name) => join(folder, name))
  const line = (k) =>
    `10.0.0.1 - - [01/Jan/2024:00:0${Math.floor(k / 60)}:${String(k % 60).padStart(2, '0')} +0000] "GET /${k % 3 ? `zebras/${k}` : 'quokkas'} HTTP/1.1" 200 512\n`
  writeFileSync(log, Array.from({ length: 300 }, (_, k) => line(k)).join(''))
  const names = ['GET /zebras/{id}', 'GET /quokkas']
  const workbench = testWorkbench(onTestFinished, 1)
  const unsaved = await workbench.run({ ...importOf(log), save: false })
  expect(workbench.logNamesOf(unsaved).endpointNames).toEqual(names)
  expect(JSON.stringify(unsaved)).not.toMatch(/zebras/)

  await workbench.openProject(project, true)
  await workbench.run(importOf(log))
  const duplicate = await workbench.duplicateItem(1)
  await workbench.deleteItems([1])
  await workbench.closeProject()
  copyFileSync(project, copy)
  expect(readFileSync(project, 'latin1')).not.toMatch(/zebras|quokkas/)
  await workbench.openProject(project, false)
  expect(await workbench.endpointNames(duplicate)).toEqual(names)

  const later = testWorkbench(onTestFinished)
  await later.openProject(copy, false)
  expect(await later.endpointNames(duplicate)).toBeNull()
})
