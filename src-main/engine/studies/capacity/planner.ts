/** What the capacity searches ask of a server, however its latency is worked out. */
import { finiteOrNull } from '@shared/finite'
import type { Ranged } from '@shared/learned-server'
import type { ScenarioInput } from '@shared/scenario'
import { levelOf, loadOf, targetsOf, type SolvedSetup, type Plan, type Setup } from '@shared/studies/capacity/schema'
import type { Metric, Target } from '@shared/target'
import { largest } from '../../linalg/vector'
import type { TimeDistribution } from '../../queues/queue-times'

/** Above this utilisation, a queue with no limit is treated as unstable. */
export const maxStableUtilization = 0.9999

/** The best estimate, or the lowest or highest latency that the log does not rule out. */
export type Side = 'estimate' | 'low' | 'high'

export interface Measures {
  meanResponse: number
  /** The share of requests rejected. */
  loss: number
  /** Takes any of the planner's `levels`. */
  quantile(level: number): number
}

export function measureOf(measures: Measures | null, metric: Metric): number {
  if (!measures) return Infinity
  if (metric.metric === 'quantile') return measures.quantile(metric.level)
  return metric.metric === 'mean' ? measures.meanResponse : measures.loss
}

export abstract class Planner {
  readonly targets: Target[]
  /** The percentiles that the plan asks about, the one to report first. */
  protected readonly levels: number[]
  /** A search stops when the target's metric is within this relative distance under its limit. */
  abstract readonly tolerance: number
  /** Whether `measures` differs by side. */
  readonly hasRange: boolean = false

  constructor(readonly plan: Plan) {
    this.targets = targetsOf(plan)
    this.levels = [...new Set([levelOf(plan), ...this.targets.flatMap((each) => ('level' in each ? each.level : []))])]
  }

  /** Null when the queue grows without end. */
  abstract measures(setup: Setup, side?: Side): Measures | null
  /** The whole distribution of latency; null when the queue grows without end. */
  abstract latency(setup: Setup): TimeDistribution | null
  /** The value of a metric when no request waits, at the planned speed. */
  abstract noWaitValue(metric: Metric): number
  abstract scenario(setup: Setup): ScenarioInput
  /** A sentence for each approximation that the setup needs. */
  abstract approximations(setup: Setup): string[]

  /** The utilisation, which is in proportion to the traffic. */
  load(setup: Setup): number {
    return loadOf(this.plan, setup)
  }

  /** The planned setup with some things changed. */
  setup(changes: Partial<Setup> = {}): Setup {
    const { traffic, growth, servers, room, speed, nodes } = this.plan
    return { traffic, growth, servers, room, speed, ...(nodes && { nodes }), ...changes }
  }

  /** The multiple of today's traffic that puts the planned workers at the given utilisation. */
  trafficAt(load: number): number {
    return load / this.load(this.setup({ traffic: 1, growth: 'faster' }))
  }

  /** The largest ratio of a target's metric to its limit, so at most 1 when all are met. */
  excess(setup: Setup, side?: Side): number {
    return largest(this.ratios(this.measures(setup, side)))
  }

  /** All the metrics of a setup. Unless `withPercentile`, a percentile is computed only when a target is one. */
  outcome(setup: Setup, withPercentile = true): SolvedSetup {
    const measures = this.measures(setup)
    const ratios = this.ratios(measures)
    const rate = this.plan.rate * setup.traffic
    const load = this.load(setup)
    const wanted = withPercentile || this.targets.some(({ metric }) => metric === 'quantile')
    const values = this.targets.map((target) => finiteOrNull(measureOf(measures, target)))
    return {
      ...setup,
      rate,
      throughput: measures ? rate * (1 - measures.loss) : rate / Math.max(1, load),
      load,
      value: values[0],
      values,
      binding: ratios.indexOf(Math.max(...ratios)),
      meanResponse: measures?.meanResponse ?? null,
      quantile: measures && wanted ? measures.quantile(this.levels[0]) : null,
      loss: measures?.loss ?? null,
      meets: ratios.every((ratio) => ratio <= 1),
      approximations: measures ? this.approximations(setup) : [],
    }
  }

  /** The outcome with the range of its latency. */
  rangedOutcome(setup: Setup): SolvedSetup {
    const sides = (['low', 'high'] as const).map((side) => this.measures(setup, side))
    const ends = (metric: Metric): Ranged['range'] => [
      finiteOrNull(measureOf(sides[0], metric)),
      finiteOrNull(measureOf(sides[1], metric)),
    ]
    const quantile = ends({ metric: 'quantile', level: this.levels[0] })
    const range = { meanResponse: ends({ metric: 'mean' }), quantile, values: this.targets.map(ends) }
    return { ...this.outcome(setup), range }
  }

  private ratios(measures: Measures | null): number[] {
    return this.targets.map((target) => measureOf(measures, target) / target.limit)
  }
}
