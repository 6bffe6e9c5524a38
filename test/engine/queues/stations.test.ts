import { describe, expect, it } from 'vitest'
import { identity, matrixOf, scale } from '@main/engine/linalg/matrix'
import { fromMap, fromPh } from '@main/engine/models/convert'
import { mapOf } from '@main/engine/models/map'
import { hyperErlang, phMean } from '@main/engine/models/ph'
import { solveByLevels } from '@main/engine/queues/map-ph-1-k'
import { phStationOf } from '@main/engine/queues/station'
import { scenarioSchema } from '@shared/scenario'
import reference from '../../fixtures/reference/queues.json'
import { expectClose } from '../../support/expect'
import { erlangB, erlangC, exponential, hyperexponential, mmpp, solve } from '../../support/queues'
import { fullChain } from './full-chain'

const bursty = mmpp(0.5, 4, 0.1, 0.3)
const cyclic = {
  kind: 'ph',
  alpha: [0.7, 0.3],
  S: [
    [-2, 1.2],
    [0.3, -0.9],
  ],
}
const stiff = mmpp(200, 1500, 1e-4, 9e-4)

describe('the reference queues with several workers or a queue limit', () => {
  it.each(reference.cases.filter(({ scenario }) => 'servers' in scenario))('$name', ({ scenario, expected }) => {
    expectClose(solve(scenario), expected, reference.tolerance.relative, reference.tolerance.absolute)
  })
})

describe('closed forms', () => {
  it.each([
    [2, 1.2],
    [40, 39.99],
    [500, 450],
    [3000, 2900],
    [64, 0.5],
  ])('M/M/%i at an offered load of %f waits as Erlang C says', (servers, offered) => {
    const [chance, drain] = [erlangC(servers, offered), servers - offered]
    const result = solve({ arrival: exponential(offered), service: exponential(1), servers, at: { waits: [0, 0.1] } })
    const waitTail = [chance, chance * Math.exp(-0.1 * drain)]
    expectClose(result, { meanWait: chance / drain, waitTail, caudal: offered / servers }, 1e-8)
  })

  it.each([
    [1, 0.4],
    [6, 9],
    [30, 2],
  ])('M/PH/%i with no queue rejects what Erlang B says, whatever the service-time distribution', (servers, offered) => {
    const service = hyperexponential(0.9, 9, 1 / 9)
    const result = solve({ arrival: exponential(offered), service, servers, capacity: servers })
    expectClose(result, { lossProbability: erlangB(servers, offered), meanResponse: 1 }, 1e-9)
  })

  it.each([
    [0.5, 300],
    [1, 1000],
    [1.3, 77],
    [0.99999, 1_000_000],
  ])('M/M/1/K at utilisation %f with capacity %i', (load, capacity) => {
    const loss = load === 1 ? 1 / (capacity + 1) : ((1 - load) * load ** capacity) / (1 - load ** (capacity + 1))
    const result = solve({ arrival: exponential(load), service: exponential(1), capacity })
    expectClose(result, { lossProbability: loss, utilization: load * (1 - loss) }, 1e-7)
  })
})

describe('against the whole chain, solved directly', () => {
  it.each([
    { arrival: bursty, service: cyclic, servers: 1, capacity: 14 },
    { arrival: bursty, service: cyclic, servers: 3, capacity: 9 },
    { arrival: mmpp(3, 30, 1, 1), service: cyclic, servers: 2, capacity: 21 },
    { arrival: mmpp(0, 9, 1e-4, 1e-3), service: hyperexponential(0.99, 50, 0.1), servers: 2, capacity: 8 },
  ])('$servers workers, capacity $capacity', (queue) => {
    const { queueTail, responseTail, ...means } = fullChain(queue)
    const at = { queueLengths: [0, 2, 5, 7], responseTimes: [0.1, 1, 2].map((k) => k * means.meanResponse) }
    const result = solve({ ...queue, at })
    const tails = { queueTail: at.queueLengths.map(queueTail), responseTail: at.responseTimes.map(responseTail) }
    expectClose(result, { ...means, ...tails }, 1e-6, 1e-12)
    expectClose(responseTail(result.responseQuantiles.p99), 0.01, 1e-6)
  })
})

describe('one worker with a queue limit, level by level', () => {
  const erlang = fromPh(hyperErlang([0.9, 0.1], [3, 2], [9, 1]))

  it.each([
    { arrival: bursty, service: cyclic, servers: 1, capacity: 2 },
    { arrival: mmpp(3, 30, 1, 1), service: erlang, servers: 1, capacity: 9 },
    { arrival: mmpp(0, 9, 1e-4, 1e-3), service: erlang, servers: 1, capacity: 8 },
  ])('agrees with the whole chain at capacity $capacity', (queue) => {
    const { queueTail, responseTail, meanResponse, lossProbability } = fullChain(queue)
    const station = phStationOf(scenarioSchema.parse(queue))
    const solved = solveByLevels(station, queue.capacity)
    const { response } = solved.queueTimes(station.service, 1)
    expectClose(
      [solved.meanWait + phMean(station.service), solved.loss, solved.queueTail!(1), response.tail(meanResponse)],
      [meanResponse, lossProbability, queueTail(1), responseTail(meanResponse)],
      1e-7,
    )
  })

  it('takes more states than cyclic reduction does', () => {
    // Poisson arrivals disguised in 24 phases, and 50 service phases. With one place to wait, a service that sees no
    // arrival leaves the worker idle.
    const arrival = fromMap(
      mapOf(
        matrixOf(24, 24, () => 1),
        scale(identity(24), 0.7),
      ),
    )
    const result = solve({ arrival, service: { kind: 'moments', mean: 1, scv: 0.02 }, capacity: 2 })
    expectClose(result.lossProbability, 1 - 1 / ((1 + 0.7 / 50) ** -50 + 0.7), 1e-10)
  })
})

describe('a distant queue limit is as good as none', () => {
  it.each([
    { arrival: bursty, service: hyperexponential(0.5, 9, 1), servers: 1, capacity: 1e5 },
    { arrival: bursty, service: cyclic, servers: 4, capacity: 2000 },
    { arrival: stiff, service: hyperexponential(0.9, 3000, 100), servers: 1, capacity: 1e9 },
    { arrival: stiff, service: exponential(220), servers: 3, capacity: 1e9 },
  ])('$servers workers, capacity $capacity', ({ capacity, ...queue }) => {
    const at = { queueLengths: [0, 9, 50], responseTimes: [0.01, 3], waits: [0, 2] }
    const { meanResponse, queueTail, responseTail, waitTail, responseQuantiles } = solve({ ...queue, at })
    const expected = { meanResponse, queueTail, responseTail, waitTail, responseQuantiles }
    expectClose(solve({ ...queue, capacity, at }), expected, 1e-6)
  })
})

describe('refusals', () => {
  it('counts the states before it builds any, and offers simulation', () => {
    const service = { kind: 'moments', mean: 1, scv: 0.05 }
    expect(() => solve({ arrival: bursty, service, servers: 5000 })).toThrow(/states.*"simulation"/)
  })

  it('names the load of an unstable queue', () => {
    expect(() => solve({ arrival: exponential(9), service: exponential(2), servers: 4 })).toThrow(/unstable.*112.5%/)
  })

  it('leaves other disciplines to simulation', () => {
    const queue = { arrival: exponential(1), service: exponential(2), discipline: 'srpt' }
    for (const method of ['exact', 'heavy-traffic', 'diffusion'])
      expect(() => solve({ ...queue, method })).toThrow(/no solver.*to "simulation"\.$/)
  })
})
