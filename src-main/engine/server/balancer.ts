/** Tells the balancer from the nodes that it chose. */
import type { Balancer } from '@shared/server'
import { largest, range } from '../linalg/vector'
import { RequestHeap } from '../simulation/heaps'
import { spanOf, type Served } from './log'

/** Each node's share of the requests. */
export function nodeShares({ nodes, nodeCount }: Pick<Served, 'nodes' | 'nodeCount'>): Float64Array {
  const shares = new Float64Array(nodeCount)
  for (let k = 0; k < nodes.length; k++) shares[nodes[k]] += 1 / nodes.length
  return shares
}

/** The variance of the nodes' counts in runs of requests: 1 for independent choices, and near 0 for taking turns. */
function dispersion(served: Served): number {
  const { nodes, nodeCount, arrivals, timestampResolution } = served
  const perTick = (timestampResolution * nodes.length) / spanOf(arrivals)
  const length = Math.min(nodes.length, Math.ceil(Math.max(12 * nodeCount, 8 * perTick)))
  const shares = nodeShares(served)
  const runs = Math.floor(nodes.length / length)
  let total = 0
  for (let run = 0; run < runs; run++)
    nodeShares({ nodes: nodes.subarray(run * length, (run + 1) * length), nodeCount }).forEach((share, node) => {
      if (shares[node] > 0) total += (length * (share - shares[node]) ** 2) / shares[node]
    })
  return total / runs / (nodeCount - 1)
}

/**
 * Looks at the requests for which the node that had waited longest for its turn was not among the least busy. Round
 * robin sends them there all the same, least connections never does, and two choices avoids the busiest node.
 */
export function learnBalancer(served: Served): Balancer {
  const { arrivals, durations, nodes, nodeCount } = served
  if (nodeCount === 1) return 'shared'
  const flying = new RequestHeap()
  const connections = new Int32Array(nodeCount)
  const lastTurns = new Int32Array(nodeCount).fill(-1)
  const all = range(0, nodeCount)
  const seen = { telling: 0, least: 0, loneBusiest: 0, busiest: 0 }
  for (let k = 0; k < Math.min(arrivals.length, 2e6 / nodeCount); k++) {
    while (flying.size > 0 && flying.minKey <= arrivals[k]) connections[nodes[flying.pop()]]--
    const min = connections.reduce((a, b) => Math.min(a, b))
    const max = largest(connections)
    if (connections[all.reduce((a, b) => (lastTurns[b] < lastTurns[a] ? b : a))] > min) {
      seen.telling++
      seen.least += +(connections[nodes[k]] === min)
    }
    if (connections.indexOf(max) === connections.lastIndexOf(max)) {
      seen.loneBusiest++
      seen.busiest += +(connections[nodes[k]] === max)
    }
    connections[nodes[k]]++
    lastTurns[nodes[k]] = k
    flying.push(k, arrivals[k] + durations[k])
  }
  const avoidsBusiest = seen.loneBusiest >= 10 * nodeCount && seen.busiest < (0.4 * seen.loneBusiest) / nodeCount
  if (avoidsBusiest && seen.least > 0.8 * seen.telling) return 'least-connections'
  if (dispersion(served) < 0.25)
    return avoidsBusiest && seen.least > 0.5 * seen.telling ? 'least-connections' : 'round-robin'
  return avoidsBusiest ? 'two-choices' : 'random'
}
