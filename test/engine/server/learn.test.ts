import { learnServer } from '@main/engine/server/learn'
import type { ServerLog } from '@main/engine/server/log'
import { Predictor } from '@main/engine/server/predict'
import { Refusal } from '@shared/refusal'
import { describe, expect, it } from 'vitest'
import {
  covers,
  maxRateOf,
  plainDesign,
  randomDesign,
  simulatedServer,
  type Design,
} from '../../support/simulated-servers'

const logOf = (design: Partial<Design>, seed = 1) => simulatedServer({ ...plainDesign, ...design }, seed).log
const caveatsOf = (learned) => learned.caveats.map(({ kind }) => kind)
const errorOf = (value, truth) => Math.abs(value / truth - 1)
const lock: Partial<Design> = { kind: 'stage', position: 'last', size: 1, outsideRatio: 3, outside: 'by-endpoint' }

/** JSON turns NaN and Infinity into null, so only finite plain data comes back equal. */
const expectPlain = (data) => expect(JSON.parse(JSON.stringify(data))).toEqual(data)

it('supposes no pool too small for the traffic when most durations are missing', () => {
  const log = logOf({ size: 64, utilization: 0.2 })
  const learned = learnServer({ ...log, durations: Array.from(log.durations, (time, k) => (k % 20 ? NaN : time)) })
  expect(learned.bound.plausibleWorkers[0]).toBeGreaterThanOrEqual(0.9 * 64 * 0.2)
})

describe('a limit that the log shows', () => {
  it.each<[string, Partial<Design>, object]>([
    ['a pool', {}, { limit: { kind: 'pool', workers: 4 }, nodes: 1 }],
    ['a pool behind a slow network', { outsideRatio: 0.5 }, { limit: { kind: 'pool', workers: 4 } }],
    ['a pool with long queues', { size: 3, utilization: 0.85 }, { limit: { kind: 'pool', workers: 3 } }],
    ['a large pool', { size: 48, utilization: 0.65, requests: 8000 }, { limit: { kind: 'pool', workers: 48 } }],
    ['a pool whose log has failures and websockets', { logging: 'dirty' }, { limit: { kind: 'pool', workers: 4 } }],
    ...(['round-robin', 'random', 'least-connections'] as const).map((balancer): [string, Partial<Design>, object] => [
      `pools behind ${balancer}`,
      { size: 2, nodes: 3, balancer, utilization: 0.5 },
      { limit: { kind: 'pool', workers: 2 }, nodes: 3, balancer },
    ]),
    ['two cores', { kind: 'cores', size: 2, outsideRatio: 0.1 }, { limit: { kind: 'cores', cores: 2 } }],
    ['a lock', lock, { limit: { kind: 'stage', servers: 1, position: 'last' } }],
    ['an event loop', { ...lock, position: 'loop' }, { limit: { kind: 'stage', position: 'loop' } }],
    ['a lock that three nodes share', { ...lock, nodes: 3, sharedStage: true }, { limit: { kind: 'stage' }, nodes: 1 }],
  ])('finds %s', (_, design, server) => {
    // A pool's work is recovered exactly. That of cores or a stage is an estimate, so it is judged over three logs.
    const errors = (design.kind ? [1, 2, 3] : [1]).map((seed) => {
      const learned = learnServer(logOf(design, seed))
      expect(learned.server).toMatchObject(server)
      expect(learned.replay.agrees).toBe(true)
      expectPlain(learned)
      return errorOf(learned.maxRate, maxRateOf({ ...plainDesign, ...design }))
    })
    expect(errors.toSorted((a, b) => a - b)[errors.length >> 1]).toBeLessThan(0.05)
  })

  it('shows latency rising once the workers are all taken, in the log and in the model', () => {
    const { evidence } = learnServer(logOf({}))
    for (const key of ['measured', 'modelled']) {
      const at = (inFlight) => evidence.find(({ from }) => from === inFlight)![key]
      expect(errorOf(at(3), at(0))).toBeLessThan(0.1)
      expect(at(6)).toBeGreaterThan(1.4 * at(0))
    }
  })

  it('is not misled by static files that the proxy serves', () => {
    const log = logOf({ requests: 3000 })
    const twice = (values, other) =>
      Float64Array.from({ length: 6000 }, (_, k) => (k % 2 ? (other ?? values[k >> 1]) : values[k >> 1]))
    const learned = learnServer({
      arrivals: twice(log.arrivals, null),
      durations: twice(log.durations, 0),
      endpoints: twice(log.endpoints, 3),
      timestampResolution: 0.001,
      durationResolution: 0.001,
    })
    expect(learned.server.limit).toMatchObject({ kind: 'pool', workers: 4 })
    expect(errorOf(learned.utilization, plainDesign.utilization)).toBeLessThan(0.05)
    expect(learned.caveats).toContainEqual({ kind: 'left-out', withoutDuration: 0, longLived: 0, bypassed: 3000 })
  })

  it('learns a long log from some of its periods, and describes all of it', () => {
    const { log, truthAt } = simulatedServer(
      { ...plainDesign, traffic: 'daily', utilization: 0.3, requests: 80_000 },
      1,
    )
    const learned = learnServer(log)
    expect(learned.server.limit).toMatchObject({ kind: 'pool', workers: 4 })
    expect(errorOf(learned.utilization, 0.3)).toBeLessThan(0.03)
    const predictor = new Predictor(learned, { log })
    expect(errorOf(predictor.estimate({ traffic: 1.5 }, 0.99), truthAt(1.5).p99)).toBeLessThan(0.1)
    // The mean utilisation would be 75%, but the peak is 1.7 times the mean.
    expect(predictor.predict({ traffic: 2.5 }).saturated).toBe(true)
  })
})

