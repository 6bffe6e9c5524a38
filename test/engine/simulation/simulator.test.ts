import { describe, expect, it } from 'vitest'
import { studentT } from '@main/engine/simulation/batch-means'
import { expectClose } from '../../support/expect'
import { erlangC, exponential, hyperexponential, mmpp, solve } from '../../support/queues'

const simulate = (scenario, requests = 500_000, seed = 1) =>
  solve({ ...scenario, method: 'simulation', simulation: { requests, seed } })

/** Within two half-widths, which is four standard errors, of an interval that is narrow enough to mean something. */
function expectCovers({ value, interval: [, high] }, truth, width = 0.12) {
  expect(Math.abs(value - truth), `${value} for ${truth}`).toBeLessThan(2 * (high - value))
  expect(high - value).toBeLessThan(width * truth)
}

/** Simpson's rule from 0 to `end`. */
function integral(f, end, steps = 400) {
  let total = f(0) + f(end)
  for (let i = 1; i < steps; i++) total += (i % 2 ? 4 : 2) * f((i * end) / steps)
  return (total * end) / (3 * steps)
}

describe('against the exact solvers', () => {
  const queue = { arrival: mmpp(0.5, 4, 0.5, 1.5), at: { queueLengths: [0, 3], responseTimes: [2, 1], waits: [0, 1] } }
  it.each([
    { service: hyperexponential(0.8, 4, 1) },
    { service: hyperexponential(0.8, 1, 0.3), servers: 3 },
    { service: hyperexponential(0.8, 1, 0.3), servers: 2, capacity: 7 },
  ])('$servers servers, capacity $capacity', (station) => {
    const exact = solve({ ...queue, ...station })
    const { simulation, ...result } = simulate({ ...queue, ...station })
    expectCovers(simulation.response.mean, exact.meanResponse)
    for (const name of ['p50', 'p95', 'p99', 'p999'])
      expectCovers(simulation.response[name], exact.responseQuantiles[name])
    for (const name of ['utilization', 'meanQueueLength', 'meanWait']) expectCovers(simulation[name], exact[name])
    if (station.capacity) expectCovers(simulation.lossProbability, exact.lossProbability)
    for (const name of ['queueTail', 'responseTail', 'waitTail']) expectClose(result[name], exact[name], 0.03)
    expect(result.warnings).toEqual([])
  })

  it('covers the mean, the variance and p99 of M/M/1 about 95 times in 100', () => {
    const runs = Array.from({ length: 100 }, (_, seed) =>
      simulate({ arrival: exponential(0.5), service: exponential(1) }, 40_000, seed),
    )
    for (const [name, truth] of Object.entries({ mean: 2, variance: 4, p99: 2 * Math.log(100) })) {
      const intervals = runs.map(({ simulation }) => simulation.response[name].interval)
      expect(intervals.filter(([low, high]) => low < truth && truth < high).length, name).toBeGreaterThanOrEqual(87)
    }
  })
})

describe('against the closed forms of M/G/1', () => {
  const rate = 0.7
  const queue = { arrival: exponential(rate), service: exponential(1) }
  // The load and the second moment of the requests no larger than x.
  const load = (x) => rate * (1 - Math.exp(-x) * (1 + x))
  const second = (x) => 2 - Math.exp(-x) * (x * x + 2 * x + 2)

  it('processor sharing depends on the mean alone', () => {
    const service = hyperexponential(0.9, 3, 1 / 7)
    expectCovers(simulate({ ...queue, service, discipline: 'ps' }).simulation.response.mean, 1 / (1 - rate))
    const three = simulate({ arrival: exponential(2), service, servers: 3, discipline: 'ps' })
    expectCovers(three.simulation.response.mean, 1 + erlangC(3, 2))
  })

  it('SRPT (Schrage and Miller)', () => {
    const ofSize = (x) =>
      (rate * (second(x) + x * x * Math.exp(-x))) / (2 * (1 - load(x)) ** 2) + integral((t) => 1 / (1 - load(t)), x)
    const truth = integral((x) => ofSize(x) * Math.exp(-x), 30)
    expectCovers(simulate({ ...queue, discipline: 'srpt' }).simulation.response.mean, truth, 0.02)
  })

  it('shortest job first (Phipps)', () => {
    const truth = 1 + integral((x) => (rate * Math.exp(-x)) / (1 - load(x)) ** 2, 30)
    expectCovers(simulate({ ...queue, discipline: 'srpt', preemptive: false }).simulation.response.mean, truth, 0.02)
  })

  it.each([true, false])('priority by size, pre-emptive %s', (preemptive) => {
    const edges = [0, 0.5, 2, 60]
    const { classes } = simulate({
      ...queue,
      discipline: 'priority',
      preemptive,
      classes: { boundaries: [0.5, 2] },
    }).simulation
    expect(classes).toHaveLength(3)
    classes.forEach(({ mean }, k) => {
      const [above, upTo] = [load(edges[k]), load(edges[k + 1])]
      const own = (upTo - above) / rate / (Math.exp(-edges[k]) - Math.exp(-edges[k + 1]))
      const wait = (rate * second(preemptive ? edges[k + 1] : 60)) / (2 * (1 - above) * (1 - upTo))
      expectCovers(mean, wait + (preemptive ? own / (1 - above) : own), 0.05)
    })
  })

  it('priority by random classes leaves the first an M/M/1 of its own', () => {
    const { classes } = simulate({ ...queue, discipline: 'priority', classes: { shares: [1, 3] } }).simulation
    expectCovers(classes[0].mean, 1 / (1 - rate / 4), 0.02)
  })
})

describe('honesty', () => {
  const plain = { arrival: exponential(0.5), service: exponential(1) }

  it('repeats itself for one seed and not for another', () => {
    expect(simulate(plain, 2000, 4)).toEqual(simulate(plain, 2000, 4))
    expect(simulate(plain, 2000, 5).meanResponse).not.toBe(simulate(plain, 2000, 4).meanResponse)
  })

  it('says when a run is too short to meet the slow bursts', () => {
    const { warnings } = simulate({ arrival: mmpp(200, 1500, 1e-4, 9e-4), service: exponential(660) }, 20_000)
    expect(warnings[0]).toMatch(/requests to settle/)
  })

  it('gives no number for an infinite mean', () => {
    const result = simulate({ ...plain, service: { kind: 'pareto', shape: 1.5, location: 0.3 } }, 5000)
    expect(result.meanResponse).toBeNull()
    expect(result.reasons.meanResponse).toMatch(/infinite/)
  })

  it('refuses priority without classes, overload and falling boundaries', () => {
    expect(() => simulate({ ...plain, discipline: 'priority' })).toThrow(/needs classes/)
    expect(() => simulate({ ...plain, arrival: exponential(2) })).toThrow(/unstable/)
    expect(() => simulate({ ...plain, classes: { boundaries: [2, 1] } })).toThrow(/must rise/)
  })

  it("has the tables' values of Student's t", () => {
    expectClose([4, 9, 19, 120].map(studentT), [2.776, 2.262, 2.093, 1.98], 0, 1e-3)
  })
})
