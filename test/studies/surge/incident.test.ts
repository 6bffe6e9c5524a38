import { describe, expect, test } from 'vitest'
import { playMainRuns } from '@main/engine/studies/surge/incident/main-runs'
import { setupOf } from '@main/engine/studies/surge/incident/setup'
import { calmOf, Trials } from '@main/engine/studies/surge/incident/trials'
import { demandSource } from '@main/engine/studies/surge/run-traffic'
import { baselineTraffic, surgeScenario } from '@main/engine/studies/surge/scenario'
import { studySurge } from '@main/engine/studies/surge/surge'
import { presentSurge } from '@shared/studies/surge/present'
import { surgeSettingsSchema } from '@shared/studies/surge/schema'
import { answered } from '../../support/answered'
import { expectClose } from '../../support/expect'
import { erlangC } from '../../support/queues'
import { measuredWorkload } from '../../support/workloads'
import { naiveRuns } from './naive-clients'

const steady = (rate) => ({ traffic: { kind: 'steady', rate } })

function study(given) {
  const settings = surgeSettingsSchema.parse(given)
  const result = answered('surge', studySurge, { settings, models: {} })
  return { ...result, shown: presentSurge({ settings, result }) }
}

/** The runs of the incident alone, without the searches for its remedies and its tipping point. */
function mainRuns(given, workload?) {
  const input = { settings: surgeSettingsSchema.parse(given), models: {}, workload }
  const baseline = baselineTraffic(input)
  const setup = setupOf(input, baseline, demandSource(input, surgeScenario(input, baseline, [])))
  return playMainRuns(setup, calmOf(setup), [], new Trials(setup), () => {})
}

describe('time-outs, against closed forms', () => {
  const queue = { ...steady(7), meanService: 0.1, horizon: 2000 }

  test('when abandoned work is done, the share that fails is the latency tail of M/M/1', () =>
    expectClose(mainRuns({ ...queue, timeout: 0.5 }).failureShare, Math.exp(-(10 - 7) * 0.5), 0.04))

  test('a surge at the start of a log with a cycle says that it misses the peak hour', () => {
    const changes = [{ kind: 'times', factor: 2, from: 5, duration: 5 }]
    const result = study({ ...queue, horizon: 20, changes, timeout: 5 })
    const workload = { service: { scaleKnown: true }, rate: 7, peakHourRate: 9.5, window: { start: 0, end: 86_400 } }
    const settings = surgeSettingsSchema.parse({ traffic: { kind: 'trace' }, changes, timeout: 5 })
    const { findings, warnings } = presentSurge({ settings, result: { ...result, workload } })
    expect(findings[0]).toContain('5 s into the window, which need not be its peak')
    expect(warnings[0]).toContain('The peak hour had 9.5 requests a second')
  })

  test('a server that keeps up while requests fail says both in its headline', () => {
    const { shown } = study({ ...queue, horizon: 100, timeout: 0.5 })
    expect(shown.findings[0]).toMatch(/2\d(\.\d)?% of the requests fail/)
  })

  test("when it is cancelled, the share is Barrer's, for a fixed limit on the latency", () => {
    const [load, tail] = [0.7, Math.exp(-(10 - 7) * 0.5)]
    const expected = ((1 - load) * tail) / (1 - load * tail)
    expectClose(mainRuns({ ...queue, timeout: 0.5, cancelAbandoned: true }).failureShare, expected, 0.04)
  })

  test("with no queue, the share is Erlang's loss, and a retry at once is rejected too", () =>
    expectClose(mainRuns({ ...queue, backlog: 0, retries: 2 }).failureShare, 0.7 / 1.7, 0.02))
})

describe('retries, against a second simulator', () => {
  const changes = [{ kind: 'times', from: 4, duration: 5, factor: 4 }]
  const spike = { ...steady(10), changes, workers: 2, meanService: 0.1, horizon: 30, timeout: 1, start: 'empty' }

  test.each([
    { retries: 3 },
    { retries: 3, retryBudget: 0.2 },
    { retries: 3, cancelAbandoned: true },
    { retries: 2, backoff: 2, jitter: true, backlog: 12 },
  ])('%j', (clients) => {
    const settings = { ...spike, ...clients }
    expectClose(mainRuns(settings).failureShare, naiveRuns(settings, 150).failureShare, 0, 0.025)
  })

  test('near the tipping point, the same share of the runs recover', () => {
    const settings = { ...spike, ...steady(8), changes: [{ ...changes[0], factor: 3 }], retries: 3 }
    const { inFlight } = naiveRuns({ ...settings, horizon: 40 }, 150)
    const expected = inFlight.filter((count) => count < 20).length / inFlight.length
    expect(Math.abs(expected - 0.5)).toBeLessThan(0.4)
    expectClose(mainRuns(settings).recoveryProbability, expected, 0, 0.12)
  })
})

