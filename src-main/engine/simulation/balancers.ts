/** How a balancer picks the node for a request. */
import type { Balancer } from '@shared/server'
import { Random } from './random'

/** Picks a node, given the number of unanswered requests on each. */
export type ChooseNode = (connections: Int32Array) => number

/** Of the nodes with the fewest connections, the first after the last choice, so that idle nodes take turns. */
function leastConnections(): ChooseNode {
  let last = -1
  return (connections) => {
    const nodes = connections.length
    let best = (last + 1) % nodes
    for (let step = 1, node = best; step < nodes; step++) {
      if (++node === nodes) node = 0
      if (connections[node] < connections[best]) best = node
    }
    return (last = best)
  }
}

function roundRobin(): ChooseNode {
  let last = -1
  return ({ length }) => (last = (last + 1) % length)
}

/** The less busy of two different nodes drawn at random. */
function twoChoices(random: Random): ChooseNode {
  return (connections) => {
    const nodes = connections.length
    const first = random.below(nodes)
    const second = (first + 1 + random.below(nodes - 1)) % nodes
    return connections[second] < connections[first] ? second : first
  }
}

const makers: Record<Balancer, (random: Random) => ChooseNode> = {
  'round-robin': roundRobin,
  'least-connections': leastConnections,
  random: (random) => (connections) => random.below(connections.length),
  'two-choices': twoChoices,
  shared: () => () => 0,
}

export const nodeChooser = (balancer: Balancer, seed: number): ChooseNode => makers[balancer](new Random(seed, 40))

/** Whether the choice depends on the state of the nodes, and so cannot be made in advance. */
export const watchesNodes = (balancer: Balancer): boolean =>
  balancer === 'least-connections' || balancer === 'two-choices'
