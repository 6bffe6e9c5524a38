/** Follows the law of a queue through a timeline, in the exact chain or in a diffusion. */
import { Refusal } from '@shared/refusal'
import { surgeLimits, type Modulation } from '@shared/scenario/surges'
import { formatCount } from '@shared/units'
import { kronVector, sum, type Vector } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { inputOf, type Input } from './arrival-model'
import type { Budget, ChainState, Stepper } from './budget'
import { chainOf, queueLengthPmfOf, type Chain, type QueueLengthPmf } from './chain'
import { implicitStepper, implicitWork, stationaryDistribution } from './implicit'
import { merged, onePhase, type Phases } from './phases'
import { offeredRate, type Stream, type ConstantPeriod } from './timeline'
import { uniformizationStepper, uniformizationWork } from './uniformization'

export interface Snapshot extends QueueLengthPmf {
  arrived: number
  refused: number
}

export interface ChainOptions {
  input: 'exact' | Modulation
  /** 1 for the exact chain. */
  grid: number
}

/** A stream that is on, in the order of the chain's phase indices. */
interface Running {
  stream: Stream
  input: Input
  speed: number
  age: number
}

/** A chain cut off below the capacity is widened once it has turned away this many requests. */
const strayRequests = 1e-10
/** Averaged coefficients are held constant while they change by less than this share of the station's rates. */
const coefficientChange = 0.005

export function refuseOverloadedStation(rate: number, { servers, departureRate, capacity }: MomentStation): void {
  const load = rate / (servers * departureRate)
  if (load < 1 || capacity !== null) return
  throw new Refusal(
    `The load is ${Number(load.toPrecision(4))}, so with unlimited room the queue has no steady state; lower the traffic, add servers, or set a capacity.`,
  )
}

/** Sums out the middle index of a vector whose indices run over (anything, order, inner). */
function withoutAxis(p: Vector, order: number, inner: number): Vector {
  const result = new Float64Array(p.length / order)
  for (let at = 0; at < p.length; at++) result[Math.floor(at / (order * inner)) * inner + (at % inner)] += p[at]
  return result
}

export class TransientSolver {
  now = 0
  private running: Running[] = []
  private course: ChainState
  private room: number
  private chain: Chain
  private stepper?: Stepper
  private readonly pace = { dt: Infinity }

  constructor(
    private readonly station: MomentStation,
    private readonly way: ChainOptions,
    private readonly budget: Budget,
    queueLength = 0,
  ) {
    this.room = this.roomFor(Math.max(2 * station.servers, queueLength) + 64)
    this.chain = this.chainFor(onePhase(0, 0))
    this.course = { p: new Float64Array(this.chain.size), arrived: 0, refused: 0 }
    this.course.p[queueLength * way.grid] = 1
  }

  /** Switches streams off and on. */
  enter({ running }: ConstantPeriod): void {
    let { p } = this.course
    let inner = 1
    for (const { stream, input } of this.running.toReversed()) {
      if (running.some((next) => next.stream === stream)) inner *= input.start.length
      else p = withoutAxis(p, input.start.length, inner)
    }
    const kept = this.running.flatMap((old) => {
      const next = running.find(({ stream }) => stream === old.stream)
      return next ? [{ ...old, speed: next.speed }] : []
    })
    const added = running
      .filter(({ stream }) => !kept.some((old) => old.stream === stream))
      .map((next) => ({ ...next, input: inputOf(next.stream, this.way.input), age: 0 }))
    this.running = [...kept, ...added]
    this.chain = this.chainFor(this.phasesAfter(0))
    this.course = { ...this.course, p: added.reduce((law, { input }) => kronVector(law, input.start), p) }
  }

  /** Puts the queue in the long-run state of the stretch that it has entered. */
  settle(stretch: ConstantPeriod): void {
    refuseOverloadedStation(offeredRate(stretch), this.station)
    // A stopped stream would leave the chain in separate groups of phases; the queue is then simply empty.
    const frozen = this.running.filter(({ speed, input }) => speed === 0 && input.start.length > 1)
    if (frozen.length > 0 && offeredRate(stretch) > 0)
      throw new Refusal(
        'A settled start needs "arrival" to be running at time 0; start its schedule with a positive step.',
      )
    if (offeredRate(stretch) === 0) return
    for (;;) {
      const p = stationaryDistribution(this.chain, this.budget)
      this.course = { ...this.course, p }
      const nearTop = sum(p.subarray(p.length - this.chain.offered.length * (this.way.grid + 1)))
      if (this.room === this.station.capacity || nearTop < 1e-16) return
      this.widen()
    }
  }

