/**
 * A fitted model's latency on more workers than the exact solver is quick for, from queues/model-latency. It takes
 * no queue limit: with one, that estimate is far off near saturation and sees no rare rejections.
 */
import type { Distribution } from '@shared/distributions'
import { poolServer } from '@shared/server'
import type { Setup } from '@shared/studies/capacity/schema'
import type { Workload } from '@shared/workload'
import type { MarkovArrivals } from '../../models/map'
import {
  drawnWorkOf,
  drawWork,
  equivalentLatency,
  modelLatency,
  modelStream,
  type DrawnWork,
  type ModelLatency,
  type ModelStream,
} from '../../queues/model-latency'
import type { TimeDistribution } from '../../queues/time-distribution'
import { matchedValues } from '../../simulation/matched-draws'
import type { CapacityProblem } from './problem'
import { distributionThrough, Recent, tailLevels } from './simulated'
import type { Solved } from './solved'

export const estimateNote =
  "The model's figures are from a simulation that is corrected by an exactly solved queue, so they are approximate: typically within 5%."

export const equivalentNote =
  "The model's figures are approximate: the waits are those of equivalent traffic, whose bursts also stand for the uneven work on these workers."

/** Above this utilisation the estimate cannot tell how long an unlimited queue grows. */
const maxUtilization = 0.995

/** The values that stand for a distribution. */
const drawCount = 60_000

const drawnFromDistribution = new Recent<DrawnWork>(1)

/** The log's own service times if the project has them, and else values of their distribution. */
function workOf(service: Distribution, seed: number, workload?: Workload): DrawnWork {
  if (workload) return drawnWorkOf(workload, seed)
  return drawnFromDistribution.get([service, seed], () => drawWork({ work: matchedValues(service, drawCount) }, seed))
}

export class Estimator {
  private last?: { arrivals: MarkovArrivals; stream: ModelStream }

  constructor(
    private readonly problem: CapacityProblem,
    private readonly fit: NonNullable<CapacityProblem['fit']>,
  ) {}

  /** `arrivals` may have any rate, since `load` sets it. Null when the queue grows without end, or nearly so. */
  solve(arrivals: MarkovArrivals, setup: Setup, load: number): Solved | null {
    if (load > maxUtilization) return null
    if (this.last?.arrivals !== arrivals) this.last = { arrivals, stream: modelStream(arrivals, this.work()) }
    const { stream } = this.last
    return this.inSeconds(modelLatency(stream, poolServer(setup.servers, null), load), stream.drawn, setup)
  }

  /** The same for equivalent traffic, which needs no simulation. */
  solveEquivalent(arrivals: MarkovArrivals, setup: Setup, load: number): Solved | null {
    if (load > maxUtilization) return null
    return this.inSeconds(equivalentLatency(arrivals, this.work(), setup.servers, load), this.work(), setup)
  }

  private work(): DrawnWork {
    return workOf(this.problem.service, this.fit.seed, this.fit.workload)
  }

  private inSeconds(found: ModelLatency, { meanWork }: DrawnWork, { speed }: Setup): Solved {
    const unit = this.problem.plan.meanService / speed / meanWork
    const distribution = (inWorkUnits: (level: number) => number) => (): TimeDistribution => {
      const quantile = (level: number): number => unit * inWorkUnits(level)
      return { quantile, tail: distributionThrough(tailLevels.map(quantile)).tail }
    }
    return {
      meanWait: unit * found.meanWait,
      meanResponse: unit * found.mean,
      loss: 0,
      response: distribution(found.quantile),
      wait: distribution(found.waitQuantile),
    }
  }
}
