/** The distribution of the number of requests in flight during a simulation. */
import { times } from '../../linalg/vector'

/** Adds to `timeAt[x]` the time with x requests in flight. Both lists are in order. */
function addTimesInFlight(arrivals: Float64Array, departures: Float64Array, timeAt: Float64Array): void {
  for (let k = 0, gone = 0, clock = arrivals[0]; k < arrivals.length; k++) {
    for (; gone < k && departures[gone] <= arrivals[k]; clock = departures[gone++])
      timeAt[k - gone] += departures[gone] - clock
    timeAt[k - gone] += arrivals[k] - clock
    clock = arrivals[k]
  }
}

/**
 * The share of time with more than x requests in flight, for x = 0, 1, ... up to the most that were seen. `latencies`
 * may hold several plays of the same arrivals.
 */
export function inFlightTail({ arrivals, latencies }: Record<'arrivals' | 'latencies', Float64Array>): Float64Array {
  const departures = new Float64Array(arrivals.length)
  const timeAt = new Float64Array(arrivals.length + 1)
  for (let from = 0; from < latencies.length; from += arrivals.length) {
    for (let k = 0; k < arrivals.length; k++) departures[k] = arrivals[k] + latencies[from + k]
    addTimesInFlight(arrivals, departures.sort(), timeAt)
  }
  const tail = new Float64Array(timeAt.findLastIndex((time) => time > 0) + 1)
  for (let x = tail.length - 2; x >= 0; x--) tail[x] = tail[x + 1] + timeAt[x + 1]
  return times(tail, 1 / (tail[0] + timeAt[0]))
}

/** The curve `constant * caudal^x` through a tail where it falls under 10% and under 1%; zeros if it ends before. */
export function geometricTail(tail: Float64Array): { caudal: number; constant: number } {
  const from = tail.findIndex((share) => share < 0.1)
  const to = tail.findIndex((share, x) => x > from && share < 0.01)
  if (!(tail[to] > 0)) return { caudal: 0, constant: 0 }
  const caudal = (tail[to] / tail[from]) ** (1 / (to - from))
  return { caudal, constant: Math.min(Number.MAX_VALUE, tail[from] / caudal ** from) }
}
