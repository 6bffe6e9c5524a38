/** What goes into a simulation and what comes out. Times are in seconds, with one entry for each request. */

/** What each request needs, whenever it is sent. */
export interface Demands {
  /** The time at the limit when nothing else is there. */
  work: Float64Array
  /** The request's own time elsewhere (network, sleep). It follows the limit, unless that is a stage that comes last. */
  outside?: Float64Array
  /** For the priority discipline. Class 0 has the highest priority. */
  classes?: Uint8Array
}

export interface Requests extends Demands {
  /** Times of arrival, in order. */
  arrivals: Float64Array
  /** The node of each request, from 0, in place of the balancer's choice. */
  nodes?: ArrayLike<number>
}

export interface Outcome {
  /** The latency less the request's own work and outside time, or `rejected`. */
  waits: Float64Array
  /** From arrival to answer, or `rejected`. */
  latencies: Float64Array
}

/** Stands for the wait and the latency of a request that found the queue full. */
export const rejected = -1

/** Stands for the wait and the latency of a request that was cancelled, or lost with its node. */
export const cancelled = -2

/** Buffers that many simulations of `count` requests can write into. */
export const emptyOutcome = (count: number): Outcome => ({
  waits: new Float64Array(count),
  latencies: new Float64Array(count),
})

/** Arrival times from interarrival times, each multiplied by `scale`. `into` may be `gaps` itself. */
export function arrivalTimes(
  gaps: Float64Array,
  scale = 1,
  into: Float64Array = new Float64Array(gaps.length),
): Float64Array {
  for (let k = 0, now = 0; k < gaps.length; k++) into[k] = now += gaps[k] * scale
  return into
}

/** The class of each value: the number of boundaries that lie under it. */
export function classesBySize(values: Float64Array, boundaries: readonly number[]): Uint8Array {
  const classes = new Uint8Array(values.length)
  for (const boundary of boundaries) for (let k = 0; k < values.length; k++) classes[k] += +(values[k] > boundary)
  return classes
}

/** The values `copies` times, one copy after the other. */
export function tiled(values: Float64Array, copies: number): Float64Array {
  const result = new Float64Array(values.length * copies)
  for (let copy = 0; copy < copies; copy++) result.set(values, copy * values.length)
  return result
}
