/** How a balancer picks the node for a request. */
import type { Balancer } from '@shared/server'
import { Random } from './random'

/** Picks one of the `open` nodes, given the number of unanswered requests on each node. */
export type ChooseNode = (open: Int32Array, connections: Int32Array) => number

/** Of the nodes with the fewest connections, the first after the last choice, so that idle nodes take turns. */
function leastConnections(): ChooseNode {
  let last = -1
  return (open, connections) => {
    const nodes = open.length
    let best = (last + 1) % nodes
    let fewest = connections[open[best]]
    for (let step = 1, at = best; step < nodes; step++) {
      if (++at === nodes) at = 0
      if (connections[open[at]] < fewest) fewest = connections[open[(best = at)]]
    }
    return open[(last = best)]
  }
}

function roundRobin(): ChooseNode {
  let last = -1
  return (open) => open[(last = (last + 1) % open.length)]
}

/** The less busy of two different nodes drawn at random. */
function twoChoices(random: Random): ChooseNode {
  return (open, connections) => {
    const nodes = open.length
    const at = random.below(nodes)
    const first = open[at]
    const second = open[(at + 1 + random.below(nodes - 1)) % nodes]
    return connections[second] < connections[first] ? second : first
  }
}

const makers: Record<Balancer, (random: Random) => ChooseNode> = {
  'round-robin': roundRobin,
  'least-connections': leastConnections,
  random: (random) => (open) => open[random.below(open.length)],
  'two-choices': twoChoices,
  shared: () => () => 0,
}

export const nodeChooser = (balancer: Balancer, seed: number): ChooseNode => makers[balancer](new Random(seed, 40))

/** Whether the choice depends on the state of the nodes, and so cannot be made in advance. */
export const watchesNodes = (balancer: Balancer): boolean =>
  balancer === 'least-connections' || balancer === 'two-choices'
