import { describe, expect, it } from 'vitest'
import {
  loadTestCurve,
  loadTestRange,
  maxUsersMeeting,
  predictLoadTest,
  predictOpenTraffic,
} from '@main/engine/load-test/answers'
import { poolOf, singleNode } from '@shared/server'
import { finiteSource } from '../../support/closed-networks'
import { expectClose } from '../../support/expect'
import { erlangC } from '../../support/queues'

/** Evenly spaced quantiles of the exponential distribution with mean 40 ms. */
const work = new Float64Array(20_000).map((_, k) => -0.04 * Math.log((k + 0.5) / 20_000))
const model = { server: singleNode(poolOf(4)), work, thinkTime: 0.5 }
const exact = (users, meanWork = 0.04) => finiteSource(users, 4, meanWork, 0.5)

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
    const { quantiles, ...rest } = predictLoadTest(model, 1, { levels: [0.99, 0.5] })
    expectClose(quantiles, [0.04 * Math.log(100), 0.04 * Math.log(2)], 0.005)
    expectClose(rest, { maxThroughput: 100, kneeUsers: 54, utilization: 0.01 / 0.54 }, 0.001)
  })

  it('does not count time outside the pool against its throughput', () => {
    const outside = work.map(() => 0.1)
    expectClose(
      predictLoadTest({ ...model, outside }, 20_000),
      { throughput: 100, meanLatency: 199.5, kneeUsers: 64 },
      0.01,
    )
  })

  it('finds the most users that meet a target', () => {
    const limit = (exact(60).meanLatency + exact(61).meanLatency) / 2
    expect(maxUsersMeeting(model, { metric: 'mean', limit })).toBe(60)
    expect(maxUsersMeeting(model, { metric: 'quantile', level: 0.99, limit: 0.1 })).toBe(0)
  })

  it('gives open traffic of the same rate the latency of M/M/4, and none at saturation', () => {
    const { throughput } = exact(40)
    const expected = 0.04 + erlangC(4, 0.04 * throughput) / (100 - throughput)
    expectClose(predictOpenTraffic(model, predictLoadTest(model, 40)), { throughput, meanLatency: expected }, 0.03)
    expect(predictOpenTraffic(model, predictLoadTest(model, 96))).toBeNull()
  })

  it("rejects by Engset's formula when there is no queue", () => {
    // An arriving user sees the other 3: weights 1, 3a and 3a^2 for 0, 1 and 2 busy workers.
    const a = 0.04 / 0.1
    const { rejectedShare } = predictLoadTest({ server: singleNode(poolOf(2), 0), work, thinkTime: 0.1 }, 4)
    expectClose(rejectedShare, (3 * a * a) / (1 + 3 * a + 3 * a * a), 0.03)
  })

  it('carries the doubt about the work into the range', () => {
    const { meanLatency } = loadTestRange(model, 48, { work: 0.02, thinkTime: 0 })
    expectClose(
      meanLatency,
      [-1.96, 1.96].map((z) => exact(48, 0.04 * Math.exp(0.02 * z)).meanLatency),
      0.03,
    )
  })

  it('names no knee and no most users when the limit is unknown', () => {
    const unlimited = { ...model, server: singleNode({ kind: 'unknown' }) }
    expect(predictLoadTest(unlimited, 540)).toMatchObject({ kneeUsers: null, utilization: null })
    expect(maxUsersMeeting(unlimited, { metric: 'mean', limit: 1 })).toBeNull()
  })

  it('refuses what it cannot simulate', () => {
    for (const users of [0, 2.5, 1e6, NaN]) expect(() => predictLoadTest(model, users)).toThrow(/whole number/)
    expect(() => predictLoadTest({ ...model, work: new Float64Array(0) }, 1)).toThrow(/no measurable time/)
    expect(() => predictLoadTest({ ...model, thinkTime: -1 }, 1)).toThrow(/think time/)
  })
})
