/** What capacity answers before, beside and without a fitted model. */
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { highestTraffic } from '@main/engine/studies/capacity/answers'
import { planFor } from '@main/engine/studies/capacity/plan'
import { outcomeOf } from '@main/engine/studies/capacity/what-if'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { capacitySettingsSchema } from '@shared/studies/capacity/schema'
import { present } from '@shared/studies/present'
import { scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { exponential, hyperexponential, mmpp, solve } from '../../support/queues'
import { testWorkbench } from '../../support/workbench'
import { writeRequests } from '../../support/workloads'

const arrival = mmpp(20, 150, 0.5, 2)
const uneven = hyperexponential(0.9, 300, 25)
const target = { metric: 'mean', limit: 0.05 } as const

it("estimates a fitted model's latency on 16 workers as the exact solver gives it", () => {
  const distributions = { arrival, service: uneven }
  const settings = capacitySettingsSchema.parse({ servers: 16, load: 0.6, exactStates: 1 })
  const { plan } = planFor({ distributions, settings })
  const estimated = outcomeOf({ ...distributions, plan, fit: { seed: 1 } })
  const { traffic } = plan
  const exact = solve({
    arrival: mmpp(20 * traffic, 150 * traffic, traffic / 2, 2 * traffic),
    service: uneven,
    servers: 16,
  })
  expectClose([estimated.meanResponse, estimated.quantile], [exact.meanResponse, exact.responseQuantiles.p99], 0.05)
  expect(estimated.approximations.join()).toMatch(/approximate/)
})

it("takes a model's marks at one worker, as the solver for classes does, and leaves them out under a queue limit", () => {
  // A fifth of the time and 30 of 46 requests are in the burst, so these scales have mean 1.
  const marked = { ...arrival, serviceScale: [1 - 15 / 16, 1.5] }
  const outcomeFor = (room) => {
    const distributions = { arrival, service: uneven }
    const { plan } = planFor({ distributions, settings: capacitySettingsSchema.parse({ target, room }) })
    return highestTraffic({ ...distributions, plan, fit: { seed: 1, marked } })
  }
  const { scenario, meanResponse } = outcomeFor(null)
  expect(scenario.arrival.kind).toBe('mmap')
  expectClose(
    [solveScenario(fullScenarioSchema.parse(scenario)).meanResponse, meanResponse],
    [target.limit, target.limit],
    1e-6,
  )
  expect(outcomeFor(500).approximations.join()).toMatch(/depend on the arrivals/)
})

it('draws the curve of faster workers from that of today, for M/M/1', async () => {
  const laws = { arrival: exponential(30), service: exponential(100) }
  const settings = { laws, target, speed: 2, traffic: 1.5 }
  const { result } = await testWorkbench(onTestFinished, 1).run({ kind: 'what-if', settings })
  for (const { load, rate, traffic, value, meets } of result.byLoad.faster) {
    expectClose([rate, traffic, value], [200 * load, (200 * load) / 30, 1 / (200 - 200 * load)], 1e-9)
    if (load !== 0.9) expect(meets).toBe(load < 0.9)
  }
})

describe('on a log with stated service times', () => {
  const files = [
    writeRequests(join(scratchFolder(afterAll), 'short.csv'), arrival, hyperexponential(0.5, 600, 100), 1500),
  ]
  const source = { files, stamp: 'start', durationUnit: 's' } as const
  const chosen = { window: 'all', service: { kind: 'duration' } } as const
  const workbench = testWorkbench(afterAll, 3)
  const partials = []
  const models = async () => (await workbench.project()).items.filter(({ kind }) => kind === 'model')
  let workload
  let first

  beforeAll(async () => {
    workload = { ...chosen, traceId: (await workbench.run({ kind: 'trace', settings: source })).id }
    workbench.subscribe((event) => event.type === 'partial' && partials.push(event.item))
    first = await workbench.run({ kind: 'capacity', settings: { workload, target, servers: 4 } })
  })

  it("first shows replay's answer, which the full answer keeps", () => {
    expect(partials).toHaveLength(1)
    expect(present(partials[0]).findings.slice(0, 2)).toEqual(present(first).findings.slice(0, 2))
  })

  it('gives the same numbers with one process as with three', async () => {
    const settings = { workload: chosen, target, servers: 4 }
    const alone = await testWorkbench(onTestFinished, 1).run({ kind: 'capacity', settings, source })
    expect(alone.result).toEqual(first.result)
  })

  it('tunes the model for the planned workers, and fits it once', async () => {
    const again = await workbench.run({ kind: 'capacity', settings: { workload, target, servers: 4, speed: 2 } })
    const [model, ...others] = await models()
    expect(others).toEqual([])
    expect(again.inputs).toContain(model.id)
    expect((await workbench.item(model.id)).settings).toMatchObject({ options: { workers: 4 } })
  })

  it('draws the plots for other workers from replay, and says when a chosen model was tuned for another number', async () => {
    const settings = { modelId: first.settings.modelId, target, servers: 2 }
    const plots = await workbench.run({ kind: 'what-if', settings })
    const { result } = await workbench.run({ kind: 'capacity', settings, save: false })
    expect(plots.result.fromReplay).toBe(true)
    expect(plots.result.planned.meanResponse).toBe(result.replay!.planned!.meanResponse)
    expect(result.warnings.join()).toMatch(/tuned for 4 workers, so its figures for 2 workers/)
  })

  it("takes from replay what the Poisson assumption's max traffic would really give", async () => {
    const { actual, highest } = first.result.poisson
    const { result } = await workbench.run({
      kind: 'what-if',
      settings: { workload, target, servers: 4, traffic: highest.traffic },
    })
    expect(result.fromReplay).toBe(true)
    expect(actual.value).toBe(result.planned.value)
  })

  it('says where the model misses replay', () => {
    const { replay, planned } = first.result
    const missing = { ...planned, meanResponse: 1.5 * replay.planned.meanResponse }
    const { warnings } = present({ ...first, result: { ...first.result, planned: missing } })
    expect(warnings.join()).toMatch(/model's mean latency is 50% too high/)
  })
})
