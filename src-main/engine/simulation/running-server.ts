/**
 * A `Server` advanced event by event. It is for traffic or balancers that react to the server's state, and for runs in
 * which requests are cancelled or nodes come and go; `simulate` has faster recursions for the rest.
 */
import { sizeOf, type Server, type StagePosition } from '@shared/server'
import { nodeChooser, type ChooseNode } from './balancers'
import { RequestHeap } from './heaps'
import { QueueSet } from './queue-set'
import { Random } from './random'
import { cancelled, rejected, type Demands, type Outcome } from './requests'
import { queueSizes, stationMaker } from './stations'

/** What `step` returns for an event that ends no request. */
export const noRequest = -1

/** Where a request is. One that has not been sent, or has ended, is absent. */
const absent = 0
const atStation = 1
const outsideStation = 2

/**
 * Requests are numbered by their place in `demands`, whose entries are not read before they are sent. Each may be sent
 * once, and `outcome` has it when it ends. Every `now` must lie between the last event and `nextEvent`.
 */
export class RunningServer {
  private readonly queues: QueueSet
  /** Requests that are spending their outside time, by its end. */
  private readonly away = new RequestHeap()
  private readonly position: StagePosition
  private readonly choose: ChooseNode
  private readonly queueLimit: number
  private readonly isShared: boolean
  /** The workers of every node that there has been, by its number. */
  private readonly nodeSizes: number[]
  private open: Int32Array
  private readonly queueOf: Uint16Array
  private readonly places: Uint8Array
  /** 1 for a request whose work is done. It then needs an event loop only to answer, which takes no time. */
  private readonly worked: Uint8Array
  /** Decides which requests were on a lost node behind a shared queue. */
  private readonly random: Random

  constructor(
    private readonly server: Server,
    private readonly demands: Demands,
    private readonly outcome: Outcome,
    seed: number,
  ) {
    const { limit, balancer, queueLimit } = server
    const makeStation = stationMaker(limit, {
      endOf: (request, start) => (this.worked[request] ? start : start + this.workOf(request)),
      waits: outcome.waits.fill(0),
      classes: demands.classes,
    })
    this.queues = new QueueSet(queueSizes(server), makeStation)
    this.position = limit.kind === 'stage' ? limit.position : 'first'
    this.choose = nodeChooser(balancer, seed)
    this.queueLimit = queueLimit ?? Infinity
    this.isShared = balancer === 'shared'
    this.nodeSizes = queueSizes(server, true)
    this.open = Int32Array.from(this.nodeSizes.keys())
    this.queueOf = new Uint16Array(demands.work.length)
    this.places = new Uint8Array(demands.work.length)
    this.worked = new Uint8Array(demands.work.length)
    this.random = new Random(seed, 41)
  }

  /** The time of the next event inside the server; Infinity when it is empty. */
  get nextEvent(): number {
    const { minKey } = this.queues.finishes
    return this.away.size > 0 ? Math.min(this.away.minKey, minKey) : minKey
  }

  /** The nodes that take new requests, in the order in which they were added. */
  get openNodes(): ArrayLike<number> & Iterable<number> {
    return this.open
  }

  /** The requests sent and not yet ended. */
  get inFlight(): number {
    return this.queues.connections.reduce((a, b) => a + b)
  }

  /** The workers, cores or stage servers in use now, on open and draining nodes. */
  get busyWorkers(): number {
    const { admitted, sizes } = this.queues
    return admitted.reduce((busy, count, queue) => busy + Math.min(count, sizes[queue]), 0)
  }

  /** A node's unanswered requests: it has drained when they are 0. Behind a shared queue no request has a node. */
  connectionsOf(node: number): number {
    return this.isShared ? 0 : this.queues.connections[node]
  }

  /** Sends a request. Returns it if it is rejected at once, as all are while no node is open. */
  send(request: number, now: number): number {
    const { open, queues } = this
    if (open.length === 0) return this.markEnded(request, rejected)
    const queue = this.isShared ? 0 : open.length === 1 ? open[0] : this.choose(open, queues.connections)
    this.queueOf[request] = queue
    queues.connections[queue]++
    return this.position === 'last' ? this.goOutside(request, now) : this.admit(request, now)
  }

  /** Plays the event at `nextEvent`. Returns the request that it answers or rejects, or `noRequest`. */
  step(): number {
    const { away, queues, position } = this
    const { finishes } = queues
    if (away.size > 0 && away.minKey < finishes.minKey) {
      const now = away.minKey
      const request = away.pop()
      if (position === 'first') return this.answer(request)
      return position === 'last' ? this.admit(request, now) : this.visitStation(request, now)
    }
    const queue = finishes.first
    const now = finishes.minKey
    const request = queues.stations[queue].finish()
    queues.reschedule(queue)
    if (this.worked[request]) return this.answer(request)
    this.worked[request] = 1
    queues.admitted[queue]--
    const done = position === 'last' || (position === 'first' && !this.demands.outside)
    return done ? this.answer(request) : this.goOutside(request, now)
  }

