import { describe, expect, it } from 'vitest'
import { loadTestCurve } from '@main/engine/load-test/curve'
import { LoadTestPredictor } from '@main/engine/load-test/predict'
import { poolOf, singleNode } from '@shared/server'
import { finiteSource } from '../../support/closed-networks'
import { expectClose } from '../../support/expect'
import { erlangC } from '../../support/queues'

/** Evenly spaced quantiles of the exponential distribution with mean 40 ms. */
const work = new Float64Array(20_000).map((_, k) => -0.04 * Math.log((k + 0.5) / 20_000))
const model = { server: singleNode(poolOf(4)), work, thinkTime: 0.5 }
const predictor = new LoadTestPredictor(model)
const exact = (users) => finiteSource(users, 4, 0.04, 0.5)

describe('a closed load test of a pool', () => {
  it('follows the finite-source queue along the whole curve', () => {
    const curve = loadTestCurve(model, [24, 150])
    expect(curve.map(({ users }) => users)).toEqual(expect.arrayContaining([1, 24, 54, 108, 150]))
    for (const { users, throughput, meanLatency } of curve) {
      expectClose(throughput, exact(users).throughput, 0.005)
      expectClose(meanLatency, exact(users).meanLatency, 0.03)
    }
  })

  it('gives one user the quantiles of the work, and has its knee where the bounds meet', () => {
    const { quantiles, utilization } = new LoadTestPredictor(model, { levels: [0.99, 0.5] }).at(1)
    const { maxThroughput, kneeUsers } = predictor
    expectClose(quantiles, [0.04 * Math.log(100), 0.04 * Math.log(2)], 0.005)
    expectClose(
      { maxThroughput, kneeUsers, utilization },
      { maxThroughput: 100, kneeUsers: 54, utilization: 0.01 / 0.54 },
      0.001,
    )
  })

  it('does not count time outside the pool against its throughput', () => {
    const slower = new LoadTestPredictor({ ...model, outside: work.map(() => 0.1) })
    expectClose(
      { ...slower.at(20_000), kneeUsers: slower.kneeUsers },
      { throughput: 100, meanLatency: 199.5, kneeUsers: 64 },
      0.01,
    )
  })

  it('is exact enough to tell 60 users from 61', () => {
    const limit = (exact(60).meanLatency + exact(61).meanLatency) / 2
    expect(predictor.at(60).meanLatency).toBeLessThanOrEqual(limit)
    expect(predictor.at(61).meanLatency).toBeGreaterThan(limit)
  })

  it('gives open traffic of the same rate the latency of M/M/4, and none at saturation', () => {
    const { throughput } = exact(40)
    const expected = 0.04 + erlangC(4, 0.04 * throughput) / (100 - throughput)
    expectClose(predictor.open(predictor.at(40).throughput), { throughput, meanLatency: expected }, 0.03)
    expect(predictor.open(predictor.at(96).throughput)).toBeNull()
  })

  it("rejects by Engset's formula when there is no queue", () => {
    // An arriving user sees the other 3: weights 1, 3a and 3a^2 for 0, 1 and 2 busy workers.
    const a = 0.04 / 0.1
    const { rejectedShare } = new LoadTestPredictor({ server: singleNode(poolOf(2), 0), work, thinkTime: 0.1 }).at(4)
    expectClose(rejectedShare, (3 * a * a) / (1 + 3 * a + 3 * a * a), 0.03)
  })

  it('names no knee and no utilisation when the limit is unknown', () => {
    const unlimited = new LoadTestPredictor({ ...model, server: singleNode({ kind: 'unknown' }) })
    expect(unlimited.kneeUsers).toBeNull()
    expect(unlimited.at(540).utilization).toBeNull()
  })

  it('refuses what it cannot simulate', () => {
    for (const users of [0, 2.5, 1e6, NaN]) expect(() => predictor.at(users)).toThrow(/whole number/)
    expect(() => new LoadTestPredictor({ ...model, work: new Float64Array(0) }).at(1)).toThrow(/no measurable time/)
    expect(() => new LoadTestPredictor({ ...model, thinkTime: -1 }).at(1)).toThrow(/think time/)
  })
})
