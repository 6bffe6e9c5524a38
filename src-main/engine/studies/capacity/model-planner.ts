/**
 * Solves one model's queue for any traffic, workers, speed and queue limit: exactly if that is quick, else
 * approximately. A fitted model with no queue limit is then simulated, and any other goes to the solver's
 * approximations.
 */
import type { Compliance } from '@shared/compliance'
import { Refusal } from '@shared/refusal'
import type { FullScenarioInput } from '@shared/scenario/classes'
import { loadOf, type Setup } from '@shared/studies/capacity/schema'
import type { Metric, Target, TimeMetric } from '@shared/target'
import { sentences } from '@shared/wording'
import { fromMap, fromMarked, fromPh, toMap, toPh } from '../../models/convert'
import { prunedMap, spedUp, type MarkovArrivals } from '../../models/map'
import { phCurves, phMean, phWithMean, prunedPh, type Ph } from '../../models/ph'
import { markedScenario } from '../../queues/classes/marked'
import { approximationFor, type Approximation } from '../../queues/many-workers'
import { levelStates } from '../../queues/map-ph-c'
import type { QueueTimes } from '../../queues/queue-times'
import type { TimeDistribution } from '../../queues/time-distribution'
import { solveStation } from '../../queues/solve-station'
import type { PhStation } from '../../queues/station'
import { complianceOfShare } from '../../simulation/compliance'
import { selected, type Statistic } from '../../simulation/statistic'
import { equivalentNote, estimateNote, Estimator } from './estimated'
import { withAddedTraffic } from './growth'
import { maxStableUtilization, Planner, type Measures } from './planner'
import type { CapacityProblem } from './problem'
import { simulationTolerance } from './simulated'
import { refuseTooLarge, type Solved } from './solved'

const copiesWarning =
  "Added traffic like today's is approximated: its bursts have the right variance, but are as peaked as those of one source, which tends to overstate long waits."

const exactStatesHint = 'Solving more exactly (--exact-states) comes closer.'

const unmarkedNote =
  'Service times in this log depend on the arrivals, which the model cannot follow here; go by replay where the two differ.'

const untunedNote =
  'The model follows the log most closely on the workers that it was tuned for, with faster traffic and no queue limit. Elsewhere it is rougher; go by replay where the two differ.'

/** Above this utilisation the solver may lose all precision on an unlimited queue. */
const maxSolvedUtilization = 0.995

/** A search's tolerance on simulated figures. With added traffic each step draws other arrivals, and so is noisier. */
const estimateTolerance = { faster: simulationTolerance, added: 0.03 }

export class ModelPlanner extends Planner {
  readonly tolerance: number
  private readonly arrivals: MarkovArrivals
  private readonly marked?: MarkovArrivals
  private readonly equivalent?: { workers: number; arrivals: MarkovArrivals }
  private readonly service: Ph
  private readonly estimator?: Estimator
  private last?: { key: string; solved: Solved | null }

  constructor(problem: CapacityProblem) {
    const { arrival, service, plan, fit } = problem
    super(plan)
    this.arrivals = prunedMap(toMap(arrival))
    this.marked = fit?.marked && prunedMap(toMap(fit.marked))
    this.equivalent = fit?.equivalent && { ...fit.equivalent, arrivals: toMap(fit.equivalent.arrival) }
    this.service = prunedPh(toPh(service))
    this.estimator = fit && new Estimator(problem, fit)
    // A search leaves today's traffic, at which both kinds of growth are the same.
    this.tolerance = this.isEstimated(this.setup({ traffic: 2 })) ? estimateTolerance[plan.growth] : 4e-8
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
    const { loss, meanWait } = solved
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
    const loss = target.slo ? (solved?.loss ?? 0) : 0
    return solved && complianceOfShare(loss + (1 - loss) * solved.wait().tail(target.limit), target.level)
  }

  approximations(setup: Setup): string[] {
    if (this.equivalentFor(setup)) return [equivalentNote]
    const isEstimated = this.isEstimated(setup)
    const approximation = isEstimated ? null : this.approximationOf(setup)
    return sentences(
      !this.arrivalsFor(setup).exact && copiesWarning,
      isEstimated && estimateNote,
      approximation !== null && `${approximation.warning} ${exactStatesHint}`,
      this.marked !== undefined && !this.marksFor(setup) && unmarkedNote,
      this.equivalent !== undefined && untunedNote,
    )
  }

