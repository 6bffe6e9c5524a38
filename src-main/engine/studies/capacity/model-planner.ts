/**
 * Solves one model's queue for any traffic, workers, speed and queue limit: exactly if that is quick, else
 * approximately.
 */
import type { Compliance } from '@shared/compliance'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import type { ScenarioInput } from '@shared/scenario'
import { loadOf, type Setup } from '@shared/studies/capacity/schema'
import type { Metric, Target, TimeMetric } from '@shared/target'
import { formatCount } from '@shared/units'
import { fromMap, fromPh, toMap, toPh } from '../../models/convert'
import { prunedMap, spedUp, type MarkovArrivals } from '../../models/map'
import { phCurves, phMean, phWithMean, prunedPh, type Ph } from '../../models/ph'
import { approximationFor, type Approximation } from '../../queues/many-workers'
import { levelStates, stationLimits } from '../../queues/map-ph-c'
import type { QueueTimes, TimeDistribution } from '../../queues/queue-times'
import { solveStation, type SolvedStation } from '../../queues/solve-station'
import type { PhStation } from '../../queues/station'
import { complianceOfShare } from '../../simulation/compliance'
import { selected, type Statistic } from '../../simulation/statistic'
import { withAddedTraffic } from './growth'
import { maxStableUtilization, Planner, type Measures } from './planner'
import type { CapacityProblem } from './problem'

const copiesWarning =
  "Added traffic like today's is approximated: its bursts have the right variance, but are as peaked as those of one source, which tends to overstate long waits."

const exactStatesHint = 'Solving more exactly (--exact-states) comes closer.'

interface Solved {
  station: SolvedStation
  meanResponse: number
  response(): TimeDistribution
  wait(): TimeDistribution
}

function refuseTooLarge({ arrivals, service, capacity }: PhStation): void {
  const phases = arrivals.D0.rows * service.alpha.length
  const maxPhases = capacity === null ? limits.queuePhases : stationLimits.levelStates
  if (phases <= maxPhases) return
  throw new Refusal(
    `This model has ${formatCount(phases)} phases (${arrivals.D0.rows} of arrival times ${service.alpha.length} of service) and the capacity study takes ${formatCount(maxPhases)}${capacity === null ? '' : ' with a queue limit'}; use a smaller model, or simulate the queue.`,
  )
}

export class ModelPlanner extends Planner {
  readonly tolerance = 4e-8
  private readonly arrivals: MarkovArrivals
  private readonly service: Ph
  private last?: { key: string; solved: Solved | null }

  constructor({ arrival, service, plan }: CapacityProblem) {
    super(plan)
    this.arrivals = prunedMap(toMap(arrival))
    this.service = prunedPh(toPh(service))
  }

  /** From the service times themselves where the plan has them, and else from their distribution. */
  noWaitValue(metric: Metric): number {
    const { meanService, speed } = this.plan
    if (metric.metric === 'loss' || metric.wait) return 0
    if (metric.metric === 'mean') return meanService / speed
    return (
      this.serviceQuantile(metric.level, speed) ??
      phCurves(phWithMean(this.service, meanService / speed)).quantile(metric.level)
    )
  }

  measures(setup: Setup): Measures | null {
    const solved = this.solved(setup)
    if (!solved) return null
    const known = new Map<number, number>()
    const quantile = (level: number): number => {
      const value = known.get(level) ?? solved.response().quantile(level)
      known.set(level, value)
      return value
    }
    const { loss, meanWait } = solved.station
    const of = (statistic: Statistic): number => {
      const { level, wait, countsRejected } = selected(statistic)
      if (level === 'mean') return wait ? meanWait : solved.meanResponse
      const ofAnswered = countsRejected ? level / (1 - loss) : level
      if (ofAnswered >= 1) return Infinity
      return wait ? solved.wait().quantile(ofAnswered) : quantile(ofAnswered)
    }
    return { meanResponse: solved.meanResponse, loss, of }
  }

  latency(setup: Setup): TimeDistribution | null {
    return this.solved(setup)?.response() ?? null
  }

  override compliance(setup: Setup, target: TimeMetric & Target): Compliance | null {
    if (!target.wait || target.metric === 'mean') return super.compliance(setup, target)
    const solved = this.solved(setup)
    const loss = target.slo ? (solved?.station.loss ?? 0) : 0
    return solved && complianceOfShare(loss + (1 - loss) * solved.wait().tail(target.limit), target.level)
  }

