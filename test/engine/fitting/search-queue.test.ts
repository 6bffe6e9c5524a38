import { describe, it } from 'vitest'
import { latenciesOf, objectiveOf } from '@main/engine/fitting/calibrated/objective'
import { layerPoint, multiScaleMap, type MultiScale } from '@main/engine/fitting/calibrated/multi-scale'
import { searchArrivals, solveForSearch } from '@main/engine/fitting/calibrated/search-queue'
import { toMap, toPh } from '@main/engine/models/convert'
import { exponential, hyperErlang, phWithMean } from '@main/engine/models/ph'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import { randomPh } from '../../support/models'

describe("the search's solver", () => {
  const layer = (stages, ...point): MultiScale => ({
    streamPhases: 1,
    layers: [stages],
    bursts: [],
    point: [0, 0, ...point],
  })
  const models = {
    'trains of requests': layer([16, 16], ...layerPoint(0.003, 3e4, 0.3)),
    'long overloads': layer([9, 6], ...layerPoint(0.1, 8, 3000)),
    'a tail that stays just over 1%': {
      ...layer([1, 1], ...layerPoint(0.2, 2, 5), -2.8, 2.7, 7.5, -5.3, 6, 4.7),
      bursts: [10, 10],
    },
    'marked bursts between spaced periods': {
      ...layer([5, 3], ...layerPoint(0.2, 1.5, 500), -4, 3, 4, -3, 1, 5, -1, 2, 0.5),
      bursts: [3, 3],
      once: [1],
      marks: [0, 1, 2],
    },
    'rare bursts': { ...layer([1, 1], ...layerPoint(0.3, 1.3, 50_000), -6, 5, 3, -5, 1, 7), bursts: [1, 4] },
  }
  const services = [exponential(1), hyperErlang([0.99, 0.01], [1, 1], [1, 0.02]), hyperErlang([1], [3], [1])]

  it.each(Object.keys(models))('agrees with the exact one on %s, however far off its guesses are', (name) => {
    const targets = [0.05, 0.06, 0.5, 0.9].map((load, i) => ({ load, mean: 1, p99: i === 0 ? 1e5 : 1, weight: 1 }))
    for (const service of services)
      latenciesOf(models[name], service, targets)!.forEach(({ mean, p99 }, i) => {
        const exact = responseAtLoad(multiScaleMap(models[name]), service, targets[i].load)
        expectClose(mean, exact.mean, 1e-6)
        expectClose(p99, exact.p99, 0.005)
      })
  })
})

describe('the slopes of the response time', () => {
  it("are M/M/1's in the arrival rate", () => {
    const [rate, logs] = [0.6, [1, Math.log(100)]]
    const queue = solveForSearch(searchArrivals(toMap({ kind: 'exponential', rate })), exponential(1), {
      p99: logs[1] / (1 - rate),
      longestTime: 1,
    })!
    queue.slopes().forEach(({ D1 }, figure) => expectClose(D1.data[0], logs[figure] / (1 - rate) ** 2, 1e-3))
  })

  it.each([1, 3])('agree with central differences of the solver, at %i service phases and rates far apart', (order) => {
    const model: MultiScale = {
      streamPhases: 2,
      layers: [
        [1, 1],
        [2, 1],
      ],
      bursts: [1, 4],
      marks: [0, 3],
      point: [1.5, 1, ...layerPoint(0.2, 3, 5), ...layerPoint(0.3, 1.3, 50_000), -6, 5, 3, -5, 1, 7, 0.7, -1],
    }
    const targets = [0.05, 0.5, 0.85].map((load) => ({ load, mean: 5, p99: 30, weight: 1 }))
    const objective = objectiveOf(model, phWithMean(toPh(randomPh(new Random(2), order)), 1), targets, {
      longestScale: 20_000,
      ridgeWeight: 0.015,
    })
    const jacobian = objective(model.point)!.jacobian()
    model.point.forEach((value, k) => {
      const [above, below] = [1e-5, -1e-5].map((step) => objective(model.point.with(k, value + step))!.residuals)
      const differences = above.map((residual, i) => (residual - below[i]) / 2e-5)
      expectClose(
        jacobian.map((row) => row[k]),
        differences,
        1e-3,
        1e-3,
      )
    })
  })
})
