/** Replays the log's own requests, faster or slower, through a pool of workers. */
import type { ScenarioInput } from '@shared/scenario'
import { poolServer } from '@shared/server'
import type { Setup } from '@shared/studies/capacity/schema'
import type { Metric } from '@shared/target'
import type { Workload } from '@shared/workload'
import { times } from '../../linalg/vector'
import type { TimeDistribution } from '../../queues/queue-times'
import { replayInputOf, type ReplayInput } from '../../simulation/replay'
import { latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { ModelPlanner } from './model-planner'
import { maxStableUtilization, Planner, type Measures } from './planner'
import type { CapacityProblem } from './problem'
import { distributionThrough, Recent, simulationTolerance, tailLevels } from './simulated'
import { arrivalTimes } from '../../simulation/requests'

export class ReplayPlanner extends Planner {
  readonly tolerance = simulationTolerance
  private readonly input: ReplayInput
  private readonly model: ModelPlanner
  private readonly recent = new Recent<Measures | null>(2)

  constructor(problem: CapacityProblem, { workload, seed }: { workload: Workload; seed: number }) {
    super(problem.plan)
    this.input = replayInputOf(workload, seed)
    this.model = new ModelPlanner(problem)
  }

  measures(setup: Setup): Measures | null {
    return this.recent.get(setup, () => this.replay(setup))
  }

  latency(setup: Setup): TimeDistribution | null {
    const measures = this.measures(setup)
    return measures && distributionThrough(tailLevels.map(measures.quantile))
  }

  noWaitValue(metric: Metric): number {
    return this.model.noWaitValue(metric)
  }

  scenario(setup: Setup): ScenarioInput {
    return this.model.scenario(setup)
  }

  approximations(): string[] {
    return []
  }

  private replay(setup: Setup): Measures | null {
    if (setup.room === null && this.load(setup) > maxStableUtilization * (1 + 1e-12)) return null
    const { gaps } = this.input
    const work = times(this.input.service, this.plan.meanService / setup.speed)
    const arrivals = arrivalTimes(gaps, 1 / (this.plan.rate * setup.traffic))
    const server = poolServer(setup.servers, setup.room)
    const latencies = new Float64Array(work.length)
    let served = 0
    for (let from = 0; from < work.length; from += gaps.length) {
      const replayed = latenciesOf(runOf(server, { arrivals, work: work.subarray(from, from + gaps.length) }))
      latencies.set(replayed, served)
      served += replayed.length
    }
    const kept = latencies.subarray(0, served)
    let select: Measures['quantile'] | undefined
    return {
      meanResponse: mean(kept),
      loss: 1 - served / work.length,
      quantile: (level) => (select ??= quantileSelector(kept))(level),
    }
  }
}
