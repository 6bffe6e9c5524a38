import { Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { momentStationOf } from '@main/engine/queues/station'
import { Budget } from '@main/engine/queues/surge/budget'
import { solveTimeline } from '@main/engine/queues/surge/solve-timeline'
import { timelineOf } from '@main/engine/queues/surge/timeline'
import { TransientSolver } from '@main/engine/queues/surge/transient-solver'
import { scenarioSchema } from '@shared/scenario'
import { expectClose } from '../../support/expect'
import { moments } from '../../support/references'
import { exponential, hyperexponential, mmpp, solve } from '../../support/queues'

/** A MAP whose arrivals may change its phase. */
const jumpy = {
  kind: 'map',
  D0: [
    [-3.2, 0.2],
    [0.1, -0.9],
  ],
  D1: [
    [2.5, 0.5],
    [0.3, 0.5],
  ],
}

/** exp(A t) by a short Taylor series and 30 squarings. */
function exponentialOf(A, t) {
  const small = A.clone().mul(t / 2 ** 30)
  let rest = small.clone().add(small.mmul(small).div(2))
  for (let k = 0; k < 30; k++) rest = rest.mmul(rest).add(rest.clone().mul(2))
  return rest.add(Matrix.eye(A.rows))
}

/** The whole generator of MAP/M/m/N, with the arrivals at `speed`. */
function generatorOf({ D0, D1 }, speed, departureRate, servers, capacity) {
  const n = D0.length
  const A = new Matrix((capacity + 1) * n, (capacity + 1) * n)
  const add = (from, to, rate) => A.set(from, to, A.get(from, to) + rate)
  for (let level = 0; level <= capacity; level++) {
    for (let i = 0, at = level * n; i < n; i++, at++) {
      for (let j = 0; j < n; j++) {
        add(at, level * n + j, speed * D0[i][j])
        add(at, Math.min(capacity, level + 1) * n + j, speed * D1[i][j])
      }
      add(at, at, -Math.min(level, servers) * departureRate)
      if (level > 0) add(at, at - n, Math.min(level, servers) * departureRate)
    }
  }
  return A
}

const surge = {
  arrival: jumpy,
  service: exponential(1.1),
  servers: 3,
  capacity: 14,
  feedback: 0.15,
  schedule: [
    { from: 4, factor: 3 },
    { from: 11, factor: 0 },
    { from: 13, rate: 1 },
  ],
  sources: [{ arrival: mmpp(0, 2, 0.5, 1), from: 2, until: 9 }],
  at: { times: [1, 3, 6, 10, 12, 20], queueLengths: [2, 13] },
}

/** Five standard errors, and a little for a mean that hardly varies. */
function expectWithinNoise(simulated, expected) {
  simulated.meanQueueLength.forEach((mean, i) =>
    expectClose(mean, expected.meanQueueLength[i], 0, 5 * simulated.standardError[i] + 1e-3),
  )
}

describe('the exact chain over time', () => {
  test.each([
    ['quick phases', jumpy, 1],
    ['rates eight orders apart', mmpp(0.5, 4e3, 1e-4, 1e4), 500],
  ])('agrees with the matrix exponential, for %s', (_, arrival, unit) => {
    const speeds = [1, 2.5, 0, 0.7]
    let p = Matrix.rowVector(Array.from({ length: 26 }, (_, state) => (state === 11 ? 1 : 0)))
    const expected = speeds.map((speed) => {
      p = p.mmul(exponentialOf(generatorOf(arrival, speed, 0.8, 3, 12), 2 * unit))
      return p.getRow(0).reduce((mean, mass, state) => mean + mass * Math.floor(state / 2), 0)
    })
    const { transient } = solve({
      ...{ arrival, service: exponential(1), servers: 3, capacity: 12, feedback: 0.2 },
      initial: { queueLength: 5, phase: 1 },
      schedule: speeds.map((factor, k) => ({ from: 2 * k * unit, factor })),
      at: { times: speeds.map((_, k) => 2 * (k + 1) * unit) },
    })
    expectClose(transient.meanQueueLength, expected, 0, 1e-7)
  })

  test('with more workers than are ever busy, has the Poisson distribution of M/M/infinity, at times in any order', () => {
    const times = [4, 0, 0.5, 4]
    const { transient } = solve({ arrival: exponential(30), service: exponential(0.5), servers: 400, at: { times } })
    const means = times.map((t) => 60 * (1 - Math.exp(-0.5 * t)))
    expectClose(transient, { meanQueueLength: means, emptyProbability: means.map((mean) => Math.exp(-mean)) }, 0, 1e-8)
  })

  test('solves an overload with no queue limit, and counts what a full station rejects', () => {
    const queue = {
      arrival: exponential(30),
      service: exponential(10),
      initial: { queueLength: 200 },
      at: { times: [100] },
    }
    expectClose(solve(queue).transient, { meanQueueLength: [2200], arrived: [3000], refused: [0] }, 1e-7)
    // The worker never idles, so what neither left nor stayed was rejected.
    const { meanQueueLength, refused } = solve({ ...queue, capacity: 300 }).transient
    expectClose([meanQueueLength[0], refused[0]], [299.5, 200 + 3000 - 1000 - 299.5], 1e-7)
  })

  test('stays where it is from a settled start', () => {
    const queue = { arrival: jumpy, service: exponential(1), servers: 3, feedback: 0.2 }
    const steady = solve(queue).meanQueueLength
    expectClose(
      solve({ ...queue, initial: { settled: true }, at: { times: [0, 50] } }).transient.meanQueueLength,
      [steady, steady],
      1e-8,
    )
  })
})

describe('the diffusion over time', () => {
  test.each([
    { arrivalModel: 'exact', grid: 1 },
    { arrivalModel: 'per-phase', grid: 8 },
    { arrivalModel: 'idc', grid: 8 },
    { arrivalModel: 'averaged', grid: 4 },
  ])('conserves mass through every switch: $arrivalModel', (options) => {
    const scenario = scenarioSchema.parse(surge)
    const pmfs = []
    const solver = new TransientSolver(
      momentStationOf(scenario),
      options,
      new Budget({ planned: 1e12, max: 1e12 }, ''),
      14,
    )
    solveTimeline(solver, timelineOf(scenario), [1e-3, ...surge.at.times, 1e6], false, ({ pmf }) => pmfs.push([...pmf]))
    expect(pmfs).toHaveLength(8)
    for (const pmf of pmfs) {
      expectClose(
        pmf.reduce((a, b) => a + b),
        1,
        1e-10,
      )
      expect(Math.min(...pmf)).toBeGreaterThan(-1e-7)
    }
  })

  test.each([
    [0.6, 2.5, 0.3, 0, 12],
    [1.4, 0.5, 3, 0.3, 40],
    [0.2, 1, 1, 0.5, 2],
  ])("settles to Gelenbe's closed form for one server: rate %f", (rate, ca, cb, feedback, capacity) => {
    const departureRate = 1 - feedback
    const [load, z] = [
      rate / departureRate,
      (2 * (rate - departureRate)) / (rate * ca + departureRate * (feedback + departureRate * cb)),
    ]
    const E = Math.exp(z * (capacity - 1))
    const empty = 1 / (1 + load * E + (load * (1 - E)) / (1 - load))
    const queue = { arrival: moments(1 / rate, ca), service: moments(1, cb), capacity, feedback, method: 'diffusion' }
    const { transient, ...steady } = solve({ ...queue, at: { times: [1e4], queueLengths: [0] } })
    expectClose([steady.queuePmf[0], steady.lossProbability], [empty, load * empty * E], 1e-10)
    expectClose([transient.emptyProbability[0], transient.fullProbability[0]], [empty, load * empty * E], 0, 0.003)
    expectClose(transient.meanQueueLength[0], steady.meanQueueLength, 0, 0.03)
  })

  test('has an error of second order in the grid', () => {
    const queue = { arrival: moments(0.3, 2), service: moments(1, 0.5), servers: 4, capacity: 20, method: 'diffusion' }
    const [coarse, fine] = [4, 16].map((grid) => {
      const { transient, meanQueueLength } = solve({ ...queue, diffusion: { grid }, at: { times: [1e4] } })
      return transient.meanQueueLength[0] - meanQueueLength
    })
    expectClose(coarse / fine, 16, 0.1)
  })

  test('phase by phase, follows the exact chain through a surge', () => {
    const [exact, diffused] = ['exact', 'diffusion'].map((method) => solve({ ...surge, method }))
    expect([exact.approximate, diffused.approximate]).toEqual([false, true])
    expectClose(diffused.transient.meanQueueLength, exact.transient.meanQueueLength, 0, 0.1)
    expectClose(diffused.transient.arrived, exact.transient.arrived, 1e-5)
  })

  test.each([
    [{ arrival: exponential(0.3), service: moments(1, 4), capacity: 30 }, /low utilisation/],
    [{ arrival: exponential(2.4), servers: 10, capacity: 20 }, /rarer than 1 in 10,000/],
    [
      { arrival: mmpp(2.8, 8.4, 0.02, 0.02), servers: 10, capacity: 100, diffusion: { modulation: 'averaged' } },
      /long bursts/,
    ],
    [{ arrival: exponential(5), servers: 10, diffusion: { busyServers: 'ceiling' } }, /half a request/],
  ])('warns where it is known to be poor %#', (queue, pattern) => {
    expect(solve({ service: exponential(1), method: 'diffusion', ...queue }).warnings.join()).toMatch(pattern)
  })
})

describe('the simulation over time', () => {
  const simulation = { requests: 600_000 }

  test.each([{ queueLength: 6, phase: 1 }, { settled: true }])('agrees with the exact chain from %o', (initial) => {
    const exact = solve({ ...surge, initial }).transient
    const simulated = solve({ ...surge, initial, method: 'simulation', simulation }).transient
    expectWithinNoise(simulated, exact)
    expectClose(simulated.queueTail, exact.queueTail, 0, 0.03)
    expectClose(
      [simulated.arrived.at(-1), simulated.refused.at(-1)],
      [exact.arrived.at(-1), exact.refused.at(-1)],
      0.03,
    )
  })

  test('starts an N-Burst source with every source off, or at a random time', () => {
    const arrival = { kind: 'n-burst', sources: 3, phases: 2, alpha: 1.4, meanOn: 2, meanOff: 5, peakRate: 2 }
    const queue = {
      arrival,
      service: exponential(3),
      capacity: 20,
      sources: [{ arrival, from: 3 }],
      at: { times: [1, 4, 9] },
    }
    expectWithinNoise(solve({ ...queue, method: 'simulation', simulation }).transient, solve(queue).transient)
  })

  test('has the mean of M/G/infinity, even for service without a mean', () => {
    const times = [0.5, 4, 25]
    const queue = {
      arrival: exponential(2),
      service: { kind: 'pareto', shape: 0.5, location: 1 },
      servers: 200,
      at: { times },
    }
    const meanQueueLength = times.map((t) => 2 * (t < 1 ? t : 2 * Math.sqrt(t) - 1))
    expectWithinNoise(solve({ ...queue, method: 'simulation', simulation }).transient, { meanQueueLength })
  })
})

test("feedback in the steady state has Takács's mean for M/G/1", () => {
  const [rate, feedback, service] = [0.3, 0.4, hyperexponential(0.8, 2, 0.4)]
  const [first, second] = [0.8 / 2 + 0.2 / 0.4, 2 * (0.8 / 4 + 0.2 / 0.16)]
  const q = 1 - feedback
  const result = solve({ arrival: exponential(rate), service, feedback })
  expectClose(result.meanResponse, (rate * second + 2 * first * (1 - rate * first)) / (2 * (q - rate * first)), 1e-9)
  expect(result.responseQuantiles).toBeNull()
})
