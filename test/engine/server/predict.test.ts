import { drawRequests } from '@main/engine/server/endpoints'
import { learnServer } from '@main/engine/server/learn'
import { Predictor } from '@main/engine/server/predict'
import { requestsFor } from '@main/engine/server/recover'
import { Random } from '@main/engine/simulation/random'
import { simulate } from '@main/engine/simulation/simulate'
import { mean } from '@main/engine/statistics/moments'
import { Refusal } from '@shared/refusal'
import { describe, expect, it } from 'vitest'
import { covers, plainDesign, simulatedServer } from '../../support/simulated-servers'

const errorOf = (value, truth) => Math.abs(value / truth - 1)

describe('a pool of four workers', () => {
  const { log, truthAt } = simulatedServer(plainDesign, 2)
  const learned = learnServer(log)
  const predictor = new Predictor(learned, { log })

  it("gives back each request's latency when its recovered work is played again", () => {
    const { latencies } = simulate(learned.server, { ...requestsFor(learned, log), arrivals: log.arrivals })
    expect(mean(latencies.map((latency, k) => Math.abs(latency - log.durations[k])))).toBeLessThan(0.0002)
  })

  it("gives back the measured latency at today's traffic", () => {
    const { meanResponse, quantiles } = predictor.predict()
    expect(meanResponse.estimate).toBeCloseTo(mean(log.durations), 9)
    expect(quantiles[0].estimate).toBeCloseTo(Float64Array.from(log.durations).sort()[3959], 9)
  })

  it('predicts twice the traffic', () => {
    const { meanResponse, quantiles } = predictor.predict({ traffic: 2 })
    expect(errorOf(meanResponse.estimate, truthAt(2).mean)).toBeLessThan(0.1)
    expect(covers(quantiles[0], truthAt(2).p99)).toBe(true)
  })

  it('predicts fewer workers', () => {
    const truth = simulatedServer({ ...plainDesign, size: 3, utilization: (0.4 * 4) / 3 }, 2).truthAt(1)
    expect(errorOf(predictor.estimate({ size: 3 }, 'mean'), truth.mean)).toBeLessThan(0.05)
  })

  it('has no steady latency past saturation, unless a queue limit rejects the surplus', () => {
    expect(predictor.predict({ traffic: 3 })).toMatchObject({ saturated: true, meanResponse: { range: [null, null] } })
    const limited = predictor.predict({ traffic: 5, queueLimit: 20 })
    expect(limited.saturated).toBe(false)
    expect(limited.rejectedShare.estimate).toBeCloseTo(1 - 1 / (5 * 0.4), 1)
  })

  it("takes one endpoint's speed off its share of the work", () => {
    const { endpoint, share, meanWork } = learned.endpoints[1]
    const { utilization } = predictor.predict({ endpointSpeed: { endpoint, speed: 2 } })
    expect(utilization.estimate).toBeCloseTo(learned.utilization! * (1 - (share * meanWork) / 2 / learned.meanWork), 6)
  })

  it('finds the traffic at which the true p99 reaches a target', () => {
    const headroom = predictor.headroom({ statistic: 0.99, seconds: truthAt(1.8).p99 })
    expect(errorOf(headroom.estimate, 1.8)).toBeLessThan(0.04)
    expect(covers(headroom, 1.8)).toBe(true)
    expect(predictor.headroom({ statistic: 0.99, seconds: 0.001 }).estimate).toBe(0)
  })

  it('draws requests with the learned mean', () => {
    expect(errorOf(mean(drawRequests(learned, 100_000, new Random(1)).work), plainDesign.meanWork)).toBeLessThan(0.04)
  })

  it('refuses a change that makes no sense', () => {
    for (const change of [{ traffic: 0 }, { speed: NaN }, { size: 1.5 }])
      expect(() => predictor.predict(change)).toThrow(Refusal)
  })
})

it('gives the M/M/1 latency on other arrivals, with the log and without it', () => {
  const design = {
    ...plainDesign,
    size: 1,
    shape: 'exponential',
    endpoints: 1,
    outsideRatio: 0,
    requests: 8000,
  } as const
  const { log } = simulatedServer(design, 1)
  const learned = learnServer(log)
  const random = new Random(3)
  let now = 0
  const arrivals = Float64Array.from({ length: 100_000 }, () => (now += (random.exponential() * design.meanWork) / 0.6))
  for (const predictor of [new Predictor(learned, { arrivals }), new Predictor(learned, { log, arrivals })])
    expect(errorOf(predictor.estimate({}, 'mean'), design.meanWork / (1 - 0.6))).toBeLessThan(0.06)
})

it('keeps the estimate of an unknown limit at the measured latency, under a range that holds the truth', () => {
  const { log, truthAt } = simulatedServer({ ...plainDesign, size: 32, utilization: 0.2 }, 1)
  const learned = learnServer(log)
  const predictor = new Predictor(learned, { log })
  const { meanResponse, utilization } = predictor.predict({ traffic: 4 })
  expect(meanResponse.estimate).toBeCloseTo(learned.measured.meanResponse, 9)
  expect(utilization.estimate).toBeNull()
  expect(covers(meanResponse, truthAt(4).mean)).toBe(true)
  expect(errorOf(predictor.estimate({ traffic: 4, size: 32 }, 'mean'), truthAt(4).mean)).toBeLessThan(0.15)
})
