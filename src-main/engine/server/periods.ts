/** Picks periods of a long log, so that the time to learn or predict does not grow with its length. */
import { range } from '../linalg/vector'

/**
 * The places of `count` periods of `length` successive requests, in order of time. The log is cut into periods,
 * which are ranked from the busiest to the quietest, and `rankOf` maps evenly spread numbers in (0, 1) to the relative
 * ranks that are taken. The identity gives a fair sample.
 */
export function pickPeriods(
  arrivals: Float64Array,
  count: number,
  length: number,
  rankOf: (position: number) => number = (position) => position,
): Uint32Array {
  const total = Math.floor(arrivals.length / length)
  if (total <= count) return new Uint32Array(arrivals.length).map((_, k) => k)
  const seconds = (period: number): number => arrivals[(period + 1) * length - 1] - arrivals[period * length]
  const ranked = range(0, total).sort((a, b) => seconds(a) - seconds(b))
  let rank = -1
  const picked = range(0, count)
    .map((k) => ranked[(rank = Math.max(rank + 1, Math.floor(total * rankOf((k + 0.5) / count))))])
    .sort((a, b) => a - b)
  return new Uint32Array(count * length).map((_, k) => picked[Math.floor(k / length)] * length + (k % length))
}

/** The arrivals at `places`, moved together so that only `pause` seconds more than usual lie between two periods. */
export function joinedArrivals(arrivals: Float64Array, places: Uint32Array, pause = 0): Float64Array {
  const joined = new Float64Array(places.length).fill(arrivals[places[0]])
  for (let k = 1; k < places.length; k++) {
    const skips = places[k] > places[k - 1] + 1
    joined[k] = joined[k - 1] + (arrivals[places[k]] - arrivals[places[k] - 1]) + (skips ? pause : 0)
  }
  return joined
}
