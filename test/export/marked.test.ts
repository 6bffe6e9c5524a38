import { afterAll, expect, it, onTestFinished } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { shareableItem } from '@main/export/shareable'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { fileIn, scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { bursty, exported, modelItem } from '../support/model-files'
import { exponential, mmpp } from '../support/queues'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
/** Poisson traffic whose phase changes so fast that each request takes 0.5 or 1.5 times the mean, independently. */
const arrival = mmpp(1, 1, 1e4, 1e4)
const fit = { spec: 'Calibrated', iterations: 1, converged: true, logLikelihood: null }
const fileWith = (more) => ({ arrival, service: exponential(2), fit: { ...fit, ...more } })
const marked = { ...arrival, serviceScale: [0.5, 1.5] }
const jsonOf = (format, item) => JSON.parse(exported(format, item).text)

it("keeps a model's marks and workers when it is shared, exported and read again", async () => {
  const item = await modelItem(folder, fileWith({ marked, workers: 3 }))
  const written = jsonOf('json', shareableItem(item))
  expect(written.servers).toBe(3)
  const { result } = await modelItem(folder, written)
  expect([result.marked, result.workers, result.scenario]).toEqual([marked, 3, undefined])
  const short = fileWith({ marked: { ...marked, serviceScale: [1] } })
  await expect(modelItem(folder, short)).rejects.toThrow(/one service scale for each phase/)
})

it('exports a marked queue that solves to Pollaczek and Khinchine', async () => {
  const scenario = jsonOf('scenario', await modelItem(folder, fileWith({ marked })))
  const secondMoment = 2 * 0.5 ** 2 * 1.25
  expectClose(solveScenario(fullScenarioSchema.parse(scenario)).meanResponse, 0.5 + secondMoment / (2 * 0.5), 1e-3)
})

it('has a queue simulated if it has too many workers for the exact solver', async () => {
  const methodFor = async (workers) =>
    jsonOf('scenario', await modelItem(folder, { ...fileWith({ workers }), service: bursty.service })).method
  expect([await methodFor(2), await methodFor(600)]).toEqual([undefined, 'simulation'])
})

it.each(['json', 'scenario'])('does not read an export as %s as a log', async (format) => {
  const files = [fileIn(folder, 'exported.json', exported(format, await modelItem(folder)).text)]
  const reading = testWorkbench(onTestFinished, 1).run({ kind: 'trace', settings: { files } })
  await expect(reading).rejects.toThrow(/is a model that Caudal exported, not a log/)
})
