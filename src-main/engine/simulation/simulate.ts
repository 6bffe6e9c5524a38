/** The simulator: plays requests with given arrival times through a `Server` that starts empty and is left to drain. */
import type { Limit, Server } from '@shared/server'
import { isBalancedFirstCome, playBalancedFirstCome } from './balanced-first-come'
import { nodeChooser, watchesNodes } from './balancers'
import { firstComeWaits } from './first-come'
import { emptyOutcome, rejected, type Outcome, type Requests } from './requests'
import { RunningServer } from './running-server'
import { eventLoopWaits, lastStageWaits } from './stage'
import { isFirstCome, queueSizes, stationMaker } from './stations'

export interface SimulationOptions {
  /** For the balancers that draw at random. */
  seed?: number
  /** Buffers to write into, each as long as the requests. */
  into?: Outcome
}

/** Each request's wait and latency. */
export function simulate(server: Server, requests: Requests, options: SimulationOptions = {}): Outcome {
  const { seed = 1, into = emptyOutcome(requests.arrivals.length) } = options
  if (hasOneQueue(server, requests)) {
    simulateWaits(server, requests, into.waits)
    addOwnTimes(into.waits, requests.work, requests.outside ?? null, into.latencies)
  } else if (!requests.nodes && watchesNodes(server.balancer)) {
    const play = isBalancedFirstCome(server) ? playBalancedFirstCome : playEvents
    play(server, requests, seed, into)
  } else playNodesApart(server, requests, requests.nodes ?? chosenNodes(server, requests.arrivals.length, seed), into)
  return into
}

/** The waits alone. For a server with one queue, this saves the time and memory of the latencies. */
export function simulateWaits(
  server: Server,
  requests: Requests,
  waits: Float64Array = new Float64Array(requests.arrivals.length),
): Float64Array {
  if (hasOneQueue(server, requests))
    playQueue(server.limit, queueSizes(server)[0], server.queueLimit ?? Infinity, requests, waits)
  else simulate(server, requests, { into: { waits, latencies: new Float64Array(waits.length) } })
  return waits
}

const hasOneQueue = ({ nodes, balancer, nodeSpeeds }: Server, requests: Requests): boolean =>
  !nodeSpeeds && (nodes === 1 || (balancer === 'shared' && !requests.nodes))

function playQueue(limit: Limit, size: number, queueLimit: number, requests: Requests, waits: Float64Array): void {
  if (limit.kind === 'unknown') waits.fill(0)
  else if (limit.kind === 'stage' && limit.position === 'last') lastStageWaits(requests, size, queueLimit, waits)
  else if (limit.kind === 'stage' && limit.position === 'loop') eventLoopWaits(requests, size, queueLimit, waits)
  else if (isFirstCome(limit)) firstComeWaits(requests.arrivals, requests.work, size, queueLimit, waits)
  else playStation(limit, size, queueLimit, requests, waits)
}

function playStation(limit: Limit, size: number, queueLimit: number, requests: Requests, waits: Float64Array): void {
  const { arrivals, work, classes } = requests
  const station = stationMaker(limit, {
    endOf: (request, start) => start + work[request],
    waits: waits.fill(0),
    classes,
  })(size)
  let present = 0
  for (let k = 0; k < arrivals.length; k++) {
    for (; present > 0 && station.nextFinish <= arrivals[k]; present--) station.finish()
    if (present >= size + queueLimit) waits[k] = rejected
    else {
      station.arrive(k, arrivals[k])
      present++
    }
  }
  for (; present > 0; present--) station.finish()
}

function addOwnTimes(waits: Float64Array, work: Float64Array, outside: Float64Array | null, into: Float64Array): void {
  for (let k = 0; k < waits.length; k++)
    into[k] = waits[k] === rejected ? rejected : waits[k] + work[k] + (outside === null ? 0 : outside[k])
}

function playEvents(server: Server, requests: Requests, seed: number, into: Outcome): void {
  const { arrivals } = requests
  const running = new RunningServer(server, requests, into, seed)
  for (let k = 0; k < arrivals.length; k++) {
    while (running.nextEvent <= arrivals[k]) running.step()
    running.send(k, arrivals[k])
  }
  while (running.nextEvent < Infinity) running.step()
}

function chosenNodes({ nodes, balancer }: Server, count: number, seed: number): Uint16Array {
  const choose = nodeChooser(balancer, seed)
  const connections = new Int32Array(nodes)
  const open = connections.map((_, node) => node)
  const chosen = new Uint16Array(count)
  for (let k = 0; k < count; k++) chosen[k] = choose(open, connections)
  return chosen
}

/** When each request's node is known in advance, the nodes do not affect each other, and each is played by itself. */
function playNodesApart(server: Server, requests: Requests, nodes: ArrayLike<number>, into: Outcome): void {
  const sizes = queueSizes(server, true)
  indicesByNode(nodes, server.nodes).forEach((indices, node) => {
    const { arrivals, work, outside, classes } = requests
    const own = {
      arrivals: picked(arrivals, indices, 1),
      work: picked(work, indices, server.nodeSpeeds?.[node] ?? 1),
      outside: outside && picked(outside, indices, 1),
      classes: classes && new Uint8Array(indices.length).map((_, k) => classes[indices[k]]),
    }
    const waits = new Float64Array(indices.length)
    playQueue(server.limit, sizes[node], server.queueLimit ?? Infinity, own, waits)
    scatter(waits, indices, into.waits)
    addOwnTimes(waits, own.work, own.outside ?? null, waits)
    scatter(waits, indices, into.latencies)
  })
}

function indicesByNode(nodes: ArrayLike<number>, count: number): Int32Array[] {
  const filled = new Int32Array(count)
  for (let k = 0; k < nodes.length; k++) {
    if (!(nodes[k] >= 0 && nodes[k] < count)) throw new RangeError(`There is no node ${nodes[k]} among ${count}.`)
    filled[nodes[k]]++
  }
  const lists = Array.from(filled, (length) => new Int32Array(length))
  filled.fill(0)
  for (let k = 0; k < nodes.length; k++) lists[nodes[k]][filled[nodes[k]]++] = k
  return lists
}

function picked(values: Float64Array, indices: Int32Array, divisor: number): Float64Array {
  const result = new Float64Array(indices.length)
  for (let k = 0; k < indices.length; k++) result[k] = values[indices[k]] / divisor
  return result
}

function scatter(values: Float64Array, indices: Int32Array, into: Float64Array): void {
  for (let k = 0; k < indices.length; k++) into[indices[k]] = values[k]
}
