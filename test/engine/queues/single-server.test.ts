import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import { listOf, momentOf, randomMap, randomPh, rateOf, total } from '../../support/models'
import { exponential, solve } from '../../support/queues'

const withMean = (distribution, mean) => ({
  ...distribution,
  S: distribution.S.map((row) => row.map((rate) => (rate * momentOf(distribution, 1)) / mean)),
})
const seeds = listOf(25, (i) => i + 1)

describe('MAP/PH/1', () => {
  it('gives the textbook means of M/D/1, although phases stand in for the constant', () => {
    const result = solve({ arrival: { kind: 'exponential', rate: 0.8 }, service: { kind: 'moments', mean: 1, scv: 0 } })
    expectClose(result, { meanWait: 2, meanResponse: 3, meanQueueLength: 2.4 }, 1e-9)
    expect(result.approximate).toBe(true)
  })

  it.each([1e-6, 0.3, 0.9, 0.9999])('gives the closed forms of M/M/1 at load %f', (load) => {
    const [mu, lengths] = [250, [0, 1, 7, 40]]
    const decay = mu * (1 - load)
    const times = [0, 0.1, 1, 20].map((means) => means / decay)
    const result = solve({
      arrival: exponential(load * mu),
      service: exponential(mu),
      at: { queueLengths: lengths, responseTimes: times, waits: times },
    })
    expectClose(
      result,
      {
        utilization: load,
        caudal: load,
        caudalConstant: load,
        meanQueueLength: load / (1 - load),
        meanResponse: 1 / decay,
        queueTail: lengths.map((x) => load ** (x + 1)),
        responseTail: times.map((t) => Math.exp(-decay * t)),
        waitTail: times.map((t) => load * Math.exp(-decay * t)),
        responseQuantiles: { p50: Math.log(2) / decay, p99: Math.log(100) / decay, p999: Math.log(1000) / decay },
      },
      1e-8,
      1e-150, // The solver takes smaller probabilities as zero.
    )
  })

  it.each(seeds)('gives the Pollaczek-Khinchine mean for random service-time distribution %i', (seed) => {
    const random = new Random(seed)
    const service = randomPh(random, 1 + random.below(6), 5)
    const load = 0.05 + 0.94 * random.uniform()
    const rate = load / momentOf(service, 1)
    const wait = (rate * momentOf(service, 2)) / (2 * (1 - load))
    expectClose(
      solve({ arrival: exponential(rate), service }),
      { meanWait: wait, meanResponse: wait + momentOf(service, 1) },
      1e-8,
    )
  })

  it.each(seeds)("obeys Little's law, and falls off at its caudal rate, for random queue %i", (seed) => {
    const random = new Random(seed, 1)
    const arrival = randomMap(random, 1 + random.below(5))
    const load = 0.1 + 0.7 * random.uniform()
    const service = withMean(randomPh(random, 1 + random.below(4)), load / rateOf(arrival))
    const result = solve({ arrival, service, at: { queueLengths: listOf(2000, (x) => x) } })
    // The queue lengths come from the matrix-geometric distribution and the response time from the workload: two routes.
    expectClose(total(result.queueTail), rateOf(arrival) * result.meanResponse, 1e-8)
    expectClose(result.meanQueueLength, total(result.queueTail), 1e-8)
    expectClose(result.queueTail[0], load, 1e-9)
    expectClose(result.queueTail[200], result.caudalConstant * result.caudal ** 200, 1e-4)
  })

  it('gives the root of the G/M/1 equation for Erlang interarrival times', () => {
    let root = 0.5
    for (let i = 0; i < 2000; i++) root = (3 / (3 + 1.25 * (1 - root))) ** 3
    const arrival = {
      kind: 'ph',
      alpha: [1, 0, 0],
      S: [
        [-3, 3, 0],
        [0, -3, 3],
        [0, 0, -3],
      ],
    }
    expectClose(
      solve({ arrival, service: exponential(1.25) }),
      { caudal: root, meanResponse: 1 / (1.25 * (1 - root)) },
      1e-9,
    )
  })

  it.each([1, 1.5])('refuses load %f', (load) => {
    expect(() => solve({ arrival: exponential(load), service: exponential(1) })).toThrow(/unstable/)
  })
})
