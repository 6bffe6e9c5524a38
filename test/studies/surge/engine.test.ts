import { describe, expect, test } from 'vitest'
import { fitHeavyService } from '@main/engine/fitting/heavy/service-fit'
import { processRate } from '@main/engine/models/convert'
import { mean } from '@main/engine/statistics/moments'
import { studyHeavyTails } from '@main/engine/studies/heavy-tails/heavy-tails'
import { heavyTailNote } from '@main/engine/studies/heavy-tails/note'
import { runFigures } from '@main/engine/studies/heavy-tails/runs'
import { rateProfile } from '@main/engine/studies/surge/rate-profile'
import { studySurge } from '@main/engine/studies/surge/surge'
import { tailIndexOf } from '@shared/distributions'
import { heavyPresets, heavyTailsSettingsSchema } from '@shared/studies/heavy-tails/schema'
import { present } from '@shared/studies/present'
import { surgeSettingsSchema } from '@shared/studies/surge/schema'
import { expectClose } from '../../support/expect'
import { boxmaCohen, moments } from '../../support/extremes'
import { drawGaps } from '../../support/models'
import { exponential, mmpp, solve } from '../../support/queues'
import { measuredWorkload } from '../../support/workloads'

const pareto = (shape, location = 0.01) => ({ kind: 'pareto', shape, location })

/** Runs a study, and checks that its answer can be kept and shown. */
function answered(kind, study, input) {
  const result = study(input)
  expect(JSON.parse(JSON.stringify(result))).toEqual(result)
  const shown = present({ kind, settings: input.settings, result })
  expect(JSON.stringify(shown)).not.toMatch(/NaN|undefined/)
  return { ...result, shown }
}
const surge = (settings, rest = {}) =>
  answered('surge', studySurge, { settings: surgeSettingsSchema.parse(settings), models: {}, ...rest })
const heavy = (settings, rest = {}) =>
  answered('heavy-tails', studyHeavyTails, { settings: heavyTailsSettingsSchema.parse(settings), ...rest })

