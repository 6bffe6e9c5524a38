import { describe, expect, it } from 'vitest'
import { simulateClosed } from '@main/engine/simulation/closed'
import { singleWorkerLatencies } from '@main/engine/simulation/first-come'
import { Random } from '@main/engine/simulation/random'
import { arrivalTimes, emptyOutcome, rejected } from '@main/engine/simulation/requests'
import { gammaSampler } from '@main/engine/simulation/sampling'
import { simulate } from '@main/engine/simulation/simulate'
import { mean, scv } from '@main/engine/statistics/moments'
import { poolOf, serverSchema, singleNode } from '@shared/server'
import { finiteSource, meanValueAnalysis } from '../../support/closed-networks'
import { expectClose } from '../../support/expect'
import { erlangC } from '../../support/queues'
import { naiveLatencies } from './naive'

const draws = (count, average, variability, stream) =>
  new Float64Array(count).map(gammaSampler(average, variability, new Random(7, stream)))
const stage = (servers, position) => ({ kind: 'stage', servers, position })

const expectSame = (actual, expected) =>
  expect(Math.max(...expected.map((value, k) => Math.abs(value - actual[k])))).toBeLessThan(1e-8)

describe('every request against a naive simulator', () => {
  const orders = [['fcfs'], ['ps'], ['srpt'], ['srpt', false], ['priority'], ['priority', false]]
  const limits = [1, 3].flatMap((size) => [
    ...orders.map(([discipline, preemptive = true]) => ({ kind: 'pool', workers: size, discipline, preemptive })),
    { kind: 'cores', cores: size },
    ...['first', 'last', 'loop'].map((position) => stage(size, position)),
  ])
  const layouts = [
    {},
    { queueLimit: 0 },
    { queueLimit: 3 },
    { nodes: 2, queueLimit: 4 },
    { nodes: 3, balancer: 'round-robin', nodeSpeeds: [1, 2, 0.7] },
    { nodes: 3, balancer: 'least-connections', nodeSizes: [1, 2, 4], nodeSpeeds: [2, 1, 1], queueLimit: 2 },
  ]
  const count = 200
  const random = new Random(5)
  const classes = new Uint8Array(count).map(() => random.below(3))
  const arrivals = arrivalTimes(draws(count, 1, 1, 1))
  const outside = draws(count, 2, 1, 2)

  it.each([...limits, { kind: 'unknown' }])('%j', (limit) => {
    for (const layout of layouts) {
      if (limit.kind === 'unknown' && layout.nodeSizes) continue
      const server = serverSchema.parse({ ...singleNode(limit), ...layout })
      const size = server.nodes * (limit.workers ?? limit.cores ?? limit.servers ?? 1)
      const demands = { work: draws(count, 0.9 * size, 2, 3).map((work) => work + 0.01), outside, classes }
      const open = { ...demands, arrivals }
      expectSame(simulate(server, open).latencies, naiveLatencies(server, open))
      const closed = { ...demands, users: 4 * size, starts: draws(4 * size, 3, 1, 4), think: draws(count, 1, 1, 5) }
      expectSame(simulateClosed(server, closed).latencies, naiveLatencies(server, closed))
    }
  })

  it('replays logged nodes in place of the balancer, into buffers that were used before', () => {
    const server = { ...singleNode(stage(1, 'last')), nodes: 3, balancer: 'least-connections' }
    const requests = { arrivals, outside, classes, work: draws(count, 2, 1, 3), nodes: classes }
    const into = emptyOutcome(count)
    simulate(singleNode({ kind: 'cores', cores: 1 }), requests, { into })
    simulate(server, requests, { into })
    const expected = naiveLatencies(server, requests)
    expectClose([...into.latencies], expected, 0, 1e-8)
    expectClose(
      [...into.waits],
      expected.map((latency, k) => latency - requests.work[k] - outside[k]),
      0,
      1e-8,
    )
  })

  it("gives the same by Lindley's recursion", () => {
    const [gaps, work, latencies] = [draws(count, 1, 1, 1), draws(count, 1.7, 2, 3), new Float64Array(count)]
    singleWorkerLatencies(gaps, 2, work, latencies)
    const requests = { arrivals: arrivalTimes(gaps, 2), work, outside: new Float64Array(count), classes }
    expectClose([...latencies], naiveLatencies(singleNode(poolOf(1)), requests), 0, 1e-8)
  })
})

