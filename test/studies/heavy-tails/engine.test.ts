import { describe, expect, test } from 'vitest'
import { fitHeavyService } from '@main/engine/fitting/heavy/service-fit'
import { processRate } from '@main/engine/models/convert'
import { mean } from '@main/engine/statistics/moments'
import { studyHeavyTails } from '@main/engine/studies/heavy-tails/heavy-tails'
import { heavyTailNote } from '@main/engine/studies/heavy-tails/note'
import { runFigures } from '@main/engine/studies/heavy-tails/runs'
import { tailIndexOf } from '@shared/distributions'
import { heavyPresets, heavyTailsSettingsSchema } from '@shared/studies/heavy-tails/schema'
import { answered } from '../../support/answered'
import { expectClose } from '../../support/expect'
import { drawGaps } from '../../support/models'
import { exponential, mmpp, solve } from '../../support/queues'
import { boxmaCohen, moments } from '../../support/references'
import { measuredWorkload } from '../../support/workloads'

const pareto = (shape, location = 0.01) => ({ kind: 'pareto', shape, location })

const heavy = (settings, rest = {}) =>
  answered('heavy-tails', studyHeavyTails, { settings: heavyTailsSettingsSchema.parse(settings), ...rest })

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
    expect(shown.tables[0].rows.find(([label]) => label === 'Mean latency in the long run')[1]).toBe('infinite')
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
  test.each([pareto(1.6), pareto(1.8), boxmaCohen(1.6, 1), boxmaCohen(1.8, 1)])(
    'tells which distribution made %o',
    (law) => {
      for (const seed of [1, 2, 3]) {
        const fit = fitHeavyService(drawGaps(law, 20_000, seed).sort(), tailIndexOf(law), 'auto', () => 1)
        expect(fit.distribution.kind).toBe(law.kind)
      }
    },
  )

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
