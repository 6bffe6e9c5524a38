import { describe, expect, it } from 'vitest'
import { kronSum } from '@main/engine/linalg/matrix'
import { findRoot, minPassing } from '@main/engine/linalg/roots'
import { fromMap, toMap } from '@main/engine/models/convert'
import { arrivalRate, dispersionLimit } from '@main/engine/models/map'
import { highestTraffic, needOf } from '@main/engine/studies/capacity/answers'
import { withAddedTraffic } from '@main/engine/studies/capacity/growth'
import { planFor } from '@main/engine/studies/capacity/plan'
import { asPoisson } from '@main/engine/studies/capacity/problem'
import { replayCheck } from '@main/engine/studies/capacity/replay-check'
import { capacitySettingsSchema } from '@shared/studies/capacity/schema'
import { parseTarget } from '@shared/target'
import { expectClose } from '../../support/expect'
import { erlangB, erlangC, exponential, hyperexponential, mmpp, solve } from '../../support/queues'
import { drawnWorkload } from '../../support/workloads'

/** Two independent streams merged. */
const superposed = (a, b) => ({ D0: kronSum(a.D0, b.D0), D1: kronSum(a.D1, b.D1) })

function question(arrival, service, target, rest = {}) {
  const laws = { arrival, service }
  const settings = capacitySettingsSchema.parse({ target: parseTarget(target), ...rest })
  return { ...laws, plan: planFor({ distributions: laws, settings }).plan }
}

const bursty = mmpp(20, 150, 0.05, 0.2)
const uneven = hyperexponential(0.9, 300, 25)

describe('against closed forms', () => {
  const mm1 = (target, rest?) => question(exponential(30), exponential(100), target, rest)

  it('M/M/1: the response time is exponential with rate mu - lambda', () => {
    const spare = Math.log(100) / 0.2
    expectClose(highestTraffic(mm1('p99<200ms')), { rate: 100 - spare, traffic: (100 - spare) / 30 }, 1e-7)
    expectClose(highestTraffic(mm1('mean<50ms', { growth: 'added' })), { load: 0.8 }, 1e-7)
    expectClose(needOf({ ...mm1('p99<200ms', { traffic: 5 }), need: 'speed' }).speed, (150 + spare) / 100, 1e-7)
  })

  it('M/M/c: the fewest servers by Erlang C', () => {
    let servers = 301
    while (0.01 + erlangC(servers, 300) / (100 * servers - 30_000) > 0.01005) servers++
    expect(needOf({ ...mm1('mean<10.05ms', { traffic: 1000 }), need: 'servers' }).servers).toBe(servers)
  })

  it('M/G/c/c: the highest load and the fewest servers by Erlang B, whatever the service law', () => {
    const asked = question(exponential(1000), uneven, 'loss<1e-6', { room: 0, servers: 12 })
    expectClose(erlangB(12, 12 * highestTraffic(asked).load), 1e-6, 1e-6)
    const { servers } = needOf({ ...asked, need: 'servers' })
    expect([erlangB(servers - 1, 7) > 1e-6, erlangB(servers, 7) <= 1e-6]).toEqual([true, true])
  })

  it('M/M/1/K: the least room', () => {
    let capacity = 1
    while ((0.1 * 0.9 ** capacity) / (1 - 0.9 ** (capacity + 1)) > 1e-9) capacity++
    expect(needOf({ ...mm1('loss<1e-9', { load: 0.9 }), need: 'room' }).room).toBe(capacity - 1)
  })

  it('the Poisson claim is that of Pollaczek and Khinchine', () => {
    const [mean, second] = [0.9 / 300 + 0.1 / 25, 2 * (0.9 / 300 ** 2 + 0.1 / 25 ** 2)]
    const asked = question(bursty, uneven, 'mean<40ms')
    const rate = (0.04 - mean) / (second / 2 + (0.04 - mean) * mean)
    expectClose(highestTraffic(asPoisson(asked)).rate, rate, 1e-7)
    expect(highestTraffic(asked).rate).toBeLessThan(0.6 * rate)
  })
})

describe('an answer put back into the solver', () => {
  const measure = (target, { scenario }) => {
    const result = solve(JSON.parse(JSON.stringify(scenario)))
    return { p: result.responseQuantiles.p99, m: result.meanResponse, l: result.lossProbability }[target[0]]
  }

  it.each([
    ['p99<400ms', {}],
    ['mean<30ms', { growth: 'added' }],
    ['mean<30ms', { growth: 'added', addedTraffic: 'poisson', servers: 3, traffic: 5 }],
    ['p99<150ms', { servers: 4, traffic: 8 }],
    ['p99<150ms', { servers: 2, room: 40, speed: 0.8 }],
    ['p99<150ms', { room: 1e6 }],
    ['loss<1e-6', { servers: 2, room: 100, traffic: 3 }],
    ['p99<150ms', { servers: 30, traffic: 60, exactStates: 20 }],
  ])('meets %s exactly with %j', (target, rest) => {
    const asked = question(bursty, uneven, target, rest)
    const { limit } = asked.plan.target
    for (const answer of [highestTraffic(asked), needOf({ ...asked, need: 'speed' })]) {
      expect(measure(target, answer)).toBeLessThanOrEqual(limit)
      expectClose(measure(target, answer), limit, 1e-7)
    }
    const fewest = needOf({ ...asked, need: 'servers' })
    expect(measure(target, fewest)).toBeLessThanOrEqual(limit)
    const { servers, capacity } = fewest.scenario
    const fewer = { ...fewest.scenario, servers: servers - 1, capacity: capacity && capacity - 1 }
    if (servers > 1 && fewest.load * servers < servers - 1)
      expect(measure(target, { scenario: fewer })).toBeGreaterThan(limit)
  })
})

