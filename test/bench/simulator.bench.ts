import { loadTestCurve } from '@main/engine/load-test/curve'
import { LoadTestPredictor } from '@main/engine/load-test/predict'
import { solveScenario } from '@main/engine/queues/solve'
import { summarize } from '@main/engine/simulation/batch-means'
import { Random } from '@main/engine/simulation/random'
import { arrivalTimes, classesBySize, emptyOutcome } from '@main/engine/simulation/requests'
import { latenciesOf, runOf } from '@main/engine/simulation/run'
import { distributionSampler, drawn, gapSampler } from '@main/engine/simulation/sampling'
import { simulate } from '@main/engine/simulation/simulate'
import { scenarioSchema } from '@shared/scenario'
import { poolOf, poolServer, singleNode } from '@shared/server'
import { policyName } from '@shared/studies/scheduling/schema'
import { hyperexponential, mmpp } from '../support/queues'
import { figure, milliseconds, seconds, type Benchmark } from './harness'

const requests = 2_000_000
const boundaries = [0.2, 1, 5]
const orders = [['fcfs'], ['ps'], ['srpt'], ['srpt', false], ['priority'], ['priority', false]]

function exponentials(count, mean, seed) {
  const random = new Random(seed)
  return new Float64Array(count).map(() => mean * random.exponential())
}

/** As in learning a server: many short runs into the same buffers, at a utilisation of 0.6. */
async function learnedServers() {
  const [count, runs] = [8000, 100]
  const into = emptyOutcome(count)
  const short = { arrivals: arrivalTimes(exponentials(count, 1, 1)), outside: exponentials(count, 3, 2) }
  const work = exponentials(count, 2.4, 3)
  const servers = [
    ['a pool of 4', singleNode(poolOf(4)), 10],
    ['4 cores', singleNode({ kind: 'cores', cores: 4 }), 5],
    ['a last stage of 4', singleNode({ kind: 'stage', servers: 4, position: 'last' }), 5],
    ['4 event loops', singleNode({ kind: 'stage', servers: 4, position: 'loop' }), 5],
    ['2 nodes, round robin', { ...singleNode(poolOf(2)), nodes: 2, balancer: 'round-robin' }, 5],
    ['2 nodes, least connections', { ...singleNode(poolOf(2)), nodes: 2, balancer: 'least-connections' }, 2],
  ]
  for (const [name, server, target] of servers) {
    const time = await seconds(() => {
      for (let run = 0; run < runs; run++) simulate(server, { ...short, work }, { into })
    })
    const speed = (count * runs) / time / 1e6
    figure(name, `${speed.toFixed(1)} million a second`, { text: `${target} million`, met: speed >= target })
  }
}

async function loadTests() {
  const model = { server: singleNode(poolOf(4)), work: exponentials(8000, 0.04, 1), thinkTime: 0.5 }
  const one = await seconds(() => new LoadTestPredictor(model).at(48))
  figure('a closed load test, one prediction', milliseconds(one), { text: '50 ms', met: one <= 0.05 })
  const curve = await seconds(() => loadTestCurve(model, [24, 48]))
  figure('a closed load test, the curve over users', milliseconds(curve), { text: '1 s', met: curve <= 1 })
}

/** Bursty arrivals and hyperexponential service at a utilisation of 0.8. Times include the statistics and their intervals. */
export default {
  name: 'simulator',
  async run() {
    await learnedServers()
    await loadTests()
    const service = hyperexponential(0.9, 3, 1 / 7)
    for (const servers of [1, 16]) {
      const arrival = mmpp(0.4 * servers, 2 * servers, 0.01, 0.03)
      const gaps = drawn(gapSampler(arrival, new Random(1)), requests)
      const work = drawn(distributionSampler(service, new Random(2)), requests)
      for (const [discipline, preemptive = true] of orders) {
        const policy = { servers, capacity: null, discipline, preemptive }
        const classes = discipline === 'priority' ? { boundaries } : undefined
        const fromTrace = await seconds(() => {
          const trace = {
            arrivals: arrivalTimes(gaps),
            work,
            classes: classes && classesBySize(work, boundaries),
          }
          summarize(latenciesOf(runOf(poolServer(servers, null, policy), trace)))
        })
        const scenario = { arrival, service, ...policy, classes, method: 'simulation', simulation: { requests } }
        const fromModel = await seconds(() => solveScenario(scenarioSchema.parse(scenario)))
        const target = discipline === 'fcfs' ? 5 : 1
        for (const [source, time] of Object.entries({ trace: fromTrace, model: fromModel })) {
          const speed = requests / time / 1e6
          figure(
            `${policyName(policy)}, ${servers} ${servers === 1 ? 'server' : 'servers'}, from a ${source}`,
            `${speed.toFixed(1)} million a second`,
            {
              text: `${target} million`,
              met: speed >= target,
            },
          )
        }
      }
    }
  },
} satisfies Benchmark