describe('against closed forms', () => {
  const count = 400_000
  const gaps = draws(count, 1, 1, 1)
  const works = { constant: draws(count, 1, 0, 2), exponential: draws(count, 1, 1, 2), variable: draws(count, 1, 3, 2) }
  const outside = draws(count, 2, 1, 3)
  const latencies = (server, rate, work, more = {}) =>
    simulate(server, { arrivals: arrivalTimes(gaps, 1 / rate), work, ...more }).latencies
  const meanLatency = (...given) => mean(latencies(...given))
  const cluster = (nodes, balancer) => ({ ...singleNode(poolOf(1)), nodes, balancer })

  it.each([0.2, 1, 3])('draws gamma times with an SCV of %s', (wanted) => {
    const values = draws(100_000, 2, wanted, 9)
    expectClose([mean(values), scv(values)], [2, wanted], 0.03)
  })

  it('M/M/c, as one pool or as nodes behind a shared queue', () => {
    for (const server of [singleNode(poolOf(4)), cluster(4, 'shared')])
      expectClose(meanLatency(server, 3, works.exponential), 1 + erlangC(4, 3), 0.03)
  })

  it('M/G/1 (Pollaczek and Khinchine)', () => {
    expectClose(meanLatency(singleNode(poolOf(1)), 0.5, works.constant), 1.5, 0.01)
    expectClose(meanLatency(singleNode(poolOf(1)), 0.5, works.variable), 3, 0.03)
  })

  it('shared cores depend on the mean work alone', () => {
    for (const work of [works.constant, works.variable]) {
      expectClose(meanLatency(singleNode({ kind: 'cores', cores: 1 }), 0.5, work), 2, 0.03)
      expectClose(meanLatency(singleNode({ kind: 'cores', cores: 3 }), 2, work), 1 + erlangC(3, 2), 0.03)
    }
  })

  it('Erlang B, whatever the distribution of work', () => {
    const all = latencies(singleNode(poolOf(3), 0), 2, works.variable)
    expectClose(all.filter((latency) => latency === rejected).length / count, 8 / 6 / (1 + 2 + 2 + 8 / 6), 0.02)
  })

  it.each(['first', 'last'])('a stage that comes %s is M/M/c in tandem with a delay', (position) => {
    const expected = 2 + 1 + erlangC(3, 2)
    expectClose(meanLatency(singleNode(stage(3, position)), 2, works.exponential, { outside }), expected, 0.01)
  })

  it('an event loop makes a request that was away for long wait twice as much', () => {
    const away = outside.map((time) => 100 + time)
    expectClose(meanLatency(singleNode(stage(1, 'loop')), 0.5, works.exponential, { outside: away }) - 103, 2, 0.03)
  })

  it('a random balancer makes each node M/M/1', () => {
    expectClose(meanLatency(cluster(4, 'random'), 2, works.exponential), 2, 0.02)
  })

  it('round robin over two nodes makes each E2/M/1', () => {
    // The root of s = (1 / (2 - s))^2 in (0, 1).
    const root = (3 - Math.sqrt(5)) / 2
    expectClose(meanLatency(cluster(2, 'round-robin'), 1, works.exponential), 1 / (1 - root), 0.02)
  })

  it('two choices among many nodes approach the mean-field limit', () => {
    const expected = [1, 2, 3, 4, 5, 6].reduce((sum, i) => sum + 0.7 ** (2 ** i - 2), 0)
    expectClose(meanLatency(cluster(200, 'two-choices'), 140, works.exponential), expected, 0.02)
  })

  it('least connections lies between a shared queue and two choices', () => {
    const [least, two] = ['least-connections', 'two-choices'].map((balancer) =>
      meanLatency(cluster(4, balancer), 3, works.exponential),
    )
    expect(least).toBeGreaterThan(1 + erlangC(4, 3))
    expect(least).toBeLessThan(two)
    expect(two).toBeLessThan(4)
  })

  it.each([
    ['a pool', singleNode(poolOf(3)), works.exponential, finiteSource(8, 3, 1, 2)],
    ['shared cores', singleNode({ kind: 'cores', cores: 3 }), works.variable, finiteSource(8, 3, 1, 2)],
    ['random nodes', cluster(3, 'random'), works.exponential, meanValueAnalysis(8, 3, 1, 2)],
  ])('closed users at %s', (_, server, work, exact) => {
    const run = simulateClosed(server, { users: 8, work, think: outside })
    expectClose({ throughput: count / run.arrivals[count - 1], meanLatency: mean(run.latencies) }, exact, 0.015)
  })
})

it('refuses sizes that do not match the nodes, and speeds behind a shared queue', () => {
  const server = { ...singleNode(poolOf(2)), nodes: 2 }
  expect(() => serverSchema.parse({ ...server, nodeSizes: [1] })).toThrow(/for each node/)
  expect(() => serverSchema.parse({ ...server, nodeSpeeds: [1, 2] })).toThrow(/same speed/)
})
