/** Stands in for the requests that a sampled log left out, so that the trace has the rate of the whole traffic. */
import { Random } from '../engine/simulation/random'

/** A made-up arrival falls anywhere between the arrivals this many rows before and after the row that it copies. */
const reach = 8

/** How many requests the rows stand for, given each one's weight; NaN counts as 1. */
export const totalWeight = (weights: Float32Array): number =>
  Math.round(weights.reduce((total, weight) => total + (weight || 1), 0))

/**
 * Adds weight - 1 copies of each row, at random times near it, and leaves them unsorted. `times` are in order, and
 * `order[k]` is the index of row k in `weights`. Fractions of a weight are carried on to the next row.
 */
export function withUnsampled(
  { times, order }: { times: Float64Array; order: Uint32Array },
  weights: Float32Array,
  seed: number,
): { times: Float64Array; order: Uint32Array } {
  const total = totalWeight(weights)
  const result = { times: new Float64Array(total), order: new Uint32Array(total) }
  const random = new Random(seed, 3)
  const last = times.length - 1
  for (let k = 0, at = 0, owed = 0; k <= last; k++) {
    owed += weights[order[k]] || 1
    const end = k === last ? total : Math.round(owed)
    result.order.fill(order[k], at, end)
    result.times[at++] = times[k]
    while (at < end) {
      // A place among the rows, reflected at the ends so that they get their share.
      const drawn = Math.abs(k + Math.min(reach, last) * (2 * random.uniform() - 1))
      const place = drawn > last ? 2 * last - drawn : drawn
      const before = Math.floor(place)
      result.times[at++] = times[before] + (place - before) * (times[Math.min(before + 1, last)] - times[before])
    }
  }
  return result
}
