/** What becomes of studies and jobs when an item that they use is deleted. */
import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { dependantsOf } from '@shared/provenance'
import { caudal } from '../support/cli'
import { root, scratchFolder } from '../support/environment'
import { testWorkbench } from '../support/workbench'

/** In this project, analysis 6 of trace 3 compares models 4 and 5, and capacity plan 8 uses model 7 of trace 1. */
function copyOfProject() {
  const path = join(scratchFolder(onTestFinished), 'old.caudal')
  copyFileSync(join(root, 'test/fixtures/format-1-57c5340.caudal'), path)
  return path
}

async function opened() {
  const workbench = testWorkbench(onTestFinished, 1)
  await workbench.openProject(copyOfProject(), false)
  return workbench
}

it('studies go on without a deleted model, or say what is gone and what to do', async () => {
  const workbench = await opened()
  await workbench.deleteItems([5, 7])
  const tails = await workbench.run({ kind: 'queue-tails', settings: { comparisonId: 6, load: 0.5 } })
  expect(tails.result.models.map(({ name }) => name)).toEqual(['Poisson'])
  await expect(workbench.run({ kind: 'export', settings: { format: 'json', itemId: 6 } })).rejects.toThrow(
    'The model that "Analysis of gaps.txt" recommends, MMPP(2), has been deleted; choose another model, or run the analysis again.',
  )
  for (const itemId of [6, 8]) await workbench.run({ kind: 'export', settings: { format: 'csv', itemId } })
  const gone = /^The model that this needs is no longer in the project; choose another, or analyse the trace again/
  await expect(workbench.run({ kind: 'capacity', settings: (await workbench.item(8)).settings })).rejects.toThrow(gone)
  const surge = { ...(await workbench.item(14)).settings, traffic: { kind: 'model', modelId: 7 } }
  await expect(workbench.run({ kind: 'surge', settings: surge })).rejects.toThrow(gone)
})

it('deleting a trace cancels its jobs and no others, and nothing of it comes back', async () => {
  const workbench = await opened()
  const workload = (traceId) => ({ traceId, window: 'all', service: { kind: 'exponential' } })
  const analysis = { kind: 'comparison', settings: { workload: workload(3), specs: ['Poisson', 'MMPP(2)'] } }
  const firstModel = new Promise((resolve) =>
    workbench.subscribe((event) => event.type === 'project' && resolve(event)),
  )
  const doomed = await workbench.start(analysis)
  const { items } = (await firstModel).project
  const other = await workbench.start({ kind: 'model', settings: { workload: workload(1), spec: 'Poisson' } })
  const ids = [3, ...dependantsOf(items, 3).map(({ id }) => id)]
  await workbench.deleteItems(ids)
  await expect(workbench.finished(doomed)).rejects.toThrow('The job was cancelled.')
  const model = await workbench.finished(other)
  const kept = items.map(({ id }) => id).filter((id) => !ids.includes(id))
  expect((await workbench.project()).items.map(({ id }) => id)).toEqual([...kept, model.id])
})

it('the command line tells apart the items of one name', async () => {
  const { stdout } = await caudal(['project', 'list', copyOfProject()])
  expect(stdout).toMatch(/^4 +model +Poisson \(gaps\.txt\).*^7 +model +Poisson \(timed\.csv\)/ms)
})