  /** Ends a request as `cancelled`, and frees its worker or its place in the queue. False if it is not in flight. */
  cancel(request: number, now: number): boolean {
    const { queues } = this
    const queue = this.queueOf[request]
    if (this.places[request] === absent) return false
    if (this.places[request] === outsideStation) this.away.remove(request)
    else {
      queues.stations[queue].cancel(request, now)
      queues.reschedule(queue)
      if (!this.worked[request]) queues.admitted[queue]--
    }
    queues.connections[queue]--
    this.markEnded(request, cancelled)
    return true
  }

  /**
   * Opens an empty node, and returns its number. That is the lowest number of a closed node with no request left, whose
   * size and speed it takes; or else a new number, with the limit's size and a speed of 1.
   */
  addNode(now: number): number {
    let node = this.nodeSizes.findIndex((_, old) => !this.open.includes(old) && this.connectionsOf(old) === 0)
    if (node < 0) {
      node = this.nodeSizes.push(sizeOf(this.server.limit)) - 1
      if (!this.isShared) this.queues.add(this.nodeSizes[node])
    }
    this.setOpen(Int32Array.of(...this.open, node), now)
    return node
  }

  /** Sends a node no more requests, and lets it finish those that it has. A shared queue loses that many workers. */
  drainNode(node: number, now: number): void {
    this.setOpen(
      this.open.filter((other) => other !== node),
      now,
    )
  }

  /**
   * A node crashes, and the balancer knows at once. Its requests, waiting or not, end as `cancelled` and are returned.
   * A shared queue keeps those that wait, unless no node is left, and loses the node's share of the others.
   */
  loseNode(node: number, now: number): number[] {
    const lost = this.requestsOn(node)
    this.drainNode(node, now)
    for (const request of lost) this.cancel(request, now)
    return lost
  }

  private requestsOn(node: number): number[] {
    const { open, places, queueOf, queues } = this
    if (this.isShared && !open.includes(node)) return []
    if (!this.isShared || open.length === 1) {
      const found: number[] = []
      const queue = this.isShared ? 0 : node
      for (let request = 0; request < places.length; request++)
        if (places[request] !== absent && queueOf[request] === queue) found.push(request)
      return found
    }
    const isUnlimited = queues.sizes[0] === Infinity
    const share = isUnlimited ? 1 / open.length : this.nodeSizes[node] / queues.sizes[0]
    // The busy workers are a sample without replacement of all workers, of which the node had `share`.
    const served = queues.stations[0].inService()
    let workers = isUnlimited ? served.length : Math.max(served.length, queues.sizes[0])
    let onNode = share * workers
    const lost = served.filter(() => {
      const isLost = this.random.uniform() * workers-- < onNode
      if (isLost) onNode--
      return isLost
    })
    return [...lost, ...this.away.list().filter(() => this.random.uniform() < share)]
  }

  private setOpen(open: Int32Array, now: number): void {
    this.open = open
    if (!this.isShared || open.length === 0) return
    this.queues.resize(
      0,
      Array.from(open).reduce((total, node) => total + this.nodeSizes[node], 0),
      now,
    )
  }

  private workOf(request: number): number {
    const { nodeSpeeds } = this.server
    const work = this.demands.work[request]
    return nodeSpeeds ? work / (nodeSpeeds[this.queueOf[request]] ?? 1) : work
  }

  private goOutside(request: number, now: number): number {
    const { outside } = this.demands
    this.places[request] = outsideStation
    this.away.push(request, outside ? now + outside[request] : now)
    return noRequest
  }

  private admit(request: number, now: number): number {
    const { admitted, sizes, connections } = this.queues
    const queue = this.queueOf[request]
    if (admitted[queue] < sizes[queue] + this.queueLimit) {
      admitted[queue]++
      return this.visitStation(request, now)
    }
    connections[queue]--
    return this.markEnded(request, rejected)
  }

  private visitStation(request: number, now: number): number {
    const queue = this.queueOf[request]
    this.places[request] = atStation
    this.queues.stations[queue].arrive(request, now)
    this.queues.reschedule(queue)
    return noRequest
  }

  private markEnded(request: number, how: number): number {
    this.places[request] = absent
    this.outcome.waits[request] = this.outcome.latencies[request] = how
    return request
  }

  private answer(request: number): number {
    const { waits, latencies } = this.outcome
    const { outside } = this.demands
    this.places[request] = absent
    this.queues.connections[this.queueOf[request]]--
    latencies[request] = waits[request] + this.workOf(request) + (outside ? outside[request] : 0)
    return request
  }
}
