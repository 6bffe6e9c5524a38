import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { Pool } from '@main/jobs/pool'
import { resolveReferences } from '@main/jobs/references'
import { tasks } from '@main/jobs/tasks'
import { TraceCache } from '@main/jobs/trace-cache'
import { chunkOf, layoutOf } from '@main/store/chunks'
import { Project } from '@main/store/project'
import { Workbench } from '@main/workbench/workbench'
import { defaultSelection } from '@shared/workload'
import { root, scratchFolder } from '../support/environment'
import { digestOf } from '../support/projects'

function projectCopy() {
  const path = join(scratchFolder(onTestFinished), 'web.caudal')
  copyFileSync(join(root, 'test/fixtures/format-1.caudal'), path)
  return path
}

/** A cache whose store gives the same 5,000 requests under every key. Each entry counts as a little over 1 MiB. */
function cacheOf(mebibytes) {
  const project = new Project(projectCopy())
  const [summary, columns] = [project.item(1).result, project.columns(1)]
  project.close()
  const loads = []
  const ask = async (operation, key, address) =>
    operation === 'readChunk' ? chunkOf(columns, address) : (loads.push(key), { summary, layout: layoutOf(columns) })
  return { cache: new TraceCache(ask, mebibytes * 2 ** 20), loads, columns }
}

const trace = (key) => ({ refersTo: 'trace', key, name: key })
const workload = (key, changes = {}, refersTo = 'workload') => ({
  refersTo,
  trace: trace(key),
  selection: { ...defaultSelection, ...changes },
})

describe("an engine's cache", () => {
  it('prepares a workload once, and gives the columns of its window with it', async () => {
    const { cache, loads, columns } = cacheOf(64)
    const window = { start: 10, end: 40 }
    const first = await cache.resolve(workload('a', { window }))
    const { nested } = await cache.resolve({ nested: [workload('a', { window }, 'columns')] })
    expect(nested[0].workload).toBe(first)
    expect(nested[0].columns.times).toEqual(columns.times.filter((time) => time >= 10 && time <= 40))
    expect(loads).toEqual(['a'])
  })

  it('drops workloads before traces, the least recently used first, and never what the task needs', async () => {
    const { cache, loads } = cacheOf(2.9)
    for (const input of [workload('a'), trace('b'), trace('a'), trace('c')]) await cache.resolve(input)
    expect([cache.keys(), loads]).toEqual([
      ['a', 'c'],
      ['a', 'b', 'c'],
    ])
    await cache.resolve(['a', 'b', 'c'].map(trace))
    expect(cache.keys()).toHaveLength(3)
  })

  it('frees a trace and its workloads when it forgets the trace', async () => {
    const { cache } = cacheOf(64)
    const first = await cache.resolve(workload('a'))
    cache.forget('a')
    expect(cache.bytes()).toBe(0)
    expect(await cache.resolve(workload('a'))).not.toBe(first)
  })
})

it('no task changes the cached data that it is given', async () => {
  const fingerprint = (data) => JSON.stringify(data, (_, part) => (ArrayBuffer.isView(part) ? digestOf(part) : part))
  const changed = []
  // Runs the tasks in this process, where their inputs can be seen.
  const pool = new Pool(() => ({ send() {}, kill() {} }), 1)
  let access
  const cache = new TraceCache((operation, ...args) => access({ operation, args }))
  pool.run = async (task, input, _signal, _report, given) => {
    access = given
    const references = []
    resolveReferences(structuredClone(input), (reference) => references.push(reference))
    const data = await cache.resolve(references.flatMap((each) => (each.trace ? [each, each.trace] : [each])))
    const resolved = await cache.resolve(structuredClone(input))
    const before = fingerprint(data)
    const output = tasks[task](resolved, () => {})
    if (fingerprint(data) !== before) changed.push(task)
    return structuredClone(await output)
  }
  const workbench = new Workbench(pool)
  onTestFinished(() => workbench.close())
  const { items } = await workbench.openProject(projectCopy(), false)
  const workload = { traceId: 1, window: { start: 0, end: 20 } }
  const nodes = items.findLast(({ kind }) => kind === 'trace').id
  const specs = ['Hr(2)', 'MMPP(2)', 'MMPP(2,Exp)']
  for (const [kind, settings] of Object.entries({
    profile: { workload },
    aggregation: { workload },
    comparison: { workload, specs, options: { starts: 1, iterations: 3 } },
    capacity: { workload, spec: 'Poisson' },
    delay: { workload },
    scheduling: { workload },
    simulation: { workload },
    'heavy-tails': { workload, source: { kind: 'trace' } },
    cluster: { workload: { traceId: nodes, window: workload.window } },
  }))
    await workbench.run({ kind, settings, save: false })
  expect(changed).toEqual([])
})
