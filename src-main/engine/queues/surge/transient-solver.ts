/** The queue-length distribution over time under changing traffic, by the exact Markov chain or a diffusion. */
import { Refusal } from '@shared/refusal'
import { surgeLimits, type Modulation } from '@shared/scenario/surges'
import { formatCount } from '@shared/units'
import { kronVector, sum, type Vector } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { arrivalModelOf, type ArrivalModel } from './arrival-model'
import type { Budget, ChainState, Stepper } from './budget'
import { chainOf, queueLengthPmfOf, type Chain, type QueueLengthPmf } from './chain'
import { minSpread } from './fluid-path'
import { implicitStepper, stationaryDistribution } from './implicit'
import { merged, onePhase, type Phases } from './phases'
import { offeredRate, type Stream, type ConstantPeriod } from './timeline'
import { uniformizationStepper } from './uniformization'
import { methodFor, planPeriod } from './work-plan'

/** The queue at one time, with the expected numbers of requests that have arrived and been rejected by then. */
export interface Snapshot extends QueueLengthPmf {
  arrived: number
  rejected: number
}

export interface ChainOptions {
  /** How the arrivals are modelled: exactly, or by one of the diffusion's treatments of their phases. */
  arrivalModel: 'exact' | Modulation
  /** Nodes for each request: 1 for the exact chain. */
  grid: number
}

/** A stream that is switched on. A list of them is in the order of the chain's phase indices. */
interface Running {
  stream: Stream
  model: ArrivalModel
  speed: number
  /** Seconds that it has run, counted at speed 1. */
  age: number
}

/** A truncated chain is doubled in length once it has rejected this many requests. */
const truncationTolerance = 1e-10
/** A chain is at least this many times as long as planned, since one just too short would have to be solved again. */
const lengthMargin = 1.03
/** Averaged coefficients are held constant while they change by less than this share of the station's rates. */
const coefficientChange = 0.005

export function refuseOverloadedStation(rate: number, { servers, departureRate, capacity }: MomentStation): void {
  const utilization = rate / (servers * departureRate)
  if (utilization < 1 || capacity !== null) return
  throw new Refusal(
    `The utilisation would be ${Number((100 * utilization).toPrecision(4))}%, so with no limit the queue has no steady state; lower the traffic, add workers, or set a queue limit.`,
  )
}

/** Sums out the middle index of a vector whose indices run over (anything, order, inner). */
function withoutAxis(p: Vector, order: number, inner: number): Vector {
  const result = new Float64Array(p.length / order)
  for (let at = 0; at < p.length; at++) result[Math.floor(at / (order * inner)) * inner + (at % inner)] += p[at]
  return result
}

/** Holds a chain's state probabilities and advances them in time. The chain starts short and grows with the queue. */
export class TransientSolver {
  now = 0
  private running: Running[] = []
  private readonly models = new Map<Stream, ArrivalModel>()
  private state: ChainState
  private maxLength: number
  private chain: Chain
  private stepper?: Stepper
  /** The implicit method's last step, in seconds, kept from one chain to the next. */
  private readonly stepSize = { dt: Infinity }

  constructor(
    readonly station: MomentStation,
    private readonly options: ChainOptions,
    readonly budget: Budget,
    /** At time 0. */
    readonly queueLength = 0,
  ) {
    this.maxLength = this.truncationFor(Math.max(2 * station.servers, queueLength) + 64)
    this.chain = this.chainFor(onePhase(0, 0))
    this.state = { p: new Float64Array(this.chain.size), arrived: 0, rejected: 0 }
    this.state.p[queueLength * options.grid] = 1
  }

  /** The length that the chain will have once it has grown to hold `queueLength` requests. */
  lengthToHold(queueLength: number): number {
    let length = this.maxLength
    while (length < Math.min(queueLength, capacityOrInfinity(this.station))) length = this.truncationFor(2 * length)
    this.refuseStates(length, 1)
    return Math.max(length, Math.min(capacityOrInfinity(this.station), Math.floor(lengthMargin * queueLength)))
  }

  /** The chain that `period` would start with at that length, for planning. */
  chainAtStartOf({ running }: ConstantPeriod, maxLength: number): Chain {
    const phases = running.reduce(
      (all, { stream, speed }) => merged(all, this.modelOf(stream).at(0), speed),
      onePhase(0, 0),
    )
    this.refuseStates(maxLength, phases.rates.length)
    return chainOf(this.station, phases, this.options.grid, maxLength)
  }

  lengthenTo(maxLength: number): void {
    if (maxLength <= this.maxLength) return
    this.maxLength = maxLength
    this.chain = this.chainFor(this.chain.phases)
    const p = new Float64Array(this.chain.size)
    p.set(this.state.p)
    this.state = { ...this.state, p }
  }

  /** Starts a period: sums out the phases of the streams that stop, and adds those of the streams that start. */
  enter(period: ConstantPeriod): void {
    const { running } = period
    let { p } = this.state
    let inner = 1
    for (const { stream, model } of this.running.toReversed()) {
      if (running.some((next) => next.stream === stream)) inner *= model.start.length
      else p = withoutAxis(p, model.start.length, inner)
    }
    const kept = this.running.flatMap((old) => {
      const next = running.find(({ stream }) => stream === old.stream)
      return next ? [{ ...old, speed: next.speed }] : []
    })
    const added = running
      .filter(({ stream }) => !kept.some((old) => old.stream === stream))
      .map((next) => ({ ...next, model: this.modelOf(next.stream), age: 0 }))
    this.running = [...kept, ...added]
    this.chain = this.chainFor(this.phasesAfter(0))
    this.state = {
      ...this.state,
      p: added.reduce((distribution, { model }) => kronVector(distribution, model.start), p),
    }
  }

