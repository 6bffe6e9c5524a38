import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { scenarioExamples } from '@shared/studies/solve/examples'
import { expectClose } from '../../support/expect'

const solve = (scenario) => solveScenario(fullScenarioSchema.parse(scenario))
const poisson = (rate) => ({ kind: 'exponential', rate })
const references = JSON.parse(readFileSync(new URL('../../fixtures/reference/classes.json', import.meta.url), 'utf8'))

it.each(references)('gives the reference values for $name', ({ scenario, expected }) =>
  expectClose(solve(scenario), expected, 1e-8),
)

describe('with Poisson arrivals', () => {
  const rates = [2, 3, 1]
  const services = [
    { mean: 0.05, scv: 0.5 },
    { mean: 0.1, scv: 1 },
    { mean: 0.3, scv: 4 },
  ]
  const three = {
    arrival: poisson(6),
    classes: { shares: rates },
    service: { kind: 'by-class', classes: services.map((each) => ({ kind: 'moments', ...each })) },
  }
  const upTo = (count, term) => services.slice(0, count).reduce((total, each, k) => total + rates[k] * term(each), 0)
  const load = (count) => upTo(count, ({ mean }) => mean)
  const residual = (count) => upTo(count, ({ mean, scv }) => (mean ** 2 * (1 + scv)) / 2)
  const means = (changes) => solve({ ...three, ...changes }).classes.map(({ meanResponse }) => meanResponse)

  it('gives the formula of Pollaczek and Khintchine to every class', () =>
    expectClose(
      means({}),
      services.map(({ mean }) => mean + residual(3) / (1 - load(3))),
      1e-10,
    ))

  it("gives Cobham's waits without pre-emption", () => {
    const expected = services.map(({ mean }, k) => mean + residual(3) / (1 - load(k)) / (1 - load(k + 1)))
    expectClose(means({ discipline: 'priority', preemptive: false }), expected, 1e-10)
  })

  it('gives the means of pre-emptive resume, and the top class a queue of its own', () => {
    const expected = services.map(({ mean }, k) => (mean + residual(k + 1) / (1 - load(k + 1))) / (1 - load(k)))
    const at = { responseTimes: [0.1, 0.4] }
    const { classes } = solve({ ...three, discipline: 'priority', at })
    expectClose(
      classes.map(({ meanResponse }) => meanResponse),
      expected,
      1e-10,
    )
    const alone = solve({ arrival: poisson(2), service: three.service.classes[0], at })
    expectClose(classes[0].responseTail, alone.responseTail, 1e-9)
  })

  it('gives a class whose higher one never comes the tail of M/M/1', () => {
    const scenario = {
      arrival: poisson(6),
      service: poisson(10),
      classes: { shares: [1e-12, 1] },
      discipline: 'priority',
    }
    for (const preemptive of [true, false]) {
      const [, low] = solve({ ...scenario, preemptive, at: { responseTimes: [0.5] } }).classes
      expectClose([low.responseTail[0], low.responseQuantiles.p99], [Math.exp(-2), Math.log(100) / 4], 1e-6)
    }
  })

  it('gives the mean of M[X]/M/1', () => {
    // Batches of 1 or 3 have a mean of 2 and a second moment of 5.
    const { meanQueueLength } = solve({ arrival: poisson(3), batchSizes: [1, 0, 1], service: poisson(10) })
    expectClose(meanQueueLength, (0.6 / 0.4) * ((2 + 5) / (2 * 2)), 1e-10)
  })
})

describe('against the simulator', () => {
  const { priority, marked, correlated, batches } = Object.fromEntries(
    Object.entries(scenarioExamples).map(([name, { scenario }]) => [name, scenario]),
  )
  it.each([
    ['priorities', priority],
    ['marked arrivals', marked],
    ['marked arrivals, pre-empted', { ...marked, discipline: 'priority' }],
    ['marked batches by priority', { ...marked, discipline: 'priority', preemptive: false, batchSizes: [4, 1] }],
    ['correlated service in batches', { ...correlated, batchSizes: [4, 1] }],
    ['batches', batches],
  ])('agrees on %s', (_, scenario) => {
    const exact = solve(scenario)
    const { simulation } = solve({
      ...scenario,
      method: 'simulation',
      simulation: { requests: scenario.batchSizes && scenario.discipline ? 1_500_000 : 600_000 },
    })
    const pairs = [
      [exact, simulation.response],
      ...(exact.classes ?? []).map((each, k) => [each, simulation.classes[k]]),
    ]
    for (const [{ meanResponse, responseQuantiles }, simulated] of pairs)
      for (const [value, { value: estimate, interval }] of [
        [meanResponse, simulated.mean],
        [responseQuantiles.p50, simulated.p50],
        [responseQuantiles.p99, simulated.p99],
      ]) {
        // Twice the half-width of a 95% interval, which must itself be narrow enough to tell.
        expect(Math.abs(value - estimate)).toBeLessThan(interval[1] - interval[0])
        expect(interval[1] / interval[0]).toBeLessThan(1.25)
      }
  })
})

it.each([
  [{ classes: { boundaries: [0.1] }, discipline: 'priority' }, /set "method" to "simulation"/],
  [{ batchSizes: [1, 1], servers: 2 }, /set "method" to "simulation"/],
  [{ batchSizes: [0, 0, 0, 1] }, /unstable/],
  [
    { service: { kind: 'by-class', classes: [poisson(9), poisson(9)] } },
    /2 distributions and the arrivals have one class/,
  ],
  [{ arrival: { kind: 'mmap', D0: [[-1]], D: [[[1]], [[0]]] } }, /No request of class 2/],
  [{ arrival: { kind: 'mmap', D0: [[-1]], D: [[[1]], [[1]]] } }, /not a generator/],
])('refuses %j', (changes, reason) =>
  expect(() => solve({ arrival: poisson(3), service: poisson(10), ...changes })).toThrow(reason),
)