  approximations(setup: Setup): string[] {
    return this.buildStation(setup).approximations
  }

  scenario(setup: Setup): ScenarioInput {
    const { target } = this.plan
    const { station, approximation } = this.buildStation(setup)
    return {
      arrival: fromMap(station.arrivals),
      service: fromPh(station.service),
      servers: station.servers,
      capacity: station.capacity,
      ...(approximation && { method: 'heavy-traffic', approximation: { states: this.maxStates(setup.room) } }),
      at: {
        [target.metric === 'quantile' && target.wait ? 'waits' : 'responseTimes']:
          target.metric === 'quantile' ? [target.limit] : [],
      },
    }
  }

  /**
   * The maximum number of states per level to solve exactly. With a queue limit, a percentile takes hundreds of solves
   * over the workers' states, so those are held to a fifth of `exactStates`.
   */
  private maxStates(queueLimit: number | null): number {
    const { exactStates } = this.plan
    if (queueLimit === null || this.targets.every(({ metric }) => metric !== 'quantile')) return exactStates
    return Math.min(exactStates, this.arrivals.D0.rows * Math.ceil(exactStates / 5))
  }

  private serviceQuantile(level: number, speed: number): number | undefined {
    const { serviceTimes, meanService } = this.plan
    const known = serviceTimes?.quantiles.find((each) => each.level === level)
    return known && (known.multiple * meanService) / speed
  }

  /**
   * No phase-type distribution is as regular as nearly constant service times, and its spread would swamp a latency
   * percentile. So their latency is the wait plus the service time's own percentile.
   */
  private latencyOf({ wait, response }: QueueTimes, speed: number): TimeDistribution {
    if (!this.plan.serviceTimes?.nearlyConstant) return response
    const mean = this.plan.meanService / speed
    return {
      tail: (t) => (t < mean ? 1 : wait.tail(t - mean)),
      quantile: (level) => wait.quantile(level) + (this.serviceQuantile(level, speed) ?? mean),
    }
  }

  private buildStation({ traffic, growth, servers, room, speed }: Setup): {
    station: PhStation
    approximation: Approximation | null
    approximations: string[]
  } {
    const { arrivals, exact } =
      growth === 'faster'
        ? { arrivals: spedUp(this.arrivals, traffic), exact: true }
        : withAddedTraffic(this.arrivals, traffic, this.plan.addedTraffic)
    const service = phWithMean(this.service, this.plan.meanService / speed)
    const station = { arrivals, service, servers, capacity: room === null ? null : servers + room }
    refuseTooLarge(station)
    // With one service phase the approximations would do the exact solver's work and more.
    const small = servers === 1 || service.alpha.length === 1 || levelStates(station) <= this.maxStates(room)
    const approximation = small ? null : approximationFor(station, this.maxStates(room))
    const approximations = [
      ...(exact ? [] : [copiesWarning]),
      ...(approximation ? [`${approximation.warning} ${exactStatesHint}`] : []),
    ]
    return { station, approximation, approximations }
  }

  private solved(setup: Setup): Solved | null {
    const key = JSON.stringify(setup)
    if (this.last?.key !== key) this.last = { key, solved: this.solve(setup) }
    return this.last.solved
  }

  private solve(setup: Setup): Solved | null {
    const load = loadOf(this.plan, setup)
    if (setup.room === null && load > maxStableUtilization * (1 + 1e-12)) return null
    const { station: given, approximation } = this.buildStation(setup)
    try {
      const station = (approximation?.solve ?? solveStation)(given)
      // When the queue limit is all but never reached, the unlimited queue has the same latency and is far quicker to
      // solve.
      const latencyWithoutLimit = (): TimeDistribution | undefined =>
        setup.room !== null && station.loss < 1e-20 ? this.solve({ ...setup, room: null })?.response() : undefined
      let response: TimeDistribution | undefined
      let wait: TimeDistribution | undefined
      return {
        station,
        meanResponse: station.meanWait + phMean(given.service),
        response: () =>
          (response ??= latencyWithoutLimit() ?? this.latencyOf(station.queueTimes(given.service, 1), setup.speed)),
        wait: () => (wait ??= station.queueTimes(given.service, 1).wait),
      }
    } catch (error) {
      // This close to saturation the solver may lose all precision; the latency misses any target by then.
      if (error instanceof Refusal && setup.room === null && load > 0.995) return null
      throw error
    }
  }
}