  /** Puts the queue in the steady state of the period last passed to `enter`. */
  settle(period: ConstantPeriod): void {
    refuseOverloadedStation(offeredRate(period), this.station)
    // A stopped stream would leave the chain in separate groups of phases; the queue is then simply empty.
    const frozen = this.running.filter(({ speed, model }) => speed === 0 && model.start.length > 1)
    if (frozen.length > 0 && offeredRate(period) > 0)
      throw new Refusal(
        'A settled start needs "arrival" to be running at time 0; start its schedule with a positive step.',
      )
    if (offeredRate(period) === 0) return
    this.lengthenTo(this.lengthToHold(minSpread(this.station, offeredRate(period), Infinity)))
    for (;;) {
      const p = stationaryDistribution(this.chain, this.budget)
      this.state = { ...this.state, p }
      const nearTop = sum(p.subarray(p.length - this.chain.offered.length * (this.options.grid + 1)))
      if (this.maxLength === this.station.capacity || nearTop < 1e-16) return
      this.lengthenChain()
    }
  }

  /**
   * Advances to the time `to`. The period lasts until `end`, with `stops` more snapshots in it. Coefficients that vary
   * with time are averaged by Simpson's rule, over intervals halved until they hardly change.
   */
  advance(to: number, end: number, stops: number): void {
    if (to <= this.now) return
    if (!this.running.some(({ model, speed }) => model.timeVarying && speed > 0))
      return this.advanceConstant(to, end, stops)
    const duration = to - this.now
    const [first, middle, last] = [0, 0.5, 1].map((share) => this.phasesAfter(share * duration))
    const { servers, departureRate, varianceRate } = this.station
    const varying = (['rates', 'varianceRates'] as const).some((key) => {
      const values = [first, middle, last].map((phases) => phases[key][0])
      const scale = middle[key][0] + servers * (key === 'rates' ? departureRate : varianceRate)
      return Math.max(...values) - Math.min(...values) > coefficientChange * scale
    })
    if (varying && duration > 1e-9 * to && duration * (middle.rates[0] + servers * departureRate) > 1e-3) {
      this.advance(to - duration / 2, end, stops)
      return this.advance(to, end, stops)
    }
    const simpson = (key: 'rates' | 'varianceRates'): number => (first[key][0] + 4 * middle[key][0] + last[key][0]) / 6
    this.chain = this.chainFor(onePhase(simpson('rates'), simpson('varianceRates')))
    this.advanceConstant(to, to, 0)
  }

  snapshot(): Snapshot {
    const { p, arrived, rejected } = this.state
    return { ...queueLengthPmfOf(this.chain, p), arrived, rejected: Math.max(0, rejected) }
  }

  /** Advances with the chain's rates held constant, and starts again on a longer chain if the truncation shows. */
  private advanceConstant(to: number, end: number, stops: number): void {
    for (;;) {
      this.stepper ??= this.stepperFor(end - this.now, stops)
      const next = this.stepper(this.state, to - this.now, end - to)
      const truncated = this.maxLength < capacityOrInfinity(this.station)
      if (!truncated || Math.abs(next.rejected) < truncationTolerance) {
        this.state = truncated ? { ...next, rejected: 0 } : next
        break
      }
      this.lengthenChain()
    }
    for (const running of this.running) running.age += running.speed * (to - this.now)
    this.now = to
  }

  private stepperFor(duration: number, stops: number): Stepper {
    const { chain, budget } = this
    const method = methodFor(chain, duration, stops)
    planPeriod(budget, method)
    return method.isUniformization
      ? uniformizationStepper(chain, budget)
      : implicitStepper(chain, budget, this.stepSize)
  }

  private modelOf(stream: Stream): ArrivalModel {
    const model = this.models.get(stream) ?? arrivalModelOf(stream, this.options.arrivalModel)
    this.models.set(stream, model)
    return model
  }

  private phasesAfter(wait: number): Phases {
    return this.running.reduce(
      (all, { model, speed, age }) => merged(all, model.at(age + speed * wait), speed),
      onePhase(0, 0),
    )
  }

  private truncationFor(wanted: number): number {
    const capacity = capacityOrInfinity(this.station)
    return 1.5 * wanted > capacity ? capacity : wanted
  }

  private refuseStates(maxLength: number, phases: number): void {
    if ((maxLength * this.options.grid + 1) * phases > surgeLimits.states)
      this.budget.refuse(`This queue needs more than ${formatCount(surgeLimits.states)} states`)
  }

  private chainFor(phases: Phases): Chain {
    this.refuseStates(this.maxLength, phases.rates.length)
    this.stepper = undefined
    return chainOf(this.station, phases, this.options.grid, this.maxLength)
  }

  private lengthenChain(): void {
    this.lengthenTo(this.truncationFor(2 * this.maxLength))
  }
}
