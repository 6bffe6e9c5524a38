import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { compareWithReplay } from '@main/engine/studies/analyze/compare'
import { reportLoads } from '@shared/accuracy'
import { modelColour } from '@shared/charts/palette'
import { settingRows } from '@shared/provenance'
import { present } from '@shared/studies/present'
import { usedSettings } from '@shared/studies/used-settings'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, kriegeMap, total, workloadOf } from '../../support/models'
import { testWorkbench } from '../../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll, 1)
const run = (kind, settings) => workbench.run({ kind, settings })
const traceOf = async (name, lines, settings = {}) =>
  (await run('trace', { files: [fileIn(folder, name, lines.join('\n'))], ...settings })).id

const gaps = drawGaps(kriegeMap, 1500)
let workload
beforeAll(async () => void (workload = { traceId: await traceOf('gaps.txt', gaps), window: 'all' }))

describe('a saved model that is renamed, and compared on other traffic', () => {
  const other = drawGaps({ kind: 'exponential', rate: 12 }, 400)
  let model, analysis
  beforeAll(async () => {
    model = await run('model', { workload, spec: 'Poisson' })
    await workbench.renameItem(model.id, 'Monday')
    const traceId = await traceOf('other.txt', other)
    analysis = await run('comparison', { workload: { traceId, window: 'all' }, specs: [], modelIds: [model.id] })
  })

  it('is scored on that traffic', () => {
    expectClose(analysis.result.models[0].logLikelihood, 400 * (Math.log(400 / total(other)) - 1), 1e-6)
  })

  it('keeps its colour in every chart, and has a row that links to it', () => {
    const { charts, tables } = present(analysis)
    const colours = charts.flatMap(({ series }) => series.filter(({ name }) => name === 'Monday').map((s) => s.colour))
    expect(colours.length).toBeGreaterThanOrEqual(4)
    expect(new Set(colours)).toEqual(new Set([modelColour('Poisson')]))
    expect(tables[0].rowItems).toEqual([model.id])
  })
})

it('calls the model closest that is trusted furthest, unless it is then far off', () => {
  const point = { mean: 2, p50: 2, p95: 5, p99: 8, p999: 9, quarters: [2], independentService: 2 }
  const sweep = reportLoads.map(() => point)
  const off = (name, factorAt) => ({
    name,
    itemId: 0,
    fit: {},
    points: reportLoads.map((load) => ({ mean: 2 * factorAt(load), p99: 8 })),
  })
  const candidates = [off('always a little', () => 1.15), off('only at the end', (load) => (load > 0.8 ? 1.5 : 1))]
  expect(compareWithReplay(workloadOf(gaps).info, sweep, candidates).recommended).toBe('only at the end')
  const blind = off('misses the rise', (load) => (load > 0.35 ? 0.03 : 1))
  expect(compareWithReplay(workloadOf(gaps).info, sweep, [blind, candidates[0]]).recommended).toBe('always a little')
})

it('keeps the curves that had finished when it is cancelled', async () => {
  const settings = { workload, specs: ['Poisson', 'MAP(12)'], options: { starts: 200 } }
  const id = await workbench.start({ kind: 'comparison', settings })
  const cancelled = new Promise((resolve) =>
    workbench.subscribe((event) => {
      if (event.type === 'partial' && event.jobId === id && event.item.result.models.length > 0)
        void workbench.cancel(id)
      if (event.type === 'job' && event.job.id === id && event.job.state !== 'running') resolve(event.job)
    }),
  )
  const { state, itemId } = await cancelled
  const item = await workbench.item(itemId)
  expect([state, item.result.pending]).toEqual(['cancelled', []])
  expect(item.result.models.map(({ name }) => name)).toEqual(['Poisson'])
  expect(present(item).warnings[0]).toMatch(/^MAP\(12\) was left out\. The analysis was cancelled/)
})

it('shows no interarrival times for a log of counts, and says which models that rules out', async () => {
  const traceId = await traceOf('counts.txt', Array(60).fill('5\n9'), { numbers: 'counts', interval: 1 })
  const selection = { traceId, window: 'all' }
  const model = await run('model', { workload: selection, spec: 'Moments(2)' })
  for (const item of [await workbench.item(traceId), await run('profile', { workload: selection }), model]) {
    const { charts, tables } = present(item)
    const labels = [
      ...charts.map(({ title }) => title),
      ...tables.flatMap(({ columns }) => columns.map((c) => c.label)),
    ]
    expect(labels.join()).not.toMatch(/interarrival/i)
  }
  expect(model.result.warnings.join()).toMatch(/made up/)
  const { warnings } = present(await run('comparison', { workload: selection, specs: ['Poisson'] }))
  expect(warnings.join()).toMatch(/replay uses are made up.*PH\(4\), MAP\(6\) and MAP\(10,Cox2,Hr2\)/)
})

it('searches once for the MMPP and the MAP', async () => {
  const mmpp = await run('model', { workload, spec: 'MMPP(2,Exp)' })
  const stages = new Set()
  const stop = workbench.subscribe((event) => event.type === 'job' && stages.add(event.job.stage))
  const map = await run('model', { workload, spec: 'MAP(2,Cox2,Exp)', options: { statesOfMmpp: true } })
  expect(stages).not.toContain('Finding the states')
  expect(map.result.control).toEqual(mmpp.result.control)
  await run('model', { workload, spec: 'MMPP(3,Exp)' })
  stop()
  expect(stages).toContain('Finding the states')
})

it.each([
  ['Poisson', []],
  ['Hr(2)', ['Iterations', 'Kind of bins', 'Number of bins']],
  ['MMPP(2,Exp)', ['Iterations', 'Slot width']],
])('lists only the settings that a fit of %s used', async (spec, expected) => {
  const item = await run('model', { workload, spec, options: { iterations: 5, slotWidth: 10 } })
  const labels = settingRows(usedSettings(item)).map(([label]) => label)
  expect(labels.filter((label) => /bins|Slot|Iterations/.test(label))).toEqual(expected)
})
