/** Who was in flight with whom. A request is in flight from its arrival until its arrival plus its duration. */
import { RequestHeap } from '../simulation/heaps'

export interface Timeline {
  arrivals: Float64Array
  durations: Float64Array
  nodes: Uint16Array
  nodeCount: number
}

/** Seconds. A departure this soon after an arrival is the same instant, written with a rounding error. */
export const sameInstant = 2e-7

/** How many other requests each one found in flight on its node. */
export function inFlightAtArrival({ arrivals, durations, nodes, nodeCount }: Timeline): Int32Array {
  const flying = Array.from({ length: nodeCount }, () => new RequestHeap())
  const found = new Int32Array(arrivals.length)
  for (let k = 0; k < arrivals.length; k++) {
    const heap = flying[nodes[k]]
    while (heap.size > 0 && heap.minKey <= arrivals[k] + sameInstant) heap.pop()
    found[k] = heap.size
    heap.push(k, arrivals[k] + durations[k])
  }
  return found
}

/** For each request, the mean over its stay of `valueAt(n)`, where n counts those in flight on its node with itself. */
export function meanOverStay(timeline: Timeline, valueAt: (inFlight: number) => number): Float64Array {
  const { arrivals, durations, nodes, nodeCount } = timeline
  const flying = Array.from({ length: nodeCount }, () => new RequestHeap())
  const clocks = new Float64Array(nodeCount)
  const integrals = new Float64Array(nodeCount)
  const means = new Float64Array(arrivals.length)
  const advance = (node: number, time: number): void => {
    if (flying[node].size > 0) integrals[node] += (time - clocks[node]) * valueAt(flying[node].size)
    clocks[node] = time
  }
  const departUntil = (node: number, time: number): void => {
    const heap = flying[node]
    while (heap.size > 0 && heap.minKey <= time) {
      advance(node, heap.minKey)
      const k = heap.pop()
      means[k] = durations[k] > sameInstant ? (integrals[node] - means[k]) / durations[k] : valueAt(1)
    }
  }
  for (let k = 0; k < arrivals.length; k++) {
    departUntil(nodes[k], arrivals[k])
    advance(nodes[k], arrivals[k])
    means[k] = integrals[nodes[k]]
    flying[nodes[k]].push(k, arrivals[k] + durations[k])
  }
  for (let node = 0; node < nodeCount; node++) departUntil(node, Infinity)
  return means
}

export interface Ordering {
  /** The requests that each one found in flight on its node. */
  found: Int32Array
  /** How many of those it left before. */
  overtaken: Int32Array
  /** The seconds from the previous departure on its node to its own. */
  spacing: Float64Array
}

/** Keeps each node's requests in order of departure, which costs one step for each overtaking. */
export function orderingOf({ arrivals, durations, nodes, nodeCount }: Timeline, into: Ordering): Ordering {
  const { length } = arrivals
  const ends = new Int32Array(nodeCount + 1)
  for (let k = 0; k < length; k++) ends[nodes[k] + 1]++
  for (let node = 0; node < nodeCount; node++) ends[node + 1] += ends[node]
  const starts = ends.slice()
  const gone = ends.slice()
  const departures = new Float64Array(length)
  const order = new Int32Array(length)
  for (let k = 0; k < length; k++) {
    const node = nodes[k]
    const end = ends[node]++
    while (gone[node] < end && departures[gone[node]] <= arrivals[k] + sameInstant) gone[node]++
    const departure = arrivals[k] + durations[k]
    let place = end
    for (; place > gone[node] && departures[place - 1] > departure + sameInstant; place--) {
      departures[place] = departures[place - 1]
      order[place] = order[place - 1]
    }
    departures[place] = departure
    order[place] = k
    into.found[k] = end - gone[node]
    into.overtaken[k] = end - place
  }
  for (let place = 0; place < length; place++) {
    const k = order[place]
    into.spacing[k] = place > starts[nodes[k]] ? Math.abs(departures[place] - departures[place - 1]) : durations[k]
  }
  return into
}

export const emptyOrdering = (length: number): Ordering => ({
  found: new Int32Array(length),
  overtaken: new Int32Array(length),
  spacing: new Float64Array(length),
})

/** The smallest count with at least the share `level` of the counts at or under it. */
export function countQuantile(counts: Int32Array, level: number): number {
  let max = 0
  for (let k = 0; k < counts.length; k++) if (counts[k] > max) max = counts[k]
  const tally = new Int32Array(1 + max)
  for (let k = 0; k < counts.length; k++) tally[counts[k]]++
  let count = 0
  for (let below = tally[0]; below < level * counts.length; below += tally[count]) count++
  return count
}
