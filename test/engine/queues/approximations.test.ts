import { describe, expect, it } from 'vitest'
import { toMap } from '@main/engine/models/convert'
import { dispersionLimit } from '@main/engine/models/map'
import { arrivalVariability } from '@main/engine/queues/heavy-traffic'
import { expectClose } from '../../support/expect'
import { exponential, hyperexponential, mmpp, solve } from '../../support/queues'

const method = 'heavy-traffic'

describe('heavy traffic at one server', () => {
  it('is the Pollaczek-Khinchine formula for Poisson arrivals', () => {
    const result = solve({ arrival: exponential(3), service: { kind: 'moments', mean: 0.2, scv: 4 }, method })
    expectClose(result, { meanWait: (3 * 0.2 ** 2 * 5) / (2 * 0.4), utilization: 0.6 }, 1e-12)
    expect(result.approximate).toBe(true)
  })

  it('meets the exact answer as the load nears 1', () => {
    const queue = { arrival: mmpp(0.5, 2.498, 0.1, 0.3), service: hyperexponential(0.9, 3, 1 / 7) }
    const { meanResponse, responseQuantiles } = solve(queue)
    expectClose(solve({ ...queue, method }), { meanResponse, responseQuantiles }, 0.003)
  })

  it("has N-Burst's variability without its matrices", () => {
    const distribution = {
      kind: 'n-burst',
      sources: 2,
      phases: 4,
      alpha: 1.4,
      theta: 0.5,
      meanOn: 2,
      meanOff: 7,
      peakRate: 5,
    }
    expectClose(arrivalVariability(distribution), dispersionLimit(toMap(distribution)), 1e-9)
  })
})

describe('many servers', () => {
  it.each([
    ['two-phase service', 1.3, 4, 0.03],
    ['servers pooled', 0.34, 4, 0.05],
  ])('%s is near the exact answer', (name, scv, servers, tolerance) => {
    const coxian = {
      kind: 'ph',
      alpha: [1, 0, 0],
      S: [
        [-2, 1, 0],
        [0, -1, 0.2],
        [0, 0, -0.3],
      ],
    }
    const service = scv > 1 ? coxian : { kind: 'moments', mean: 1.3, scv }
    const queue = { arrival: mmpp(1, 6, 0.1, 0.3), service, servers }
    const [exact, near] = [solve(queue), solve({ ...queue, method })]
    expect(near.solver).toContain(name)
    expectClose(near, { meanResponse: exact.meanResponse }, tolerance)
    expectClose(near.responseQuantiles.p99, exact.responseQuantiles.p99, 2 * tolerance)
  })
})

it('pooling into more servers comes closer to the exact loss, from above', () => {
  const queue = { arrival: mmpp(1, 6, 0.1, 0.3), service: hyperexponential(0.9, 3, 1 / 7), servers: 8, capacity: 18 }
  const losses = [2, 8, 14, 18].map((states) => solve({ ...queue, method, approximation: { states } }).lossProbability)
  expect(losses).toEqual(losses.toSorted((a, b) => b - a))
  expect(losses[0]).toBeGreaterThan(2 * losses[2])
  expectClose(losses[3], solve(queue).lossProbability, 1e-9)
})
