/** Solves one model's queue under any setup, exactly where that is quick enough. */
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

/** A queue with unlimited room counts as growing without end past this load. */
export const fullLoad = 0.9999

const copiesWarning =
  "Added traffic like today's is approximated: its bursts have the right variance, but are as peaked as those of one source, which tends to overstate long waits."

const closer = 'Solving more exactly (--exact-states) comes closer.'

interface Solved {
  station: SolvedStation
  meanResponse: number
  response(): TimeDistribution
}

function refuseTooLarge({ arrivals, service, capacity }: PhStation): void {
  const [phases, most] = [
    arrivals.D0.rows * service.alpha.length,
    capacity === null ? limits.queuePhases : stationLimits.levelStates,
  ]
  if (phases <= most) return
  throw new Refusal(
    `This model has ${formatCount(phases)} phases (${arrivals.D0.rows} of arrival times ${service.alpha.length} of service) and the capacity study takes ${formatCount(most)}${capacity === null ? '' : ' with finite room'}; use a smaller model, or simulate the queue.`,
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

  /** The multiple of today's traffic that gives the planned servers a load. */
  trafficAt(load: number): number {
    return load / loadOf(this.plan, this.setup({ traffic: 1 }))
  }

  /** The target's measure when no request waits. */
  floor(): number {
    const { target, meanService, speed } = this.plan
    if (target.metric === 'loss') return 0
    const service = phWithMean(this.service, meanService / speed)
    return target.metric === 'mean' ? phMean(service) : phCurves(service).quantile(target.level)
  }

  /** The target's measure alone, which saves finding a quantile; Infinity when the queue grows without end. */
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

  /** Without `always`, the quantile is found only when the target is about it. */
  outcome(setup: Setup, always = true): Outcome {
    const { target, rate } = this.plan
    const solved = this.solved(setup)
    const quantile =
      solved && (always || target.metric === 'quantile') ? solved.response().quantile(levelOf(target)) : null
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
      approximations: solved ? this.built(setup).approximations : [],
    }
  }

  scenario(setup: Setup): ScenarioInput {
    const { target } = this.plan
    const { station, approximation } = this.built(setup)
    return {
      arrival: fromMap(station.arrivals),
      service: fromPh(station.service),
      servers: station.servers,
      capacity: station.capacity,
      ...(approximation && { method: 'heavy-traffic', approximation: { states: this.mostStates(setup.room) } }),
      at: { responseTimes: target.metric === 'quantile' ? [target.limit] : [] },
    }
  }

  /** A quantile under finite room takes hundreds of solves in the servers' own states, so those get a fifth of the limit. */
  private mostStates(room: number | null): number {
    const { exactStates, target } = this.plan
    if (room === null || target.metric !== 'quantile') return exactStates
    return Math.min(exactStates, this.arrivals.D0.rows * Math.ceil(exactStates / 5))
  }

  private built({ traffic, growth, servers, room, speed }: Setup): {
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
    const small = servers === 1 || service.alpha.length === 1 || levelStates(station) <= this.mostStates(room)
    const approximation = small ? null : approximationFor(station, this.mostStates(room))
    const approximations = [
      ...(exact ? [] : [copiesWarning]),
      ...(approximation ? [`${approximation.warning} ${closer}`] : []),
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
    if (setup.room === null && load > fullLoad * (1 + 1e-12)) return null
    const { station: given, approximation } = this.built(setup)
    try {
      const station = (approximation?.solve ?? solveStation)(given)
      // Waits under unlimited room are far quicker to find, and the same to every digit when the room never fills.
      const unfilled = (): TimeDistribution | undefined =>
        setup.room !== null && station.loss < 1e-20 ? this.solve({ ...setup, room: null })?.response() : undefined
      let response: TimeDistribution | undefined
      return {
        station,
        meanResponse: station.meanWait + phMean(given.service),
        response: () => (response ??= unfilled() ?? station.queueTimes(given.service, 1).response),
      }
    } catch (error) {
      // This near saturation the solver may run out of digits, and the waits are past any target by then.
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
