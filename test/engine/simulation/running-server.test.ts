import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { arrivalTimes, cancelled, emptyOutcome, rejected } from '@main/engine/simulation/requests'
import { RunningServer } from '@main/engine/simulation/running-server'
import { gammaSampler } from '@main/engine/simulation/sampling'
import { balancers, poolOf, serverSchema, singleNode } from '@shared/server'
import { naiveLatencies } from './naive'

const draws = (count, average, variability, stream) =>
  new Float64Array(count).map(gammaSampler(average, variability, new Random(7, stream)))

function played(server, traffic) {
  const outcome = emptyOutcome(traffic.work.length)
  const running = new RunningServer(server, traffic, outcome, 1)
  const sends = Array.from(traffic.arrivals, (at, send) => ({ at, send }))
  for (const { at, send, cancel, add, drain, lose } of [...sends, ...traffic.actions].sort((a, b) => a.at - b.at)) {
    while (running.nextEvent <= at) running.step()
    if (send !== undefined) running.send(send, at)
    if (cancel !== undefined) running.cancel(cancel, at)
    if (add !== undefined) expect(running.addNode(at)).toBe(add)
    if (drain !== undefined) running.drainNode(drain, at)
    if (lose !== undefined) running.loseNode(lose, at)
  }
  while (running.nextEvent < Infinity) running.step()
  expect([running.inFlight, running.busyWorkers]).toEqual([0, 0])
  return outcome.latencies
}

describe('cancelled requests and changing nodes, against a naive simulator', () => {
  const limits = [
    ...['fcfs', 'srpt', 'priority'].map((discipline) => ({ kind: 'pool', workers: 2, discipline, preemptive: true })),
    { kind: 'cores', cores: 2 },
    { kind: 'cores', cores: 2, threads: 3 },
    ...['first', 'last', 'loop'].map((position) => ({ kind: 'stage', servers: 2, position })),
    { kind: 'unknown' },
  ]
  const count = 200
  const random = new Random(5)
  const arrivals = arrivalTimes(draws(count, 1, 1, 1))
  const classes = new Uint8Array(count).map(() => random.below(3))
  const demands = { work: draws(count, 7, 2, 3).map((work) => work + 0.01), outside: draws(count, 2, 1, 2), classes }
  const cancels = Array.from(arrivals, (at, cancel) => ({ at: at + 25 * random.exponential(), cancel }))
  const changes = [
    { at: 30, add: 3 },
    { at: 60, lose: 1 },
    { at: 90, add: 1 },
    { at: 120, drain: 0 },
    { at: 150, drain: 3 },
  ]

  it.each(limits)('%j', (limit) => {
    for (const balancer of ['round-robin', 'least-connections', 'shared'])
      for (const queueLimit of [null, 3]) {
        const server = serverSchema.parse({ limit, nodes: 3, balancer, queueLimit })
        // Behind a shared queue, which requests a lost node held is drawn at random.
        const own = changes.map(({ at, lose, ...rest }) => ({
          at,
          [balancer === 'shared' ? 'drain' : 'lose']: lose,
          ...rest,
        }))
        const traffic = { ...demands, arrivals, actions: [...cancels, ...own].sort((a, b) => a.at - b.at) }
        const [actual, expected] = [played(server, traffic), naiveLatencies(server, traffic)]
        expect(expected.filter((latency) => latency === cancelled).length).toBeGreaterThan(20)
        expect(Math.max(...expected.map((value, k) => Math.abs(value - actual[k])))).toBeLessThan(1e-8)
      }
  })
})

describe('a lost node', () => {
  const started = (server, sent) => {
    const outcome = emptyOutcome(100)
    const running = new RunningServer(server, { work: new Float64Array(100).fill(1) }, outcome, 1)
    for (let k = 0; k < sent; k++) running.send(k, 0)
    return { running, outcome }
  }

  it.each(balancers.filter((name) => name !== 'shared'))('gets no more requests under %s', (balancer) => {
    const { running } = started({ limit: poolOf(2), nodes: 3, balancer, queueLimit: null }, 30)
    const held = running.connectionsOf(1)
    expect(running.loseNode(1, 0.5)).toHaveLength(held)
    for (let k = 30; k < 100; k++) running.send(k, 0.5)
    expect([running.connectionsOf(1), running.inFlight, [...running.openNodes]]).toEqual([0, 100 - held, [0, 2]])
  })

  it('takes only the requests of its own workers out of a shared queue', () => {
    const { running } = started({ limit: poolOf(4), nodes: 3, balancer: 'shared', queueLimit: null }, 28)
    expect(running.loseNode(0, 0.5).filter((request) => request < 12)).toHaveLength(4)
    let end = 0
    for (; running.nextEvent < Infinity; running.step()) end = running.nextEvent
    // 24 requests of 1 s are left for 8 workers.
    expect(end).toBe(3)
  })

  it('leaves every request rejected if it was the last, until one is added', () => {
    const { running, outcome } = started(singleNode(poolOf(1)), 3)
    expect(running.loseNode(0, 0.5)).toEqual([0, 1, 2])
    running.send(3, 1)
    running.addNode(2)
    running.send(4, 2)
    running.step()
    expect([...outcome.latencies.subarray(0, 5)]).toEqual([cancelled, cancelled, cancelled, rejected, 1])
  })
})
