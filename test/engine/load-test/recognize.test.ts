import { describe, expect, it } from 'vitest'
import { recognizeLoadTest } from '@main/engine/load-test/recognize'
import { simulateClosed } from '@main/engine/simulation/closed'
import { Random } from '@main/engine/simulation/random'
import { arrivalTimes } from '@main/engine/simulation/requests'
import { gammaSampler } from '@main/engine/simulation/sampling'
import { simulate } from '@main/engine/simulation/simulate'
import { poolOf, singleNode } from '@shared/server'
import { expectClose } from '../../support/expect'

const draws = (count, mean, scv, seed) => new Float64Array(count).map(gammaSampler(mean, scv, new Random(seed)))
const pool = singleNode(poolOf(4))

function closedLog({ users, think = 0.5, scv = 1, workScv = 1, ramp = 0, seed = 1 }) {
  const starts = new Float64Array(users).map((_, user) => (user * (ramp || think)) / users)
  const traffic = { users, starts, work: draws(6000, 0.04, workScv, seed), think: draws(6000, think, scv, seed + 1000) }
  const { arrivals, latencies } = simulateClosed(pool, traffic)
  return { arrivals, durations: latencies, users: arrivals.map((time) => starts.filter((at) => at <= time).length) }
}

/** 20 users of a server with no limit. `pause` gives the think time after a request of a latency and an endpoint. */
function scriptedLog(pause, means = [0.1]) {
  const random = new Random(3)
  const rows = []
  for (let user = 0; user < 20; user++) {
    for (let step = 0, time = random.uniform(); time < 100; step++) {
      const endpoint = step % means.length
      const latency = means[endpoint] * random.exponential()
      rows.push([time, latency, user, endpoint, 20])
      time += latency + pause(latency, endpoint, random)
    }
  }
  rows.sort((a, b) => a[0] - b[0])
  const [arrivals, durations, userIds, endpoints, users] = rows[0].map((_, i) =>
    Float64Array.from(rows, (row) => row[i]),
  )
  return { arrivals, durations, userIds, endpoints, users }
}

function openLog(rate, arrivalScv, server = pool, workScv = 1) {
  const arrivals = arrivalTimes(draws(4000, 1 / rate, arrivalScv, 1))
  return { arrivals, durations: simulate(server, { arrivals, work: draws(4000, 0.04, workScv, 2) }).latencies }
}

describe('a closed test', () => {
  const cases = [2, 24, 54, 120].flatMap((users) =>
    [0, 0.33, 1].flatMap((scv) => [0.02, 2].map((workScv) => ({ users, scv, workScv }))),
  )
  it.each(cases)('of $users users, think SCV $scv, work SCV $workScv', (settings) => {
    const found = recognizeLoadTest(closedLog(settings))
    expect(found).toMatchObject({ kind: 'closed', users: settings.users, ramping: false, source: 'logged' })
    expectClose(found.thinkTime.mean.value, 0.5, 0.04)
    if (settings.users <= 24) expectClose(found.thinkTime.scv.value, settings.scv, 0.3, 0.02)
  })

  it('has a standard error that covers the think time', () => {
    const means = Array.from(
      { length: 30 },
      (_, seed) => recognizeLoadTest(closedLog({ users: 24, seed })).thinkTime.mean,
    )
    expect(
      means.filter(({ value, standardError }) => Math.abs(value - 0.5) < 2.3 * standardError).length,
    ).toBeGreaterThanOrEqual(26)
    for (const { standardError } of means) expect(standardError).toBeLessThan((2 * 0.5) / Math.sqrt(6000))
  })

  it('that ramps through the knee', () => {
    const found = recognizeLoadTest(closedLog({ users: 90, ramp: 70 }))
    expect(found).toMatchObject({ kind: 'closed', users: 90, ramping: true })
    expectClose(found.thinkTime.mean.value, 0.5, 0.04)
    expectClose(found.levels.at(-1).throughput, 100, 0.08)
  })

  it('whose steps differ in latency and in think time, from the numbers of its users', () => {
    const log = scriptedLog((_, endpoint) => [0, 0.4][endpoint], [0.4, 0.1])
    const found = recognizeLoadTest({ ...log, users: undefined })
    expect(found).toMatchObject({ kind: 'closed', users: 20 })
    expectClose([found.thinkTime.mean.value, found.thinkTime.scv.value], [0.2, 1], 0.02)
  })

  it('with no users column needs the users from the caller, unless they never pause', () => {
    const log = { ...closedLog({ users: 24 }), users: undefined }
    expect(recognizeLoadTest(log).kind).toBe('open')
    expectClose(recognizeLoadTest({ ...log, knownUsers: 24 }).thinkTime.mean.value, 0.5, 0.04)
    expect(recognizeLoadTest({ ...log, knownUsers: 1 }).reason).toMatch(/too low/)
    expect(() => recognizeLoadTest({ ...log, knownUsers: 0.5 })).toThrow(/whole number/)
    const busy = recognizeLoadTest({ ...closedLog({ users: 10, think: 0.0002 }), users: undefined })
    expect(busy).toMatchObject({ kind: 'closed', users: 10, source: 'concurrency' })
  })

  it('skips requests without a duration, and says when too few are left', () => {
    const log = closedLog({ users: 24 })
    log.users.fill(NaN, 0, 30)
    expect(recognizeLoadTest({ ...log, durations: log.durations.slice().fill(NaN, 0, 5) }).users).toBe(24)
    expect(recognizeLoadTest({ ...log, durations: log.durations.slice().fill(NaN, 40) }).kind).toBe('unclear')
    expect(recognizeLoadTest({ arrivals: new Float64Array(0), durations: [] }).kind).toBe('open')
  })
})

describe('is not closed:', () => {
  it('a test whose users keep to a pace, with or without their numbers', () => {
    const log = scriptedLog((latency) => Math.max(0, 0.5 - latency))
    expect(recognizeLoadTest(log).kind).toBe('paced')
    expect(recognizeLoadTest({ ...log, userIds: undefined }).kind).toBe('paced')
    const jittered = scriptedLog((latency, _, random) => Math.max(0, 0.3 + random.uniform() - latency))
    expect(recognizeLoadTest(jittered).kind).toBe('paced')
  })

  it('an arrival-rate executor, whether it logs the users that it holds or those that are busy', () => {
    const log = openLog(50, 0)
    expect(recognizeLoadTest({ ...log, users: log.arrivals.map(() => 50) }).kind).toBe('paced')
    const busyAt = (time) => log.arrivals.filter((at, k) => at <= time && time < at + log.durations[k]).length
    const bySecond = Array.from({ length: 81 }, (_, second) => busyAt(second + 0.01))
    expect(recognizeLoadTest({ ...log, users: log.arrivals.map((time) => bySecond[Math.floor(time)]) }).kind).toBe(
      'open',
    )
  })

  it('open traffic of any rate, evenness and server, on a fine or a coarse clock', () => {
    for (const server of [singleNode(poolOf(1)), pool, singleNode({ kind: 'unknown' })])
      for (const rate of [2, 24, 99, 2500])
        for (const [arrivalScv, workScv] of [
          [0, 0],
          [0, 0.001],
          [0, 1],
          [1, 0],
          [1, 1],
          [5, 3],
        ]) {
          const log = openLog(rate, arrivalScv, server, workScv)
          expect(recognizeLoadTest(log).kind).toBe('open')
          expect(recognizeLoadTest({ ...log, arrivals: log.arrivals.map(Math.floor), tick: 1 }).kind).toBe('open')
        }
  })
})
