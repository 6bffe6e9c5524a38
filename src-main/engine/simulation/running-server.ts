/**
 * A `Server` advanced event by event. It is for traffic or balancers that react to the server's state; `simulate` has
 * faster recursions for the rest.
 */
import type { Server, StagePosition } from '@shared/server'
import { nodeChooser, type ChooseNode } from './balancers'
import { RequestHeap, StationTree } from './heaps'
import { rejected, type Demands, type Outcome } from './requests'
import type { Station } from './station'
import { queueSizes, stationsOf } from './stations'

/** What `step` returns for an event that ends no request. */
export const noRequest = -1

/** Requests are numbered by their place in `demands`. Each may be sent once, and `outcome` has it when it ends. */
export class RunningServer {
  private readonly stations: Station[]
  /** Each station's next finish. */
  private readonly finishes: StationTree
  /** Requests that are spending their outside time, by its end. */
  private readonly away = new RequestHeap()
  private readonly position: StagePosition
  private readonly choose: ChooseNode
  /** For each node, the requests sent to it and not yet answered. */
  private readonly connections: Int32Array
  /** For each node, how many more requests its station can take. */
  private readonly vacancies: Float64Array
  private readonly nodeOf: Uint16Array
  /** 1 for a request whose work is done. It then needs an event loop only to answer, which takes no time. */
  private readonly worked: Uint8Array

  constructor(
    private readonly server: Server,
    private readonly demands: Demands,
    private readonly outcome: Outcome,
    seed: number,
  ) {
    const { limit, balancer, queueLimit } = server
    const sizes = queueSizes(server)
    this.stations = stationsOf(limit, sizes, {
      endOf: (request, start) => (this.worked[request] ? start : start + this.workOf(request)),
      waits: outcome.waits.fill(0),
      classes: demands.classes,
    })
    this.finishes = new StationTree(sizes.length, Infinity)
    this.position = limit.kind === 'stage' ? limit.position : 'first'
    this.choose = nodeChooser(sizes.length > 1 ? balancer : 'shared', seed)
    this.connections = new Int32Array(sizes.length)
    this.vacancies = Float64Array.from(sizes, (size) => size + (queueLimit ?? Infinity))
    this.nodeOf = new Uint16Array(demands.work.length)
    this.worked = new Uint8Array(demands.work.length)
  }

  /** The time of the next event inside the server; Infinity when it is empty. */
  get nextEvent(): number {
    return this.away.size > 0 ? Math.min(this.away.minKey, this.finishes.minKey) : this.finishes.minKey
  }

  /** Sends a request at a time no later than `nextEvent`. Returns the request if it is rejected at once. */
  send(request: number, now: number): number {
    const node = (this.nodeOf[request] = this.choose(this.connections))
    this.connections[node]++
    return this.position === 'last' ? this.goOutside(request, now) : this.admit(request, now)
  }

  /** Plays the event at `nextEvent`. Returns the request that it answers or rejects, or `noRequest`. */
  step(): number {
    const { away, finishes, position } = this
    if (away.size > 0 && away.minKey < finishes.minKey) {
      const now = away.minKey
      const request = away.pop()
      if (position === 'first') return this.answer(request)
      return position === 'last' ? this.admit(request, now) : this.visitStation(request, now)
    }
    const node = finishes.first
    const now = finishes.minKey
    const request = this.stations[node].finish()
    finishes.set(node, this.stations[node].nextFinish)
    if (this.worked[request]) return this.answer(request)
    this.worked[request] = 1
    this.vacancies[node]++
    const done = position === 'last' || (position === 'first' && !this.demands.outside)
    return done ? this.answer(request) : this.goOutside(request, now)
  }

  private workOf(request: number): number {
    const { nodeSpeeds } = this.server
    return nodeSpeeds ? this.demands.work[request] / nodeSpeeds[this.nodeOf[request]] : this.demands.work[request]
  }

  private goOutside(request: number, now: number): number {
    const { outside } = this.demands
    this.away.push(request, outside ? now + outside[request] : now)
    return noRequest
  }

  private admit(request: number, now: number): number {
    const node = this.nodeOf[request]
    if (this.vacancies[node] > 0) {
      this.vacancies[node]--
      return this.visitStation(request, now)
    }
    this.connections[node]--
    this.outcome.waits[request] = this.outcome.latencies[request] = rejected
    return request
  }

  private visitStation(request: number, now: number): number {
    const node = this.nodeOf[request]
    this.stations[node].arrive(request, now)
    this.finishes.set(node, this.stations[node].nextFinish)
    return noRequest
  }

  private answer(request: number): number {
    const { waits, latencies } = this.outcome
    const { outside } = this.demands
    this.connections[this.nodeOf[request]]--
    latencies[request] = waits[request] + this.workOf(request) + (outside ? outside[request] : 0)
    return request
  }
}