describe('a target that cannot be met', () => {
  it('names the service time, and leaves speed as the way out', () => {
    const asked = question(bursty, exponential(100), 'p99<40ms')
    expect(highestTraffic(asked).reason).toMatch(/service time alone has a p99 of 46.1 ms/)
    expect(needOf({ ...asked, need: 'servers' }).reason).toMatch(/service time alone/)
    expect(needOf({ ...asked, need: 'speed' }).meets).toBe(true)
  })

  it('says that no room helps an overload, and that unlimited room loses nothing', () => {
    const asked = question(bursty, uneven, 'loss<1e-3', { load: 1.25 })
    expect(needOf({ ...asked, need: 'room' }).reason).toMatch(/must reject 20% of the work/)
    expect(highestTraffic(asked).reason).toMatch(/no request is rejected/)
  })

  it('says when a small queue limit meets a latency target at full utilisation', () => {
    expect(highestTraffic(question(bursty, exponential(100), 'mean<1s', { room: 3 })).reason).toMatch(
      /even at 100% utilisation/,
    )
  })
})

describe('added traffic', () => {
  const today = toMap(bursty)
  const p99 = (arrivals) =>
    solve({ arrival: fromMap(arrivals), service: exponential(arrivalRate(arrivals) / 0.6) }).responseQuantiles.p99

  it('without bursts is the exact superposition with a Poisson stream', () => {
    const both = superposed(today, toMap(exponential(1.5 * 46)))
    expectClose(p99(withAddedTraffic(today, 2.5, 'poisson').arrivals), p99(both), 1e-9)
  })

  it("like today's has the rates of an MMPP spread by the root of the factor", () => {
    const { arrivals, exact } = withAddedTraffic(today, 4, 'alike')
    expectClose(
      fromMap(arrivals).D1,
      [
        [4 * 46 + 2 * (20 - 46), 0],
        [0, 4 * 46 + 2 * (150 - 46)],
      ],
      1e-9,
    )
    expect(exact).toBe(false)
  })

  it("like today's has the rate and dispersion of real copies, and errs on the safe side", () => {
    const general = toMap({
      kind: 'map',
      D0: [
        [-30, 1],
        [2, -200],
      ],
      D1: [
        [28.9, 0.1],
        [3, 195],
      ],
    })
    for (const one of [today, general]) {
      const copies = superposed(one, superposed(one, one))
      const { arrivals } = withAddedTraffic(one, 3, 'alike')
      expectClose(
        [arrivalRate(arrivals), dispersionLimit(arrivals)],
        [arrivalRate(copies), dispersionLimit(copies)],
        1e-9,
      )
      expect(p99(arrivals)).toBeGreaterThan(0.9 * p99(copies))
    }
  })

  it('allows more load than the same traffic running faster', () => {
    const [faster, alike, steady] = [{}, { growth: 'added' }, { growth: 'added', addedTraffic: 'poisson' }].map(
      (rest) => highestTraffic(question(bursty, uneven, 'p99<200ms', { servers: 8, ...rest })).load,
    )
    expect(alike).toBeGreaterThan(1.3 * faster)
    expect(steady).toBeGreaterThan(alike)
  })
})

describe('the check against replay', () => {
  const workload = drawnWorkload(exponential(30), exponential(100), 200_000)
  const check = (target, rest?) =>
    replayCheck({ replay: { workload, seed: 1 }, ...question(exponential(30), exponential(100), target, rest) })

  it('finds the load of M/M/1 and of Erlang B', () => {
    expectClose(check('mean<25ms').highestLoad, 0.6, 0.02)
    expectClose(erlangB(5, 5 * check('loss<5%', { servers: 5, room: 0 }).highestLoad), 0.05, 0.05)
  })

  it('does not pretend to see a rare loss', () => {
    expect(check('loss<1e-6', { room: 10 })).toMatchObject({
      highestLoad: null,
      reason: expect.stringMatching(/too few/),
    })
  })
})

describe('the searches', () => {
  it('give the foot of a jump, and cope with infinite values', () => {
    const { at } = findRoot((x) => (x < 3.3 ? -Infinity : Infinity), 0, [-10, 10], 1e-6)
    expect(at).toBeLessThan(3.3)
    expectClose(at, 3.3, 1e-8)
  })

  it('find the least whole number, or none', () => {
    expect([1, 2, 77, 100, 101].map((least) => minPassing((n) => n >= least, 1, 100))).toEqual([1, 2, 77, 100, null])
  })
})

it.each([
  ['p99 < 200 ms', { metric: 'quantile', level: 0.99, limit: 0.2 }],
  ['p999=1s', { metric: 'quantile', level: 0.999, limit: 1 }],
  ['P99.99 under 2min', { metric: 'quantile', level: 0.9999, limit: 120 }],
  ['median:0.5', { metric: 'quantile', level: 0.5, limit: 0.5 }],
  ['loss<=0.1%', { metric: 'loss', limit: 0.001 }],
  ['p99', null],
  ['mean>1s', null],
])('reads the target %s', (text, target) => expect(parseTarget(text)).toEqual(target))

it('refuses a limit in the wrong unit', () => expect(() => parseTarget('loss=5ms')).toThrow(/5ms/))