describe('the surge study', () => {
  const triple = { kind: 'times', from: 10, duration: 50, factor: 3 }
  const base = { traffic: { kind: 'steady', rate: 5 }, meanService: 2, changes: [triple] }

  test('with ample workers, has the peak and the recovery of M/M/infinity', () => {
    const answer = surge({ ...base, workers: 200, returns: 0.5 })
    const excess = 40 * (1 - Math.exp(-50 / 4))
    expectClose(answer.peak.meanQueueLength, 20 + excess, 1e-7)
    expectClose(answer.timeToRecover, 4 * Math.log(excess / 2), 0.005)
    expect(answer).toMatchObject({ approximate: false, refused: 0, surge: { from: 10, until: 60 } })
  })

  test('settles to the usual traffic even when the surge starts at once', () => {
    expectClose(surge({ ...base, workers: 200, changes: [{ ...triple, from: 0 }] }).meanQueueLength[0], 10, 1e-7)
  })

  test('follows a long overload until it has drained, and its simulation agrees', () => {
    const answer = surge({ ...base, meanService: 0.125, changes: [{ ...triple, duration: 200 }], simulate: true })
    // 7 requests a second pile up, and 3 a second drain.
    expectClose([answer.peak.meanQueueLength, Math.max(...answer.simulation.meanQueueLength)], [1400, 1400], 0.01)
    expect(answer.timeToRecover).toBeGreaterThan(1400 / 3)
    expect(answer.timeToRecover).toBeLessThan(1.5 * (1400 / 3))
  })

  test('combines set rates, factors and added sources', () => {
    const changes = [
      triple,
      { kind: 'rate', from: 30, duration: 40, rate: 1 },
      { kind: 'on-off', from: 65, duration: null, peakRate: 8, meanOn: 1, meanOff: 3 },
      { kind: 'model', from: 80, duration: 5, modelId: 7 },
    ]
    const answer = surge({ ...base, workers: 40, backlog: 0, changes }, { models: { 7: { model: mmpp(1, 3, 1, 1) } } })
    expectClose(
      answer.offered.map(({ rate }) => rate),
      [5, 15, 3, 1, 3, 7, 9, 7],
      1e-12,
    )
    expect([answer.timeToRecover, answer.reasons.timeToRecover]).toEqual([null, 'The added traffic never ends.'])
  })

  test('lets traffic start from nothing', () => {
    const changes = [{ kind: 'rate', from: 1, duration: 2, rate: 4 }]
    const answer = surge({ traffic: { kind: 'steady', rate: 0 }, meanService: 1, workers: 50, changes })
    expectClose([answer.peak.meanQueueLength, answer.arrived], [4 * (1 - Math.exp(-2)), 8], 1e-7)
  })

  test.each([
    [{}, /exact chain/],
    [{ serviceScv: 2 }, /diffusion$/],
    [{ serviceScv: 0 }, /simulation/],
    [{ serviceScv: 30 }, /simulation/],
    [
      {
        serviceScv: 2,
        traffic: { kind: 'example', rescaled: true },
        changes: [{ kind: 'copy', from: 1, duration: 9 }],
      },
      /dispersion/,
    ],
  ])('picks its method for %o', (change, pattern) => {
    expect(surge({ ...base, workers: 12, backlog: 20, ...change }).solver).toMatch(pattern)
  })

  test("takes a trace's rates, and checks them against its arrivals", () => {
    const gaps = Float64Array.from([...drawGaps(moments(0.1, 3), 3000), ...drawGaps(moments(0.025, 3), 6000, 2)])
    const { arrival, steps } = rateProfile(gaps)
    expectClose(arrival.scv, 3, 0.15)
    expectClose(
      [mean(steps.slice(0, 70).map(({ factor }) => factor)), mean(steps.slice(-30).map(({ factor }) => factor))],
      [0.5, 2],
      0.1,
    )
    const workload = measuredWorkload(gaps, drawGaps(exponential(10), 9000))
    const answer = surge({ traffic: { kind: 'trace' }, workers: 3, backlog: 10, serviceScv: 1 }, { workload })
    expectClose([answer.arrived, answer.replay.arrived], [9000, 9000], 0.005)
    expectClose(answer.refused, answer.replay.refused, 0.2)
  })

  test.each([
    [{ workers: 10 }, /already overloads/],
    [{ meanService: undefined }, /give the mean service time/],
    [{ workers: 20, horizon: 5 }, /starts after/],
    [{ workers: 20, serviceScv: 2, method: 'exact' }, /exponential service/],
    [
      { traffic: { kind: 'steady', rate: 1e9 }, meanService: 5e-10, changes: [{ ...triple, duration: 1e6 }] },
      /too large/,
    ],
  ])('refuses %o', (change, pattern) => expect(() => surge({ ...base, ...change })).toThrow(pattern))
})

