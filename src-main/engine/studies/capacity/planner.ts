/**
 * Solves one model's queue for any traffic, workers, speed and queue limit: exactly if that is quick, else
 * approximately.
 */
import type { Distribution, Process } from '@shared/distributions'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import type { ScenarioInput } from '@shared/scenario'
import { levelOf, loadOf, type Outcome, type Plan, type Setup } from '@shared/studies/capacity/schema'
import { formatCount } from '@shared/units'
import { fromMap, fromPh, toMap, toPh } from '../../models/convert'
import { prunedMap, spedUp, type MarkovArrivals } from '../../models/map'
import { phCurves, phMean, phWithMean, prunedPh, type Ph } from '../../models/ph'
import { approximationFor, type Approximation } from '../../queues/many-workers'
import { levelStates, stationLimits } from '../../queues/map-ph-c'
import type { TimeDistribution } from '../../queues/queue-times'
import { solveStation, type SolvedStation } from '../../queues/solve-station'
import type { PhStation } from '../../queues/station'
import { withAddedTraffic } from './growth'

export interface ArrivalAndService {
  arrival: Process
  service: Distribution
}

export interface CapacityProblem extends ArrivalAndService {
  plan: Plan
}

/** Above this utilisation, a queue with no limit is treated as unstable. */
export const maxStableUtilization = 0.9999

const copiesWarning =
  "Added traffic like today's is approximated: its bursts have the right variance, but are as peaked as those of one source, which tends to overstate long waits."

const exactStatesHint = 'Solving more exactly (--exact-states) comes closer.'

interface Solved {
  station: SolvedStation
  meanResponse: number
  response(): TimeDistribution
}

function refuseTooLarge({ arrivals, service, capacity }: PhStation): void {
  const phases = arrivals.D0.rows * service.alpha.length
  const maxPhases = capacity === null ? limits.queuePhases : stationLimits.levelStates
  if (phases <= maxPhases) return
  throw new Refusal(
    `This model has ${formatCount(phases)} phases (${arrivals.D0.rows} of arrival times ${service.alpha.length} of service) and the capacity study takes ${formatCount(maxPhases)}${capacity === null ? '' : ' with a queue limit'}; use a smaller model, or simulate the queue.`,
  )
}

export class Planner {
  readonly plan: Plan
  private readonly arrivals: MarkovArrivals
  private readonly service: Ph
  private last?: { key: string; solved: Solved | null }

  constructor({ arrival, service, plan }: CapacityProblem) {
    this.plan = plan
    this.arrivals = prunedMap(toMap(arrival))
    this.service = prunedPh(toPh(service))
  }

  /** The planned setup with some things changed. */
  setup(changes: Partial<Setup> = {}): Setup {
    const { traffic, growth, servers, room, speed } = this.plan
    return { traffic, growth, servers, room, speed, ...changes }
  }

  /** The multiple of today's traffic that puts the planned workers at the given utilisation. */
  trafficAt(load: number): number {
    return load / loadOf(this.plan, this.setup({ traffic: 1 }))
  }

  /** The value of the target's metric when no request waits. */
  noWaitValue(): number {
    const { target, meanService, speed } = this.plan
    if (target.metric === 'loss') return 0
    const service = phWithMean(this.service, meanService / speed)
    return target.metric === 'mean' ? phMean(service) : phCurves(service).quantile(target.level)
  }

  /** The value of the target's metric alone, which is cheaper than `outcome`; Infinity if the queue is unstable. */
  value(setup: Setup): number {
    const { target } = this.plan
    const solved = this.solved(setup)
    if (!solved) return Infinity
    if (target.metric === 'quantile') return solved.response().quantile(target.level)
    return target.metric === 'mean' ? solved.meanResponse : solved.station.loss
  }

  response(setup: Setup): TimeDistribution | null {
    return this.solved(setup)?.response() ?? null
  }

  /** All the metrics of a setup. Unless `withPercentile`, the percentile is computed only when the target is one. */
  outcome(setup: Setup, withPercentile = true): Outcome {
    const { target, rate } = this.plan
    const solved = this.solved(setup)
    const quantile =
      solved && (withPercentile || target.metric === 'quantile') ? solved.response().quantile(levelOf(target)) : null
    const value = target.metric === 'quantile' ? quantile : solved && this.value(setup)
    return {
      ...setup,
      rate: rate * setup.traffic,
      load: loadOf(this.plan, setup),
      value,
      meanResponse: solved?.meanResponse ?? null,
      quantile,
      loss: solved?.station.loss ?? null,
      meets: value !== null && value <= target.limit,
      approximations: solved ? this.buildStation(setup).approximations : [],
    }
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
      at: { responseTimes: target.metric === 'quantile' ? [target.limit] : [] },
    }
  }

  /**
   * The maximum number of states per level to solve exactly. With a queue limit, a percentile takes hundreds of solves
   * over the workers' states, so those are held to a fifth of `exactStates`.
   */
  private maxStates(room: number | null): number {
    const { exactStates, target } = this.plan
    if (room === null || target.metric !== 'quantile') return exactStates
    return Math.min(exactStates, this.arrivals.D0.rows * Math.ceil(exactStates / 5))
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
      return {
        station,
        meanResponse: station.meanWait + phMean(given.service),
        response: () => (response ??= latencyWithoutLimit() ?? station.queueTimes(given.service, 1).response),
      }
    } catch (error) {
      // This close to saturation the solver may lose all precision; the latency misses any target by then.
      if (error instanceof Refusal && setup.room === null && load > 0.995) return null
      throw error
    }
  }
}

export const asPoisson = ({ service, plan }: CapacityProblem): CapacityProblem => ({
  arrival: { kind: 'exponential', rate: plan.rate },
  service,
  plan,
})