describe('a retry storm', () => {
  const changes = [{ kind: 'times', from: 5, duration: 10, factor: 5 }]
  const storm = { ...steady(20), changes, workers: 4, meanService: 0.1, timeout: 1, retries: 2, horizon: 40 }
  const { recovers, incident, meanQueueLength, times, shown } = study(storm)

  test('grows by three attempts for each request, less the max throughput', () => {
    const from = times.findIndex((time) => time >= 25)
    expect([recovers, incident.recoveryProbability, incident.flows.succeeded.at(-1)]).toEqual([false, 0, 0])
    expectClose((meanQueueLength.at(-1) - meanQueueLength[from]) / (40 - times[from]), 3 * 20 - 40, 0.05)
    expectClose(incident.flows.attempts.at(-1), 3 * 20, 0.1)
  })

  test('after so large a spike, ends only if three times the everyday traffic is under the max throughput', () =>
    expectClose(incident.tippingPoint.rate, 40 / 3, 0.03))

  test('is ended by a queue limit, a budget or fewer retries, but not by a back-off', () => {
    const cures = incident.remedies.filter(({ recoveryProbability }) => recoveryProbability === 1)
    expect(cures.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['queue-limit', 'retry-budget', 'fewer-retries']),
    )
    expect(cures.map(({ failureShare }) => failureShare)).toEqual(cures.map((cure) => cure.failureShare).sort())
    expect(incident.remedies.at(-1)).toMatchObject({ kind: 'backoff', recoveryProbability: 0 })
  })

  test('leads with the verdict and the successful throughput, and calls its figures assumed', () => {
    expect(shown.findings[0]).toMatch(/^If .* with a time-out of 1 s and 2 retries, the server does not recover/)
    expect(shown.charts[0].title).toBe('Successful throughput')
    expect(shown.figures.map(({ basis }) => basis)).toEqual(['assumed', 'assumed', 'assumed'])
  })

  test('is not taken to end because the log has a lull just after the horizon', () => {
    const gaps = Float64Array.from({ length: 2100 }, (_, k) => (k >= 800 && k < 900 ? 0.1 : 0.05))
    const workload = measuredWorkload(gaps, new Float64Array(gaps.length).fill(0.1))
    expect(mainRuns({ ...storm, traffic: { kind: 'trace' } }, workload).recoveryProbability).toBe(0)
  })

  test('is told from a slow recovery even when the horizon ends before either', () => {
    expect(mainRuns({ ...storm, retries: 0, horizon: 8 }).recoveryProbability).toBe(1)
    expect(mainRuns({ ...storm, horizon: 8 }).recoveryProbability).toBe(0)
  })
})

describe('a backlog and a lost node', () => {
  const server = { ...steady(30), workers: 4, meanService: 0.05 }

  test('a backlog is done at the max throughput, and the queue drains at the spare throughput', () => {
    const { incident, timeToRecover, shown } = study({ ...server, startBacklog: 2000 })
    expectClose([incident.backlogDone.time, timeToRecover], [2000 / 80, 2000 / (80 - 30)], 0.02)
    expect(shown.findings[0]).toMatch(/^If 2,000 jobs are waiting at the start, the backlog is done after 25/)
  })

  test('a backlog loses no job with a node', () => {
    const lostNodes = { from: 5, duration: null }
    const { backlogDone } = mainRuns({ ...server, ...steady(0), nodeCount: 2, startBacklog: 2000, lostNodes })
    expectClose(backlogDone.time, 5 + (2000 - 5 * 160) / 80, 0.03)
  })

  test('a node that stays away leaves the latency of Erlang C on the others', () => {
    const nodes = { ...server, ...steady(120), nodeCount: 3, balancer: 'shared', horizon: 100 }
    const { latency, times, incident } = study({ ...nodes, lostNodes: { from: 10, duration: null } })
    const late = latency.mean.filter((_, i) => times[i] > 20)
    expectClose(late.reduce((a, b) => a + b) / late.length, 0.05 + erlangC(8, 6) / (160 - 120), 0.03)
    // A third of the 6 requests in service were on it.
    expectClose(incident.failures.lost, 2, 0.3)
  })

  test('while the only node is away, every request fails, unless its retries outlast that', () => {
    const outage = { ...server, horizon: 50, lostNodes: { from: 10, duration: 5 } }
    expectClose(mainRuns(outage).failureShare, 5 / 50, 0.03)
    expect(mainRuns({ ...outage, retries: 3, backoff: 1 }).failureShare).toBe(0)
  })
})

test.each([
  [{ retries: 2 }, /give a time-out/],
  [{ timeout: 1, backoff: 1 }, /give the number of retries/],
  [{ timeout: 1, retries: 1, jitter: true }, /give that wait/],
  [{ cancelAbandoned: true }, /give a time-out/],
  [{ timeout: 0.001 }, /would miss a time-out of 1 ms on an idle server/],
  [{ timeout: 1, method: 'exact' }, /can only be simulated/],
  [{ timeout: 1, threads: 8 }, /share its cores/],
  [{ lostNodes: { from: 1, duration: null } }, /leaves none to do the work/],
  [{ lostNodes: { from: 9, duration: 1 }, horizon: 5 }, /starts after/],
  [{ startBacklog: 100, backlog: 10 }, /does not fit under a queue limit of 10/],
  [{ timeout: 1, retries: 2, horizon: 1e9 }, /too many to simulate/],
])('refuses %j', (settings, pattern) =>
  expect(() => study({ ...steady(5), meanService: 0.1, ...settings })).toThrow(pattern),
)
