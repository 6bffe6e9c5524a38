/** Capacity from generated logs, whose right answers are known. */
import { afterAll, describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { present } from '@shared/studies/present'
import { parseTarget } from '@shared/target'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { erlangC } from '../../support/queues'
import { testWorkbench } from '../../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll)

/** Poisson arrivals at `rateAt(time)`, served in order by a pool. Half are for /a, and half for /b. */
function poolRequests(count, rateAt, workers, meanWork) {
  const random = new Random(7, 1)
  const free = new Array(workers).fill(0)
  let now = 0
  return Array.from({ length: count }, () => {
    now += random.exponential() / rateAt(now)
    const worker = free.indexOf(Math.min(...free))
    const draw = random.exponential()
    const path = random.uniform() < 0.5 ? '/a' : '/b'
    free[worker] = Math.max(now, free[worker]) + (typeof meanWork === 'number' ? meanWork : meanWork(path)) * draw
    return { time: now, latency: free[worker] - now, path }
  })
}

function logOf(name, requests, timed = true) {
  const line = ({ time, latency, path }) => [
    (1.7e9 + time).toFixed(6),
    ...(timed ? [latency.toFixed(6), path] : [1000]),
  ]
  const text = [timed ? 'time,duration,path' : 'time,size', ...requests.map(line)].join('\n')
  return { files: [fileIn(folder, name, text)], ...(timed && { stamp: 'start', durationUnit: 's' }) }
}

async function study(kind, source, targets, settings = {}, service = { kind: 'auto' }) {
  const [target, ...otherTargets] = targets.map(parseTarget)
  const asked = { workload: { window: 'all', service }, target, otherTargets, ...settings }
  const item = await workbench.run({ kind, settings: asked, source, save: false })
  return { ...item.result, item, shown: present(item) }
}

const capacity = (...inputs) => study('capacity', ...inputs)
/** The plan alone, without the searches, which take most of the time. */
const whatIf = (...inputs) => study('what-if', ...inputs)

/** The mean latency of M/M/c. */
const meanOf = (rate, workers, work) => work + (erlangC(workers, rate * work) * work) / (workers - rate * work)

/** P(latency > t) of M/M/c. */
function tailOf(rate, workers, work, t) {
  const waiting = erlangC(workers, rate * work)
  const [served, drained] = [1 / work, workers / work - rate]
  const both = (drained * Math.exp(-served * t) - served * Math.exp(-drained * t)) / (drained - served)
  return (1 - waiting) * Math.exp(-served * t) + waiting * both
}

describe('with stated distributions', () => {
  const laws = { arrival: { kind: 'exponential', rate: 30 }, service: { kind: 'exponential', rate: 20 } }
  const plan = (targets, settings) => capacity(undefined, targets, { workload: undefined, laws, ...settings })

  it("gives M/M/c's wait and error budget exactly", async () => {
    const { planned, targetChecks } = await plan(['99% under 250ms', 'p95 wait=1s', 'wait=1s'], { servers: 3 })
    const waiting = erlangC(3, 1.5)
    expectClose(planned.values.slice(1), [Math.log(waiting / 0.05) / 30, waiting / 30], 1e-6)
    expectClose(targetChecks[0].planned.budgetSpent, tailOf(30, 3, 0.05, 0.25) / 0.01, 1e-6)
  })

  it('counts rejected requests against an SLO, and not against a percentile', async () => {
    // With no queue, Erlang B rejects 13.4%, and the rest never wait.
    const loss = 0.5625 / (1 + 1.5 + 1.125 + 0.5625)
    const { planned } = await plan(['p80=1s', '80% under 1s', '90% under 1s'], { servers: 3, room: 0 })
    expectClose(planned.values.slice(0, 2), [-Math.log(0.2) / 20, -Math.log(1 - 0.8 / (1 - loss)) / 20], 1e-4)
    expect([planned.values[2], planned.meets]).toEqual([null, false])
  })

  it('spreads traffic over nodes, and says what losing one does', async () => {
    // A random balancer makes each node an M/M/1 queue.
    const { planned, nodeLost, nodes, shown } = await plan(['mean=90ms'], {
      servers: 1,
      nodeCount: 4,
      balancer: 'random',
    })
    expectClose([planned.meanResponse, nodeLost.planned.meanResponse], [1 / (20 - 30 / 4), 1 / (20 - 30 / 3)], 0.04)
    expect([planned.meets, nodeLost.planned.meets, nodes.nodes]).toEqual([true, false, 4])
    expect(shown.findings.join()).toMatch(
      /With one of the 4 nodes lost.*misses the target.*5 nodes to have one to spare/,
    )
  })

  it('refuses a target for one endpoint', () =>
    expect(plan(['p99=1s for /a'], {})).rejects.toThrow(/needs a server that is learned/))
})

describe('on a learned pool of 3 workers', () => {
  const requests = poolRequests(20_000, () => 30, 3, 0.05)
  const log = logOf('pool.csv', requests)

  it("gives Erlang C's latency, headroom and workers, and says which target binds", async () => {
    const answer = await capacity(log, ['p99=5s', 'mean=65ms'], { traffic: 1.4 })
    expectClose(answer.planned.meanResponse, meanOf(42, 3, 0.05), 0.08)
    expectClose(meanOf(answer.highest.faster.rate, 3, 0.05), 0.065, 0.05)
    expect([meanOf(42, 3, 0.05) > 0.065, meanOf(42, 4, 0.05) < 0.065]).toEqual([true, true])
    expect([answer.planned.meets, answer.servers.servers, answer.nodes.nodes]).toEqual([false, 4, 2])
    expect(answer.shown.findings[0]).toMatch(/^At 1.4 times today's traffic .* misses mean latency under 65 ms/)
    expect(answer.shown.findings[1]).toMatch(/binds is mean latency under 65 ms/)
    expect(answer.shown.warnings.join()).toMatch(/may meet another limit/)
  })

  it('makes one endpoint faster by its template, and keeps only its number', async () => {
    const { planned, unchanged, item } = await capacity(log, ['mean=65ms'], { endpoint: { endpoint: '/b', speed: 2 } })
    expectClose([unchanged.planned.load, planned.load], [0.5, 0.375], 0.04)
    expect(JSON.stringify(item)).not.toContain('/b')
  })

  it('plans for a target on the wait', async () => {
    const { planned, targetChecks } = await whatIf(log, ['p95 wait=100ms', 'mean wait=1s'], { traffic: 1.2 })
    const waiting = erlangC(3, 36 * 0.05)
    expectClose(planned.values, [Math.log(waiting / 0.05) / (60 - 36), waiting / (60 - 36)], 0.15)
    expect(targetChecks.map(({ measured }) => measured)).toEqual([false, false])
  })

  it("counts an SLO's budget and bad minutes in the log, and predicts the budget at more traffic", async () => {
    const { targetChecks, shown } = await whatIf(log, ['99% under 250ms'], { traffic: 1.4 })
    const [{ today, planned, measured }] = targetChecks
    const minutes = Map.groupBy(requests, ({ time }) => Math.floor((time - requests[0].time) / 60))
    const shareOver = (some) => some.filter(({ latency }) => latency > 0.25).length / some.length
    expect([measured, today.minutes]).toEqual([true, minutes.size])
    expect(today.badMinutes).toBe([...minutes.values()].filter((some) => shareOver(some) > 0.01).length)
    expectClose(today.budgetSpent, shareOver(requests) / 0.01, 1e-9)
    expectClose(planned.budgetSpent, tailOf(42, 3, 0.05, 0.25) / 0.01, 0.2)
    expect(shown.figures.slice(0, 2).map(({ basis }) => basis)).toEqual(['measured', 'learned'])
    expect(shown.findings.join()).toMatch(/Against 99% under 250 ms, the log spends .* the plan spends/)
  })

  it("plans for one endpoint or class, and keeps only the endpoint's number", async () => {
    const uneven = poolRequests(
      12_000,
      () => 30,
      3,
      (path) => (path === '/a' ? 0.02 : 0.08),
    )
    const source = { ...logOf('uneven.csv', uneven), classes: [{ name: 'light', rule: { path: '/a' } }] }
    const { planned, targetChecks, item } = await whatIf(source, ['mean=1s for /b', 'mean=1s for light'], {
      traffic: 1.3,
    })
    const meanFor = (some, path) => {
      const own = some.filter((request) => request.path === path)
      return own.reduce((total, { latency }) => total + latency, 0) / own.length
    }
    const both = (some) => [meanFor(some, '/b'), meanFor(some, '/a')]
    expectClose(
      targetChecks.map(({ value }) => value),
      both(uneven),
      1e-4,
    )
    const busier = poolRequests(
      12_000,
      () => 39,
      3,
      (path) => (path === '/a' ? 0.02 : 0.08),
    )
    expectClose(planned.values, both(busier), 0.08)
    expect(JSON.stringify(item)).not.toContain('/b')
    await expect(capacity(source, ['p99=1s for class heavy'])).rejects.toThrow(/no such class; give one of light/)
  })

  it('solves a rejection rate that the log is too short to show', async () => {
    const { planned } = await whatIf(log, ['rejected=1e-6'], { room: 0, spec: 'Poisson' })
    // Erlang B for 3 workers and an offered work of 1.5.
    expectClose(planned.loss, 0.5625 / (1 + 1.5 + 1.125 + 0.5625), 0.06)
  })

  it('warns of a percentile that is rarer than the slowest logged request', async () => {
    const short = logOf(
      'short.csv',
      poolRequests(3000, () => 30, 3, 0.05),
    )
    const { shown } = await whatIf(short, ['p99.99=2s'], { spec: 'Poisson' })
    expect(shown.warnings.join()).toMatch(/too few to show a p99.99/)
  })

  it('promises no headroom and states no workers as fact from every tenth line', async () => {
    const sampled = poolRequests(8000, () => 30, 3, 0.05).filter((_, k) => k % 10 === 0)
    const { headroom, shown } = await capacity(logOf('tenth.csv', sampled), ['mean=1s'], { traffic: 3 })
    // The real server saturates at twice the traffic.
    expect(headroom.range).toEqual([1, null])
    expect(shown.findings.join()).not.toMatch(/up to at least|To meet/)
    expect(shown.findings.join()).toMatch(/If its only limit is a pool of workers/)
  })

  it('says first that the given workers could not have carried a log with one-second timestamps', async () => {
    const coarse = poolRequests(2000, () => 30, 3, 0.05).map((each) => ({ ...each, time: Math.floor(each.time) }))
    const { shown } = await whatIf(logOf('coarse.csv', coarse), ['mean=1s'], { servers: 1 })
    expect(shown.findings[0]).toMatch(/^The log had 1\.\d+ requests in flight on average, more than 1 worker/)
  })

  it('says that a stated service time leaves the durations and the given cores unused', async () => {
    const short = logOf(
      'stated.csv',
      poolRequests(500, () => 30, 3, 0.05),
    )
    const workload = { window: 'all', server: { kind: 'cores', size: 4 } }
    const { shown } = await capacity(short, ['mean=1s'], {
      workload,
      spec: 'Poisson',
      meanService: 0.01,
      serviceScv: 1,
    })
    expect(shown.warnings.join()).toMatch(/replaces the logged durations.*used only when the server is learned/)
  })

  it('has no users to change', () =>
    expect(capacity(log, ['p99=1s'], { users: 50 })).rejects.toThrow(/not a closed load test/))
})

describe('without durations', () => {
  const steady = logOf(
    'steady.csv',
    poolRequests(2000, () => 5, 1, 0.01),
    false,
  )
  const spec = 'Poisson'

  it('states no time or headroom from an invented service time', async () => {
    const { assumed, item, shown } = await capacity(steady, [], { spec })
    expect(assumed.serviceTime).toBe(true)
    expect(shown.findings[0]).toMatch(/times the mean service time up to [\d.]+% utilisation/)
    expect(JSON.stringify([item.name, shown.findings, shown.tables, shown.charts])).not.toMatch(
      /\d ?[mµ]?s\b|times today|"seconds"/,
    )
  })

  it('says how many requests a queue limit rejects to keep latency down', async () => {
    const { planned, shown } = await capacity(steady, [], { spec, load: 0.9, room: 2 })
    expect(planned.loss).toBeGreaterThan(0.05)
    expect(shown.findings[0]).toMatch(/^At 90% utilisation .*; the share of requests rejected is 0\.\d+\.$/)
  })

  it('says in the headline that a typed mean keeps a guessed shape', async () => {
    const { shown } = await capacity(steady, ['mean=1s'], { spec, meanService: 0.1 })
    expect(shown.findings[0]).toMatch(/assuming that service times vary as the response sizes do/)
  })

  it("asks for Erlang C's workers with a stated exponential", async () => {
    const { plan, servers } = await capacity(steady, ['mean=115ms'], {
      spec,
      meanService: 0.1,
      serviceScv: 1,
      traffic: 10,
    })
    let workers = Math.ceil(plan.rate)
    while (meanOf(10 * plan.rate, workers, 0.1) > 0.115) workers++
    expect([servers.servers, workers]).toEqual([7, 7])
  })

  it('never recommends the workers that it says miss the target', async () => {
    const settings = { spec, meanService: 0.1, serviceScv: 1, traffic: 10, servers: 7 }
    const { item, planned, replay } = await capacity(steady, ['mean=115ms'], settings)
    const missed = { ...replay, planned: { ...planned, meets: false }, servers: { ...replay.servers, servers: 8 } }
    const { findings } = present({ ...item, result: { ...item.result, replay: missed } })
    expect(findings.join()).toMatch(/takes 8 workers.*close call: by the model, 7 workers would do/)
  })

  it('takes the floor of constant service times from the constant', async () => {
    const service = { kind: 'distribution', law: { kind: 'moments', mean: 0.1, scv: 0 } }
    const longer = logOf(
      'longer.csv',
      poolRequests(8000, () => 5, 1, 0.01),
      false,
    )
    const { floor, highest, replay, servers } = await capacity(longer, ['p99=120ms'], { spec }, service)
    expectClose(floor, 0.1, 1e-9)
    // In M/D/1, P(wait <= t) = (1 - rho) exp(lambda t) for t under one service time: 99% at t = 20 ms for rho = 0.01247.
    expectClose(highest.faster.load, 0.01247, 0.05)
    expectClose(replay.highestLoad, 0.01247, 0.4)
    expect(servers.meets).toBe(true)
  })

  it('recommends workers that carry the peak of a daily cycle', async () => {
    const cycle = logOf(
      'cycle.csv',
      poolRequests(12_000, (time) => 3 + 2.5 * Math.sin((Math.PI * time) / 2000), 1, 0.01),
      false,
    )
    const { servers, refuted, shown } = await capacity(cycle, ['p99=20s'], { spec }, { kind: 'exponential', mean: 1 })
    // The peak keeps 5.5 workers busy for many minutes; the mean, 3.
    expect([servers.servers, refuted.servers.servers]).toEqual([6, 4])
    expect(shown.findings.join()).toMatch(/takes 6 workers/)
  })
})
