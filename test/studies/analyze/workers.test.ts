import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { progressInParts } from '@main/workbench/studies/analyze-progress'
import { inputsOf } from '@shared/studies/inputs'
import { present } from '@shared/studies/present'
import { caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, total } from '../../support/models'
import { erlangC } from '../../support/queues'
import { testWorkbench } from '../../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll)
const run = (kind, settings) => workbench.run({ kind, settings })
const gaps = drawGaps({ kind: 'exponential', rate: 40 }, 20_000)
const file = fileIn(folder, 'gaps.txt', gaps.join('\n'))

/** The mean latency of M/M/8, in service times. */
const erlangMean = (load) => 1 + erlangC(8, 8 * load) / (8 * (1 - load))

describe('an analysis of Poisson traffic on eight workers', () => {
  let settings, item
  beforeAll(async () => {
    const { id: traceId } = await run('trace', { files: [file], numbers: 'gaps' })
    const workload = { traceId, window: 'all', service: { kind: 'exponential', mean: 0.1 } }
    settings = { workload, specs: ['Poisson'], options: { workers: 8 } }
    item = await run('comparison', settings)
  })

  it('gives M/M/8 by replay and by the model, and its queue lengths', () => {
    const { loads, replay, models, queueTails, nearSaturation, workers, simulated } = item.result
    expect([workers, simulated]).toEqual([8, true])
    const means = loads.map((load) => 0.1 * erlangMean(load))
    expectClose(models[0].meanResponse, means, 0.03)
    expectClose(replay.meanResponse.slice(0, 16), means.slice(0, 16), 0.03)
    expectClose(nearSaturation.models[0].meanResponse[0], 0.1 * erlangMean(0.95), 0.1)
    const { load, lengths } = queueTails
    const i = lengths.findIndex((length) => length >= 8)
    const tail = erlangC(8, 8 * load) * load ** (lengths[i] - 7)
    expectClose([queueTails.replay[i], queueTails.models[0].tail[i]], [tail, tail], 0.1)
  })

  it('puts the knee where waiting doubles the mean, and speaks of eight workers throughout', () => {
    expectClose(erlangMean(item.result.takeOffLoad), 2, 0.12)
    const { findings, figures, notes, warnings, charts } = present(item)
    const today = `${Math.round((100 * 0.1 * gaps.length) / total(gaps) / 8)}%`
    expect(findings[0]).toMatch(new RegExp(`^If 8 workers each serve a request in 100 ms.* keep them ${today} busy`))
    expect(Number(/([\d.]+) requests a second/.exec(findings[0])[1])).toBeCloseTo(80 * item.result.takeOffLoad, 0)
    expect(notes.join()).toMatch(/curves are simulated/)
    expect(inputsOf(item).server).toContain('8 workers')
    expect(JSON.stringify([findings, figures, warnings, charts])).not.toMatch(/one worker/)
  })

  it('fits no model again that the project holds, and says that cores are not used', async () => {
    const workload = { ...settings.workload, server: { kind: 'cores', size: 4 } }
    const { result } = await run('comparison', { ...settings, workload, options: {} })
    expect(result.models[0].itemId).toBe(item.result.models[0].itemId)
    expect([result.workers, result.advice[0]]).toEqual([undefined, expect.stringMatching(/cores .* are used only/)])
  })
})

it('tunes Calibrated for the given workers, and says so when it is checked on others', async () => {
  const short = fileIn(folder, 'short.txt', gaps.slice(0, 400).join('\n'))
  const project = `${folder}/tuned.caudal`
  const flags = ['--numbers', 'gaps', '--starts', '1', '--iterations', '1', '--project', project]
  expect((await caudalJson(['fit', short, '--model', 'Calibrated', '--servers', '4', ...flags])).workers).toBe(4)
  await workbench.openProject(project)
  const [trace, model] = (await workbench.project()).items
  expect(present(await workbench.item(model.id)).findings.join()).toMatch(/tuned .* on 4 workers/)
  const analysis = await run('comparison', { workload: { traceId: trace.id }, specs: [], modelIds: [model.id] })
  expect(present(analysis).warnings.join()).toMatch(/tuned for 4 workers and is checked here on one worker/)
})

it('adds up the progress of parts that run side by side, by their efforts', async () => {
  const fractions = []
  const [long, short] = [3, 1].map(progressInParts(({ fraction }) => fractions.push(fraction)))
  await long.during('Long', async () => {
    for (const fraction of [0.5, 0.2]) long.report({ stage: 'Long', fraction })
    await short.during('Short', () => Promise.reject(new Error('failed'))).catch(() => {})
  })
  expect(fractions).toEqual([0, 0.375, 0.375, 0.375, 0.625, 1])
})
