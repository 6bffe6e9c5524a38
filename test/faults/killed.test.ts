/** The real `caudal serve` is killed. Each time its project must open whole, with all that had finished. */
import { copyFileSync, existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { scratchFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { fitOf, importOf, wholeProject } from '../support/projects'
import { serve } from '../support/served'
import { testWorkbench } from '../support/workbench'
import { enginesOf, eventually, isAlive, onLinux, stateOf } from './processes'

const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0

/** Stops the process at a moment when `file` has bytes in it, however fast or slow the machine is. */
async function stopWhileWriting(child, file) {
  for (;;) {
    if (sizeOf(file) > 0) {
      child.kill('SIGSTOP')
      while (stateOf(child.pid) !== 'T') await sleep(0)
      if (sizeOf(file) > 0) return
      child.kill('SIGCONT')
    }
    await sleep(1)
  }
}

describe.skipIf(!onLinux).concurrent('the application, killed', () => {
  const folder = scratchFolder(afterAll)
  const [log, original] = [join(folder, 'web.log'), join(folder, 'original.caudal')]
  const fit = fitOf(1, 'MMPP(2)', { starts: 1, iterations: 5 })
  let before

  beforeAll(async () => {
    await writePlainSample({ path: log, requests: 10_000 })
    const workbench = testWorkbench(afterAll)
    await workbench.openProject(original, true)
    await workbench.run(importOf(log))
    await workbench.run(fit)
    workbench.close()
    before = wholeProject(original)
  })

  const essence = ({ kind, result: { seconds, ...result }, columns }) => ({ kind, result, columns })

  /** Repeats `work` until the kill, which comes a seeded time after the start, and then during a write if one is named. */
  async function kill({ expect, onTestFinished }, name, { rounds, within, work, writing }) {
    const random = new Random(1, rounds + within)
    const engines = []
    for (let round = 0; round < rounds; round++) {
      const path = join(folder, `${name}-${round}.caudal`)
      copyFileSync(original, path)
      const announced = new Set()
      const notify = (event) => event.project?.items.forEach(({ id }) => announced.add(id))
      const app = await serve(folder, [path], onTestFinished, { notify })
      const copies = []
      // The first failure of the work, unless the kill comes first.
      const working = (async () => {
        for (;;) await work(app, path, copies)
      })()
      const moment = sleep(random.uniform() * within).then(() => writing && stopWhileWriting(app.child, writing(path)))
      await Promise.race([working, moment])
      engines.push(...enginesOf(app.child.pid))
      app.child.kill('SIGKILL')
      await app.exited

      for (const file of [path, ...copies.filter((copy) => existsSync(copy))]) {
        const after = wholeProject(file)
        expect(after.slice(0, 2)).toEqual(before)
        expect(after.map(({ id }) => id)).toEqual(expect.arrayContaining([...announced]))
        for (const item of after) expect(essence(item)).toEqual(essence(before[item.kind === 'trace' ? 0 : 1]))
      }
    }
    await expect.poll(() => engines.filter(isAlive), eventually).toEqual([])
  }

  it('during an import', (context) =>
    kill(context, 'import', { rounds: 4, within: 600, work: ({ run }) => run(importOf(log)) }))

  it('during a fit', (context) => kill(context, 'fit', { rounds: 4, within: 700, work: ({ run }) => run(fit) }))

  it('inside the transaction that saves a trace', (context) =>
    kill(context, 'save', {
      rounds: 4,
      within: 40,
      work: ({ api }) => api.duplicateItem(1),
      writing: (path) => `${path}-journal`,
    }))

  it('while Save As replaces another project', (context) =>
    kill(context, 'copy', {
      rounds: 3,
      within: 40,
      async work({ api }, path, copies) {
        copies[0] = `${path}.copy.caudal`
        for (const target of [copies[0], path]) await api.saveProjectAs(target)
      },
      writing: (path) => `${path}.copy.caudal.part`,
    }))
})
