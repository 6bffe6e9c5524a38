import { solveScenario } from '@main/engine/queues/solve'
import { summarize } from '@main/engine/simulation/batch-means'
import { arrivalTimes, classesBySize } from '@main/engine/simulation/requests'
import { Random } from '@main/engine/simulation/random'
import { latenciesOf, runOf } from '@main/engine/simulation/run'
import { distributionSampler, drawn, gapSampler } from '@main/engine/simulation/sampling'
import { scenarioSchema } from '@shared/scenario'
import { policyName } from '@shared/studies/scheduling/schema'
import { poolServer } from '@shared/server'
import { hyperexponential, mmpp } from '../support/queues'
import { figure, seconds, type Benchmark } from './harness'

const requests = 2_000_000
const boundaries = [0.2, 1, 5]
const orders = [['fcfs'], ['ps'], ['srpt'], ['srpt', false], ['priority'], ['priority', false]]

/** Bursty arrivals and hyperexponential service at a load of 0.8. Times include the statistics and their intervals. */
export default {
  name: 'simulator',
  async run() {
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
        const least = discipline === 'fcfs' ? 5 : 1
        for (const [source, time] of Object.entries({ trace: fromTrace, model: fromModel })) {
          const speed = requests / time / 1e6
          figure(
            `${policyName(policy)}, ${servers} ${servers === 1 ? 'server' : 'servers'}, from a ${source}`,
            `${speed.toFixed(1)} million a second`,
            {
              text: `${least} million`,
              met: speed >= least,
            },
          )
        }
      }
    }
  },
} satisfies Benchmark
