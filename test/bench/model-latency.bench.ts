import { interarrivalDistribution } from '@main/engine/models/map'
import { toMap } from '@main/engine/models/convert'
import { drawWork, modelLatency, modelStream, plainRequests } from '@main/engine/queues/model-latency'
import { matchedValues } from '@main/engine/simulation/matched-draws'
import { arrivalTimes } from '@main/engine/simulation/requests'
import { simulate } from '@main/engine/simulation/simulate'
import { mean } from '@main/engine/statistics/moments'
import { sampleQuantile } from '@main/engine/statistics/quantiles'
import { poolOf, poolServer, singleNode, workRateOf } from '@shared/server'
import { listOf } from '../support/models'
import { mmpp } from '../support/queues'
import { figure, milliseconds } from './harness'

const utilizations = [0.3, 0.6, 0.8]
const bursts = toMap(mmpp(1, 8, 1e-3, 0.2))
const swells = toMap(mmpp(1, 1.3, 2e-4, 8e-4))

/** The bursts' requests take `factor` times as long as the others. */
function marked(model, factor) {
  const [calm, busy] = interarrivalDistribution(model).alpha
  return { ...model, serviceScale: Float64Array.of(1, factor).map((scale) => scale / (calm + busy * factor)) }
}

/** A model, the SCV of the work, and a server. */
const cases = {
  'bursts, 16 workers': [bursts, 0.5, poolServer(16)],
  'swells, 4 workers, SCV 5': [swells, 5, poolServer(4)],
  'swells, 16 workers, SCV 20': [swells, 20, poolServer(16)],
  'bursts of long requests, 16 workers': [marked(bursts, 5), 1, poolServer(16)],
  'bursts, 4 cores': [bursts, 1, singleNode({ kind: 'cores', cores: 4 })],
  'bursts, 3 nodes in turn': [bursts, 1, { limit: poolOf(2), nodes: 3, balancer: 'round-robin', queueLimit: null }],
}

/** The mean and p99 at each utilisation, averaged over five plain simulations of four million requests. */
function plainFigures(model, work, server) {
  const runs = listOf(5, (run) => {
    const requests = plainRequests(model, drawWork({ work }, 100 + run, 1e6), 4e6)
    return utilizations.map((utilization) => {
      const arrivals = arrivalTimes(requests.gaps, 1 / (utilization * workRateOf(server)))
      const { latencies } = simulate(server, { ...requests, arrivals })
      return [mean(latencies), sampleQuantile(latencies, 0.99)]
    })
  })
  return utilizations.map((_, i) => [0, 1].map((k) => mean(runs.map((run) => run[i][k]))))
}

const percent = (share) => `${(100 * share).toFixed(1)}%`
const sizes = (errors) =>
  `${percent(Math.sqrt(mean(errors.map((error) => error ** 2))))} (worst ${percent(Math.max(...errors.map(Math.abs)))})`

export default {
  name: "A model's estimated latency against 20 million requests: the error over six seeds, as a root mean square",
  run() {
    for (const [name, [model, scv, server]] of Object.entries(cases)) {
      const work = matchedValues({ kind: 'moments', mean: 1, scv }, 20_000)
      const plain = plainFigures(model, work, server)
      const streams = listOf(6, (seed) => modelStream(model, drawWork({ work }, seed)))
      const began = performance.now()
      const errors = streams.flatMap((stream) =>
        utilizations.map((utilization, i) => {
          const found = modelLatency(stream, server, utilization, { latencyOnly: true })
          return [found.mean / plain[i][0] - 1, found.quantile(0.99) / plain[i][1] - 1]
        }),
      )
      const each = milliseconds((performance.now() - began) / 1000 / errors.length)
      const [ofMean, ofP99] = [0, 1].map((k) => sizes(errors.map((pair) => pair[k])))
      figure(name, `mean ${ofMean}, p99 ${ofP99}; ${each} a utilisation`)
    }
  },
}
