import { describe, expect, it } from 'vitest'
import { toMap } from '@main/engine/models/convert'
import { drawWork, equivalentLatency, modelLatency, modelStream } from '@main/engine/queues/model-latency'
import { matchedValues } from '@main/engine/simulation/matched-draws'
import { poolServer, singleNode } from '@shared/server'
import { expectClose } from '../../support/expect'
import { listOf, rateOf } from '../../support/models'
import { erlangC, exponential, hyperexponential, mmpp, solve } from '../../support/queues'

const drawnFrom = (distribution, seed = 1) => drawWork({ work: matchedValues(distribution, 60_000) }, seed)
const exponentialWork = drawnFrom(exponential(1))
const poisson = toMap(exponential(1))
/** One request in a hundred comes in a burst of about 500, which begins once in 50,000 requests. */
const rareBursts = mmpp(1, 40, 2e-5, 0.08)

describe("a traffic model's simulated latency", () => {
  it('gives the wait of Erlang C, and its percentiles', () => {
    const found = modelLatency(modelStream(poisson, exponentialWork), poolServer(16), 0.9)
    const waiting = erlangC(16, 14.4)
    expectClose(found.meanWait, waiting / 1.6, 0.05)
    expectClose(found.waitQuantile(0.99), Math.log(100 * waiting) / 1.6, 0.08)
    expect(found.waitQuantile(0.3)).toBe(0)
  })

  it.each([
    ['exponential work', exponential(1), 16],
    ['uneven work', hyperexponential(0.9, 1.8, 0.2), 4],
  ])('follows the exact solver through rare bursts, with %s', (_, service, workers) => {
    const stream = modelStream(toMap(rareBursts), drawnFrom(service))
    for (const utilization of [0.3, 0.8]) {
      const speed = (utilization * workers) / rateOf(rareBursts)
      const arrival = mmpp(...[1, 40, 2e-5, 0.08].map((rate) => rate * speed))
      const exact = solve({ arrival, service, servers: workers, method: 'exact' })
      const found = modelLatency(stream, poolServer(workers), utilization, { latencyOnly: true })
      expectClose(found.mean, exact.meanResponse, 0.05)
      expectClose(found.quantile(0.999), exact.responseQuantiles.p999, 0.1)
    }
  })

  it('meets a burst that comes once in two million requests, at every seed', () => {
    const [service, rates] = [hyperexponential(0.99, 1.25, 1 / 20.8), [1, 500, 5e-7, 0.1]]
    const speed = (0.3 * 16) / rateOf(mmpp(...rates))
    const arrival = mmpp(...rates.map((rate) => rate * speed))
    const exact = solve({ arrival, service, servers: 16, method: 'exact' })
    const work = matchedValues(service, 20_000)
    for (const seed of [1, 2, 3]) {
      const stream = modelStream(toMap(arrival), drawWork({ work }, seed))
      expectClose(modelLatency(stream, poolServer(16), 0.3).meanWait, exact.meanWait, 0.05)
    }
  })

  it('gives the mean of processor sharing, whatever the work, and adds the time outside', () => {
    const work = matchedValues(hyperexponential(0.9, 1.8, 0.2), 20_000)
    const stream = modelStream(poisson, drawWork({ work, outside: work.map(() => 3) }, 1))
    expectClose(modelLatency(stream, singleNode({ kind: 'cores', cores: 1 }), 0.7).mean, 3 + 1 / 0.3, 0.03)
  })

  it("gives a marked model's requests the work of their phase", () => {
    // A tenth of the requests take 5.5 times the mean, and the rest half of it. Nothing waits for 200 workers.
    const marked = toMap({ ...mmpp(1, 1, 0.01, 0.09), serviceScale: [0.5, 5.5] })
    const found = modelLatency(modelStream(marked, exponentialWork), poolServer(200), 0.05)
    expectClose([found.mean, found.quantile(0.99)], [1, 5.5 * Math.log(10)], 0.01)
  })

  it('rises smoothly with the utilisation', () => {
    const stream = modelStream(toMap(rareBursts), exponentialWork)
    const means = listOf(8, (step) => modelLatency(stream, poolServer(8), 0.7 + 0.005 * step).mean)
    expect(means).toEqual(means.toSorted((a, b) => a - b))
  })

  it('takes no queue limit', () => {
    expect(() => modelLatency(modelStream(poisson, exponentialWork), poolServer(2, 10), 0.5)).toThrow(/limit/)
  })
})

describe('the latency of equivalent traffic', () => {
  const waiting = erlangC(16, 14.4)

  it("is Erlang C's wait plus the own time, where that is constant", () => {
    const found = equivalentLatency(poisson, drawWork({ work: new Float64Array(100).fill(2) }, 1), 16, 0.9)
    expectClose([found.meanWait, found.mean], [(2 * waiting) / 1.6, 2 + (2 * waiting) / 1.6], 1e-9)
    expectClose(found.quantile(0.99), 2 + (2 * Math.log(100 * waiting)) / 1.6, 0.005)
  })

  it('is that of MAP/M/c, where the own times are exponential', () => {
    const speed = (0.7 * 8) / rateOf(rareBursts)
    const arrival = mmpp(...[1, 40, 2e-5, 0.08].map((rate) => rate * speed))
    const { responseQuantiles } = solve({ arrival, service: exponential(1), servers: 8, method: 'exact' })
    const { quantile } = equivalentLatency(toMap(rareBursts), exponentialWork, 8, 0.7)
    expectClose([0.5, 0.95, 0.99, 0.999].map(quantile), Object.values(responseQuantiles), 0.01)
  })
})
