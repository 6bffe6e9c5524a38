import { describe, expect, test } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { mean } from '@main/engine/statistics/moments'
import { rateProfile } from '@main/engine/studies/surge/rate-profile'
import { studySurge } from '@main/engine/studies/surge/surge'
import { scenarioSchema } from '@shared/scenario'
import { surgeFindings } from '@shared/studies/surge/findings'
import { surgeSettingsSchema } from '@shared/studies/surge/schema'
import { answered } from '../../support/answered'
import { expectClose } from '../../support/expect'
import { drawGaps } from '../../support/models'
import { erlangC, exponential, mmpp } from '../../support/queues'
import { moments } from '../../support/references'
import { measuredWorkload } from '../../support/workloads'

const surge = (settings, rest = {}) =>
  answered('surge', studySurge, { settings: surgeSettingsSchema.parse(settings), models: {}, ...rest })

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

describe('the headline of a surge', () => {
  const forever = { kind: 'times', from: 60, duration: null, factor: 3 }
  function told(changed) {
    const given = { traffic: { kind: 'steady', rate: 6 }, meanService: 0.5, workers: 8, changes: [forever], ...changed }
    const result = surge(given)
    return { ...result, text: surgeFindings({ settings: surgeSettingsSchema.parse(given), result }).join(' ') }
  }

  test('follows a lasting overload until the queue is full, and gives the share that is then rejected', () => {
    const { ending, lossProbability, text } = told({ backlog: 500 })
    expectClose(lossProbability.at(-1), 1 - 16 / 18, 1e-3)
    expect([ending, text]).toEqual(['level', expect.stringContaining('11.1% of the requests are rejected')])
  })

  test('follows lasting traffic below saturation until it has the latency of Erlang C', () => {
    const { ending, latency } = told({ changes: [{ ...forever, factor: 2.4 }] })
    expect(ending).toBe('level')
    expectClose([latency.mean[0], latency.mean.at(-1)], [0.5 + erlangC(8, 3) / 10, 0.5 + erlangC(8, 7.2) / 1.6], 0.002)
  })

  test.each([
    [{}, /grow without end, by 2 requests/],
    [{ backlog: 500, horizon: 84 }, /still growing at 84 s.*at least 11.1%/],
    [{ changes: [{ ...forever, duration: 300 }], horizon: 120 }, /still growing at 2 min/],
  ])('gives no peak for %o', (changed, pattern) => {
    const { peak, text } = told(changed)
    expect([peak.meanQueueLength, peak.time]).toEqual([null, null])
    expect(text).toMatch(pattern)
    expect(text).not.toMatch(/peaks at/)
  })

  test('does not call a nearly full queue still growing', () => {
    // 2 requests a second pile up from 60 s on, so a fluid would have 480 of the 508 by then.
    const { peak, text } = told({ backlog: 500, horizon: 300 })
    expectClose(peak.meanQueueLength, 480, 0.05)
    expect(text).toMatch(/fills to its limit: by 5 min the server holds \d+ requests of at most 508/)
    expect(text).not.toMatch(/still growing/)
  })

  test('names the change that the peak comes from', () => {
    const changes = [
      { ...forever, duration: 10, factor: 1.1 },
      { ...forever, from: 120, duration: 60 },
    ]
    expect(told({ changes }).text).toMatch(/^Of the 2 changes, the worst is when traffic triples for 60 s from 2 min/)
  })
})

test.each([0, 1])('the diffusion gives no latency below the service time at low utilisation (SCV %i)', (scv) => {
  const queue = { arrival: exponential(0.01), service: moments(1, scv), servers: 4, method: 'diffusion' }
  // Hardly a request waits at four workers that are 0.25% busy.
  expectClose(solveScenario(scenarioSchema.parse(queue)).meanResponse, 1, 1e-6)
})