describe('the heavy-tail study', () => {
  test('measures a run that can be followed by hand', () => {
    // Arrivals at 1, 2, 3 and 10 leave at 6, 7, 8 and 11.
    const run = runFigures({ gaps: Float64Array.of(1, 1, 1, 7), service: Float64Array.of(5, 1, 1, 1) })
    expect(run).toMatchObject({ maxClients: 3, averageResponse: 4, p99Wait: 4 })
    const clientsAt = (time) => run.clients.counts[run.clients.times.findLastIndex((start) => start <= time)]
    expect([0.5, 1.5, 4, 6.5, 7.5, 9].map(clientsAt)).toEqual([0, 1, 3, 2, 1, 0])
  })

  test('has runs that agree with the long run, and calls the infinite mean infinite', () => {
    const { heavy: G, markovian: ME, waits, shown } = heavy({ source: heavyPresets.bursts.source, requests: 20_000 })
    expectClose(ME.averageResponse.median, ME.meanResponse, 0.08)
    expectClose(ME.waitTail, ME.steady.waitTail, 0, 0.02)
    expectClose(G.waitTail.slice(0, 4), G.steady.waitTail.slice(0, 4), 0, 0.04)
    expectClose(G.steady.waitTail, solve({ ...heavyPresets.bursts.source, at: { waits } }).waitTail, 1e-9)
    expect(G.meanResponse).toBeNull()
    expect(shown.tables[0].rows.find(([label]) => label === 'Mean response in the long run')[1]).toBe('infinite')
  })

  test("has the figures of the paper's first table within its range of runs", () => {
    const { heavy: G, markovian: ME } = heavy({
      source: { ...heavyPresets.servers.source, service: pareto(0.8, 0.05) },
    })
    const printed = [
      [G.maxClients, 4642],
      [G.averageResponse, 4053.43],
      [ME.maxClients, 278],
      [ME.averageResponse, 580.036],
    ]
    for (const [{ low, high }, value] of printed) expect(low < value && value < high, `${value}`).toBe(true)
    expect(G.reasons.meanResponse).toMatch(/infinite/)
  })

  test('recovers the laws that made a trace', () => {
    const source = {
      kind: 'n-burst',
      sources: 2,
      phases: 4,
      alpha: 1.5,
      theta: 0.5,
      meanOn: 8,
      meanOff: 30,
      peakRate: 5,
    }
    const workload = measuredWorkload(drawGaps(source, 60_000), drawGaps(pareto(1.6, 0.05), 60_000, 2))
    const answer = heavy({ source: { kind: 'trace' } }, { workload })
    expect(answer.service.kind).toBe('pareto')
    expectClose(answer.tailIndex, 1.6, 0.1)
    expectClose([answer.meanService, processRate(answer.arrival)], [mean(workload.service), workload.info.rate], 1e-9)
    expectClose(answer.arrival.peakRate, 5, 0.35)
    expect(answer.fit.bursts.miss).toBeLessThan(1.2)
    expect(answer.fit.service.miss).toBeLessThan(1.4)
    expectClose(
      answer.heavy.errorFactors.averageResponse,
      answer.reference.averageResponse.median / answer.heavy.averageResponse.median,
      1e-12,
    )
  })

  // Nearer an index of 1, the two tails differ by less than the noise of the sample's mean.
  test.each([pareto(1.6), pareto(1.8), boxmaCohen(1.6, 1), boxmaCohen(1.8, 1)])('tells which law made %o', (law) => {
    for (const seed of [1, 2, 3]) {
      const fit = fitHeavyService(drawGaps(law, 20_000, seed).sort(), tailIndexOf(law), 'auto', () => 1)
      expect(fit.law.kind).toBe(law.kind)
    }
  })

  test('takes a fitted model for the arrivals, and a tail index where the log has no sizes', () => {
    const model = { spec: 'MMPP(2)', model: mmpp(1, 9, 0.1, 0.3) }
    const workload = measuredWorkload(drawGaps(model.model, 3000), drawGaps(exponential(10), 3000), {
      law: exponential(10),
    })
    expect(() => heavy({ source: { kind: 'trace' } }, { workload })).toThrow(/give a tail index/)
    const answer = heavy({ source: { kind: 'trace', tailIndex: 1.5, load: 0.6 } }, { workload, model })
    expect(answer.heavy).toMatchObject({ name: 'MMPP(2)/G/1', steady: { solver: 'MAP/G/1, exact' } })
    expectClose(answer.load, 0.6, 1e-9)
  })

  test('says that an overloaded queue has no steady state', () => {
    const answer = heavy({ source: { ...heavyPresets.bursts.source, service: boxmaCohen(1.5, 3) }, requests: 1000 })
    expect([answer.heavy.steady, answer.markovian.meanResponse]).toEqual([null, null])
    expect(answer.shown.findings[0]).toMatch(/grows without end/)
  })
})

describe('the note on heavy tails', () => {
  const noteOn = (service, law = null) => heavyTailNote(measuredWorkload(service, service, { law }))

  test.each([pareto(0.9), pareto(1.5), boxmaCohen(1.3, 1)])('points to the page and the command for %o', (law) => {
    expect(noteOn(drawGaps(law, 20_000))).toMatch(/heavy-tailed.*"Heavy tails".*caudal heavy-tails/)
  })

  test('is silent on light tails, a few sizes, constants, short logs and drawn times', () => {
    const fewSizes = new Float64Array(5000).map((_, k) => (k % 60 ? 1 : 9))
    const samples = [exponential(1), moments(1, 10), pareto(3)].map((law) => drawGaps(law, 20_000))
    for (const service of [...samples, fewSizes, new Float64Array(500).fill(1), drawGaps(pareto(1.2), 40)])
      expect(noteOn(service)).toBeNull()
    expect(noteOn(drawGaps(pareto(1.2), 5000), pareto(1.2))).toBeNull()
  })
})
