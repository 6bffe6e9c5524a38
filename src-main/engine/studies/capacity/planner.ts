/** What the capacity searches ask of a server, however its latency is worked out. */
import type { Compliance } from '@shared/compliance'
import { finiteOrNull } from '@shared/finite'
import type { Ranged } from '@shared/learned-server'
import type { FullScenarioInput } from '@shared/scenario/classes'
import { levelOf, loadOf, targetsOf, type SolvedSetup, type Plan, type Setup } from '@shared/studies/capacity/schema'
import type { Metric, Target, TimeMetric } from '@shared/target'
import { largest } from '../../linalg/vector'
import type { TimeDistribution } from '../../queues/time-distribution'
import { complianceOfShare } from '../../simulation/compliance'
import { selected, statisticFor, type Statistic } from '../../simulation/statistic'

/** Above this utilisation, a queue with no limit is treated as unstable. */
export const maxStableUtilization = 0.9999

/** The best estimate, or the lowest or highest latency that the log does not rule out. */
export type Side = 'estimate' | 'low' | 'high'

export interface Measures {
  meanResponse: number
  /** The share of requests rejected. */
  loss: number
  /** Takes any of the planner's `statistics`. */
  of(statistic: Exclude<Statistic, 'mean'>): number
}

export abstract class Planner {
  readonly targets: Target[]
  /** What the plan asks about besides the mean latency, the percentile to report first. */
  protected readonly statistics: Statistic[]
  /** A search stops when the target's metric is within this relative distance under its limit. */
  abstract readonly tolerance: number
  /** Whether `measures` differs by side. */
  readonly hasRange: boolean = false

  constructor(
    readonly plan: Plan,
    private readonly classNames: string[] = [],
  ) {
    this.targets = targetsOf(plan)
    const asked = this.targets.flatMap((target) => (target.metric === 'loss' ? [] : [this.statisticFor(target)]))
    this.statistics = [...new Set([levelOf(plan), ...asked.filter((statistic) => statistic !== 'mean')])]
  }

  protected statisticFor(metric: TimeMetric): Statistic {
    return statisticFor(metric, this.classNames)
  }

  /** Where a statistic stands among the planner's `statistics`. */
  protected placeOf(statistic: Statistic): number {
    return this.statistics.findIndex((each) => JSON.stringify(each) === JSON.stringify(statistic))
  }

  protected measureOf(measures: Measures | null, metric: Metric): number {
    if (!measures) return Infinity
    if (metric.metric === 'loss') return measures.loss
    const statistic = this.statisticFor(metric)
    return statistic === 'mean' ? measures.meanResponse : measures.of(statistic)
  }

  /** Null when the queue grows without end. */
  abstract measures(setup: Setup, side?: Side): Measures | null
  /** The whole distribution of latency; null when the queue grows without end. */
  abstract latency(setup: Setup): TimeDistribution | null
  /** The value of a metric when no request waits, at the planned speed. */
  abstract noWaitValue(metric: Metric): number
  abstract scenario(setup: Setup): FullScenarioInput
  /** A sentence for each approximation that the setup needs. */
  abstract approximations(setup: Setup): string[]

  /** How a setup keeps a target; null past saturation, or when the planner cannot tell. */
  compliance(setup: Setup, target: TimeMetric & Target): Compliance | null {
    const { level, wait, only, countsRejected } = selected(this.statisticFor(target))
    const latency = wait || only || level === 'mean' ? null : this.latency(setup)
    if (!latency) return null
    const loss = countsRejected ? (this.measures(setup)?.loss ?? 0) : 0
    return complianceOfShare(loss + (1 - loss) * latency.tail(target.limit), level)
  }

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
    const values = this.targets.map((target) => finiteOrNull(this.measureOf(measures, target)))
    return {
      ...setup,
      rate,
      throughput: measures ? rate * (1 - measures.loss) : rate / Math.max(1, load),
      load,
      value: values[0],
      values,
      binding: ratios.indexOf(Math.max(...ratios)),
      meanResponse: measures?.meanResponse ?? null,
      quantile: measures && wanted ? measures.of(levelOf(this.plan)) : null,
      loss: measures?.loss ?? null,
      meets: ratios.every((ratio) => ratio <= 1),
      approximations: measures ? this.approximations(setup) : [],
    }
  }

  /** The outcome with the range of its latency. */
  rangedOutcome(setup: Setup): SolvedSetup {
    const sides = (['low', 'high'] as const).map((side) => this.measures(setup, side))
    const ends = (metric: Metric): Ranged['range'] => [
      finiteOrNull(this.measureOf(sides[0], metric)),
      finiteOrNull(this.measureOf(sides[1], metric)),
    ]
    const quantile = ends({ metric: 'quantile', level: levelOf(this.plan) })
    const range = { meanResponse: ends({ metric: 'mean' }), quantile, values: this.targets.map(ends) }
    return { ...this.outcome(setup), range }
  }

  private ratios(measures: Measures | null): number[] {
    return this.targets.map((target) => this.measureOf(measures, target) / target.limit)
  }
}