  /** Goes on to the time `to`. The stretch lasts until `end`, with `stops` more reports in it. */
  advance(to: number, end: number, stops: number): void {
    if (to <= this.now) return
    if (!this.running.some(({ input, speed }) => input.drifts && speed > 0)) return this.hold(to, end, stops)
    const duration = to - this.now
    const [first, middle, last] = [0, 0.5, 1].map((share) => this.phasesAfter(share * duration))
    const { servers, departureRate, varianceRate } = this.station
    const varying = (['rates', 'spreads'] as const).some((key) => {
      const values = [first, middle, last].map((phases) => phases[key][0])
      const scale = middle[key][0] + servers * (key === 'rates' ? departureRate : varianceRate)
      return Math.max(...values) - Math.min(...values) > coefficientChange * scale
    })
    if (varying && duration > 1e-9 * to && duration * (middle.rates[0] + servers * departureRate) > 1e-3) {
      this.advance(to - duration / 2, end, stops)
      return this.advance(to, end, stops)
    }
    const simpson = (key: 'rates' | 'spreads'): number => (first[key][0] + 4 * middle[key][0] + last[key][0]) / 6
    this.chain = this.chainFor(onePhase(simpson('rates'), simpson('spreads')))
    this.hold(to, to, 0)
  }

  snapshot(): Snapshot {
    const { p, arrived, refused } = this.course
    return { ...queueLengthPmfOf(this.chain, p), arrived, refused: Math.max(0, refused) }
  }

  private hold(to: number, end: number, stops: number): void {
    for (;;) {
      this.stepper ??= this.stepperFor(end - this.now, stops)
      const next = this.stepper(this.course, to - this.now, end - to)
      const cutOff = this.room < capacityOrInfinity(this.station)
      if (!cutOff || Math.abs(next.refused) < strayRequests) {
        this.course = cutOff ? { ...next, refused: 0 } : next
        break
      }
      this.widen()
    }
    for (const running of this.running) running.age += running.speed * (to - this.now)
    this.now = to
  }

  /** Uniformization is exact to rounding, so it is taken whenever it is cheap, and else whichever costs less. */
  private stepperFor(duration: number, stops: number): Stepper {
    const { chain, budget } = this
    const implicit = implicitWork(chain, stops)
    const uniform = chain.grid === 1 ? uniformizationWork(chain, duration, stops) : Infinity
    // Either may cost far less than its estimate, once the queue has settled.
    if (!budget.covers(Math.min(implicit / 3, uniform / 30))) budget.refuse()
    if (uniform < Math.max(implicit, 2e7)) return uniformizationStepper(chain, budget)
    return implicitStepper(chain, chain.grid === 1 ? 1e-9 : 1e-6, budget, this.pace)
  }

  private phasesAfter(wait: number): Phases {
    return this.running.reduce(
      (all, { input, speed, age }) => merged(all, input.at(age + speed * wait), speed),
      onePhase(0, 0),
    )
  }

  private roomFor(wanted: number): number {
    const capacity = capacityOrInfinity(this.station)
    return 1.5 * wanted > capacity ? capacity : wanted
  }

  private chainFor(phases: Phases): Chain {
    if ((this.room * this.way.grid + 1) * phases.rates.length > surgeLimits.states)
      this.budget.refuse(`This queue needs more than ${formatCount(surgeLimits.states)} states`)
    this.stepper = undefined
    return chainOf(this.station, phases, this.way.grid, this.room)
  }

  private widen(): void {
    this.room = this.roomFor(2 * this.room)
    this.chain = this.chainFor(this.chain.phases)
    const p = new Float64Array(this.chain.size)
    p.set(this.course.p)
    this.course = { ...this.course, p }
  }
}

/** Calls `report` with the queue at each of `times`, which rise. */
export function solveTimeline(
  solver: TransientSolver,
  timeline: ConstantPeriod[],
  times: number[],
  settled: boolean,
  report: (snapshot: Snapshot) => void,
): void {
  const horizon = times[times.length - 1]
  let next = 0
  for (const stretch of timeline) {
    solver.enter(stretch)
    if (settled && stretch.from === 0) solver.settle(stretch)
    const end = Math.min(stretch.to, horizon)
    for (const last = times.findLastIndex((time) => time <= end); next <= last; next++) {
      solver.advance(times[next], end, last - next)
      report(solver.snapshot())
    }
    if (next === times.length) return
    solver.advance(end, end, 0)
  }
}
