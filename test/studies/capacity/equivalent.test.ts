/** Where a model's equivalent traffic is used, and where it is left out. */
import { afterAll, beforeAll, expect, it } from 'vitest'
import { shareableItem } from '@main/export/shareable'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { exported, jsonFile, modelItem } from '../../support/model-files'
import { drawGaps } from '../../support/models'
import { exponential, mmpp, solve } from '../../support/queues'
import { testWorkbench } from '../../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll, 1)
const run = (kind, settings) => workbench.run({ kind, settings })

const service = exponential(10)
/** Both have 24 requests a second, which keep 4 workers 60% busy. */
const [plain, bursty] = [exponential(24), mmpp(12, 36, 0.5, 0.5)]
const equivalent = { workers: 4, arrival: bursty }
const meanOf = (arrival, rest = {}) => solve({ arrival, service, servers: 4, ...rest }).meanResponse

let workload, file, modelId
beforeAll(async () => {
  const log = fileIn(folder, 'gaps.txt', drawGaps(plain, 300).join('\n'))
  const { id: traceId } = await run('trace', { files: [log], numbers: 'gaps' })
  workload = { traceId, window: 'all', service: { kind: 'exponential', mean: 0.1 } }
  const { fit, workload: info } = JSON.parse(exported('json', await run('model', { workload, spec: 'Poisson' })).text)
  const tuned = { ...fit, spec: 'Calibrated', workers: 4, equivalent }
  file = { arrival: plain, service, fit: tuned, workload: { ...info, rate: 24 } }
  modelId = (await run('modelImport', { path: jsonFile(folder, file) })).id
})

it('is kept when the model is shared, exported and read again', async () => {
  const written = exported('json', shareableItem(await modelItem(folder, file))).text
  const { result } = await modelItem(folder, JSON.parse(written))
  expect([result.equivalent, result.workers]).toEqual([equivalent, 4])
})

it('answers capacity at the workers that an imported model was tuned for, and says so where it cannot', async () => {
  const planOf = async (rest) =>
    (await run('what-if', { modelId, target: { metric: 'mean', limit: 1 }, ...rest })).result
  const { plan, planned, warnings, assumed } = await planOf({ workload: {} })
  expect([plan.servers, assumed.serviceShape]).toEqual([4, false])
  expect(warnings.join()).not.toMatch(/tuned for/)
  expectClose(planned.meanResponse, meanOf(bursty), 0.01)
  for (const [rest, queue] of [
    [{ servers: 3 }, { servers: 3 }],
    [{ room: 20 }, { capacity: 24 }],
  ]) {
    const { planned: other } = await planOf(rest)
    expectClose(other.meanResponse, meanOf(plain, queue), 1e-6)
    expect(other.approximations.join()).toMatch(/rougher/)
  }
})

it('is checked in an analysis only with the same service times and workers', async () => {
  const checked = async (workers, selection = workload) =>
    (await run('comparison', { workload: selection, specs: [], modelIds: [modelId], options: { workers } })).result
  const { models, loads } = await checked(4)
  expect(models[0].equivalent).toBe(true)
  expectClose(models[0].meanResponse[loads.indexOf(0.6)], meanOf(bursty), 0.01)
  const steadier = { ...workload, service: { kind: 'distribution', law: { kind: 'moments', mean: 0.1, scv: 0.5 } } }
  for (const other of [await checked(1), await checked(4, steadier)]) expect(other.models[0].equivalent).toBeUndefined()
})
