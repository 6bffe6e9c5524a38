/**
 * First-come nodes without a queue limit, behind a balancer that counts their connections. A request's end is known
 * when it arrives, so one heap of ends replaces the events of `RunningServer`, with the same result.
 */
import type { Server } from '@shared/server'
import { nodeChooser } from './balancers'
import { RequestHeap, StationTree } from './heaps'
import type { Outcome, Requests } from './requests'
import { isFirstCome, queueSizes } from './stations'

export const isBalancedFirstCome = ({ limit, nodes, queueLimit }: Server): boolean =>
  nodes > 1 &&
  (queueLimit ?? Infinity) === Infinity &&
  (limit.kind === 'stage' ? limit.position === 'first' : limit.kind === 'pool' && isFirstCome(limit))

export function playBalancedFirstCome(
  server: Server,
  { arrivals, work, outside }: Requests,
  seed: number,
  { waits, latencies }: Outcome,
): void {
  const choose = nodeChooser(server.balancer, seed)
  const workers = queueSizes(server).map((size) => new StationTree(size, -Infinity))
  const open = Int32Array.from(workers.keys())
  const speeds = Float64Array.from(open, (node) => server.nodeSpeeds?.[node] ?? 1)
  const connections = new Int32Array(open.length)
  // Holds the node of each request in flight, by the time of its answer.
  const answers = new RequestHeap()
  for (let k = 0; k < arrivals.length; k++) {
    const now = arrivals[k]
    while (answers.size > 0 && answers.minKey <= now) connections[answers.pop()]--
    const node = choose(open, connections)
    const free = workers[node]
    const start = Math.max(now, free.minKey)
    const own = work[k] / speeds[node]
    const away = outside ? outside[k] : 0
    free.set(free.first, start + own)
    connections[node]++
    answers.push(node, start + own + away)
    waits[k] = start - now
    latencies[k] = start - now + own + away
  }
}