  scenario(setup: Setup): FullScenarioInput {
    const { target } = this.plan
    const station = this.stationOf(setup)
    const { arrivals } = station
    const service = fromPh(station.service)
    return {
      ...(arrivals.serviceScale
        ? markedScenario(fromMarked(arrivals), service)
        : { arrival: fromMap(arrivals), service }),
      servers: station.servers,
      capacity: station.capacity,
      ...(this.isEstimated(setup)
        ? { method: 'simulation' }
        : !this.isSmall(setup) && { method: 'heavy-traffic', approximation: { states: this.maxStates(setup.room) } }),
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

  /**
   * The marked arrivals, if the setup's method can use them. Added traffic would change the mix of service times, and
   * marks with a service shape of their own hold for one worker only.
   */
  private marksFor({ growth, traffic, servers, room }: Setup): MarkovArrivals | undefined {
    if (room !== null || (this.marked?.serviceShape && servers > 1)) return undefined
    return growth === 'faster' || traffic === 1 ? this.marked : undefined
  }

  /** The equivalent traffic, if the setup has the workers and the traffic that it was tuned for. */
  private equivalentFor({ growth, traffic, servers, room }: Setup): MarkovArrivals | undefined {
    const isAsTuned = room === null && servers === this.equivalent?.workers && (growth === 'faster' || traffic === 1)
    return isAsTuned ? this.equivalent?.arrivals : undefined
  }

  /** Whether the exact solver is quick. With one service phase the approximations would do its work and more. */
  private isSmall({ servers, room }: Setup): boolean {
    const { arrivals, service } = this
    if (servers === 1 || service.alpha.length === 1) return true
    return levelStates({ arrivals, service, servers, capacity: null }) <= this.maxStates(room)
  }

  private isEstimated(setup: Setup): boolean {
    if (!this.estimator || setup.room !== null) return false
    return this.marksFor(setup) ? setup.servers > 1 : !this.isSmall(setup)
  }

  /** Faster traffic is left at today's rate. */
  private arrivalsFor(setup: Setup): { arrivals: MarkovArrivals; exact: boolean } {
    const { growth, traffic } = setup
    if (growth === 'faster' || traffic === 1) return { arrivals: this.marksFor(setup) ?? this.arrivals, exact: true }
    return withAddedTraffic(this.arrivals, traffic, this.plan.addedTraffic)
  }

  private stationOf(setup: Setup): PhStation {
    const { traffic, growth, servers, room, speed } = setup
    const arrivals = spedUp(this.arrivalsFor(setup).arrivals, growth === 'faster' ? traffic : 1)
    const service = phWithMean(this.service, this.plan.meanService / speed)
    return { arrivals, service, servers, capacity: room === null ? null : servers + room }
  }

  /** The solver's approximation for a setup; null if it needs none. */
  private approximationOf(setup: Setup): Approximation | null {
    const { arrivals, service } = this
    const station = { arrivals, service, servers: setup.servers, capacity: null }
    return this.isSmall(setup) ? null : approximationFor(station, this.maxStates(setup.room))
  }

  private solved(setup: Setup): Solved | null {
    const key = JSON.stringify(setup)
    if (this.last?.key !== key) this.last = { key, solved: this.solve(setup) }
    return this.last.solved
  }

  private solve(setup: Setup): Solved | null {
    const load = loadOf(this.plan, setup)
    if (setup.room === null && load > maxStableUtilization * (1 + 1e-12)) return null
    try {
      const equivalent = this.equivalentFor(setup)
      if (equivalent && this.estimator) return this.estimator.solveEquivalent(equivalent, setup, load)
      if (!this.estimator || !this.isEstimated(setup)) return this.solveStation(setup)
      return this.estimator.solve(this.arrivalsFor(setup).arrivals, setup, load)
    } catch (error) {
      // The latency misses any target by then.
      if (error instanceof Refusal && setup.room === null && load > maxSolvedUtilization) return null
      throw error
    }
  }

  private solveStation(setup: Setup, given = this.stationOf(setup)): Solved {
    refuseTooLarge(given)
    const { meanWait, loss, queueTimes } = (this.approximationOf(setup)?.solve ?? solveStation)(given)
    // When the queue limit is all but never reached, the unlimited queue has the same latency and is far quicker to
    // solve.
    const latencyWithoutLimit = (): TimeDistribution | undefined =>
      setup.room !== null && loss < 1e-20 && loadOf(this.plan, setup) <= maxSolvedUtilization
        ? this.solveStation({ ...setup, room: null }, { ...given, capacity: null }).response()
        : undefined
    let response: TimeDistribution | undefined
    let wait: TimeDistribution | undefined
    return {
      meanWait,
      meanResponse: meanWait + phMean(given.service),
      loss,
      response: () => (response ??= latencyWithoutLimit() ?? this.latencyOf(queueTimes(given.service, 1), setup.speed)),
      wait: () => (wait ??= queueTimes(given.service, 1).wait),
    }
  }
}
