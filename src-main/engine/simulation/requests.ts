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

/** Buffers that many simulations of `count` requests can write into. */
export const emptyOutcome = (count: number): Outcome => ({
  waits: new Float64Array(count),
  latencies: new Float64Array(count),
})