describe('a log that shows no limit', () => {
  it.each(['slow-period', 'wander', 'slow-at-peak', 'pauses'] as const)('names none for %s', (trouble) => {
    const learned = learnServer(logOf({ kind: 'none', trouble, traffic: 'daily' }))
    expect(learned).toMatchObject({ server: { limit: { kind: 'unknown' } }, maxRate: null, confidence: 'low' })
    expect(learned.bound!.rate).toBeGreaterThan(learned.measured.rate)
    if (trouble === 'slow-period') expect(learned.slowPeriods).toHaveLength(1)
    expectPlain(learned)
  })

  it('does not rule out the pool that was never full', () => {
    const { bound } = learnServer(logOf({ size: 32, utilization: 0.2 }))
    expect(bound!.plausibleWorkers[0]).toBeLessThanOrEqual(32)
    expect(bound!.minMaxRate).toBeLessThan(32 / plainDesign.meanWork)
  })

  it.each<[string, ServerLog]>([
    ['coarse-timestamps', logOf({ logging: 'seconds' })],
    ['short-log', logOf({ requests: 100 })],
    ['sampled-log', { ...logOf({ logging: 'sampled' }), sampled: true }],
    ['coarse-durations', logOf({ meanWork: 0.001 })],
  ])('says why with the caveat %s', (caveat, log) => {
    const learned = learnServer(log)
    expect(learned.server.limit.kind).toBe('unknown')
    expect(caveatsOf(learned)).toContain(caveat)
    expectPlain(learned)
  })

  it('takes identical requests at even intervals', () => {
    const arrivals = Float64Array.from({ length: 1000 }, (_, k) => k / 10)
    const log = { arrivals, durations: arrivals.map(() => 0.05) }
    const learned = learnServer(log)
    expect(learned.server.limit.kind).toBe('unknown')
    expectPlain(learned)
    expect(new Predictor(learned, { log }).estimate({ traffic: 1.5 }, 'mean')).toBeCloseTo(0.05, 9)
  })

  it.each([
    ['no durations', { arrivals: [0, 1, 2], durations: [] }],
    ['one timestamp', { arrivals: new Array(50).fill(1), durations: new Array(50).fill(0.1) }],
    ['only zeros', { arrivals: [...new Array(50).keys()], durations: new Array(50).fill(0) }],
  ])('refuses a log with %s', (_, { arrivals, durations }) => {
    expect(() => learnServer({ arrivals: Float64Array.from(arrivals), durations })).toThrow(Refusal)
  })
})

describe('what the user knows', () => {
  it('is used without remark when the log agrees, or cannot tell', () => {
    for (const design of [{ size: 4 }, { size: 32, utilization: 0.2 }, { size: 4, logging: 'seconds' as const }]) {
      const learned = learnServer(logOf(design), { size: design.size })
      expect(learned.server.limit).toMatchObject({ kind: 'pool', workers: design.size })
      expect(errorOf(learned.maxRate, design.size / plainDesign.meanWork)).toBeLessThan(0.15)
      expect(caveatsOf(learned)).not.toContain('contradicts-known')
    }
  })

  it.each([
    [
      { kind: 'pool', size: 2 },
      { kind: 'pool', workers: 2 },
    ],
    [
      { kind: 'pool', size: 8 },
      { kind: 'pool', workers: 8 },
    ],
    [
      { kind: 'cores', size: 1 },
      { kind: 'cores', cores: 1 },
    ],
  ] as const)('is used, with a caveat, when the log contradicts %o', (known, limit) => {
    const learned = learnServer(logOf({}), known)
    expect(learned).toMatchObject({ server: { limit }, confidence: 'low' })
    expect(learned.caveats[0]).toMatchObject({ kind: 'contradicts-known', found: { limit: { workers: 4 } } })
    expectPlain(learned)
  })

  it('finds the workers of nodes that the log does not name', () => {
    const learned = learnServer({ ...logOf({ size: 2, nodes: 3 }), nodes: undefined }, { nodes: 3 })
    expect(learned.server).toMatchObject({ limit: { kind: 'pool', workers: 2 }, nodes: 3 })
  })
})

it('covers the truth on most of a few random servers, and invents no limit', () => {
  const missed = [...new Array(12).keys()].filter((k) => {
    const design = { ...randomDesign(9000 + k), requests: 3000 }
    const { log, truthAt } = simulatedServer(design, k)
    const learned = learnServer(log)
    if (design.kind === 'none') expect(learned.server.limit.kind).toBe('unknown')
    const { meanResponse, quantiles } = new Predictor(learned, { log }).predict({ traffic: 1.25 })
    return !covers(meanResponse, truthAt(1.25).mean) || !covers(quantiles[0], truthAt(1.25).p99)
  })
  expect(missed.length).toBeLessThanOrEqual(2)
})
