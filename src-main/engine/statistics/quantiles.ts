import type { Quantiles } from '@shared/scenario'
import { vectorOf } from '../linalg/vector'

/** Moves the value of the given rank to that index, smaller ones before it, and returns it (Hoare's selection). */
function select(values: Float64Array, rank: number, low: number): number {
  let high = values.length - 1
  while (low < high) {
    const a = values[low]
    const b = values[(low + high) >>> 1]
    const c = values[high]
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c))
    let i = low
    let j = high
    while (i <= j) {
      while (values[i] < pivot) i++
      while (values[j] > pivot) j--
      if (i > j) break
      const held = values[i]
      values[i++] = values[j]
      values[j--] = held
    }
    if (rank <= j) high = j
    else if (rank >= i) low = i
    else break
  }
  return values[rank]
}

/** Selects one rank after another. A rank above the last is looked for only among the values above that one. */
function rankSelector(values: Float64Array): (rank: number) => number {
  let settled = 0
  return (rank) => {
    const value = select(values, rank, rank >= settled ? settled : 0)
    settled = rank
    return value
  }
}

/** The place, from 0, of a quantile among `length` sorted values. */
export const rankOf = (level: number, length: number): number =>
  Math.min(length - 1, Math.max(0, Math.ceil(level * length - 1e-9) - 1))

/**
 * Returns a quantile function: the smallest value with at least the share `level` at or under it. It reorders `values`,
 * and is quickest when called with rising levels.
 */
export function quantileSelector(values: Float64Array): (level: number) => number {
  const selectRank = rankSelector(values)
  return (level) => selectRank(rankOf(level, values.length))
}

/** The size of the pilot sample that brackets a quantile. */
const pilotLength = 8192

/** Counts the values under `low`, and appends those from there to `high` to `within` until it is full. */
function collect(
  values: Float64Array,
  low: number,
  high: number,
  within: Float64Array,
  found: { below: number; count: number },
): void {
  let { below, count } = found
  for (let k = 0; k < values.length && count < within.length; k++) {
    // Counted without branches, which would be mispredicted half of the time.
    const value = (within[count] = values[k])
    const isBelow = +(value < low)
    below += isBelow
    count += +(value <= high) - isBelow
  }
  found.below = below
  found.count = count
}

/**
 * The quantiles of many values between two levels, as in Floyd and Rivest (1975): a pilot sample brackets them, and
 * only the values within the bracket are selected among. Should the bracket miss, all are. May reorder `values`.
 */
function quantilesBetween(values: Float64Array, from: number, to: number): (level: number) => number {
  const n = values.length
  if (n < 8 * pilotLength) return quantileSelector(values)
  // Golden-ratio steps avoid aliasing with any period in the data.
  const pilot = quantileSelector(
    vectorOf(pilotLength, (i) => values[Math.floor((Math.imul(i, 0x9e3779b9) / 2 ** 32 + 0.5) * n)]),
  )
  const marginAt = (level: number): number => 4 * Math.sqrt((level * (1 - level)) / pilotLength)
  const low = pilot(from - marginAt(from))
  const high = to + marginAt(to) < 1 ? pilot(to + marginAt(to)) : Infinity
  const within = new Float64Array(Math.ceil((to - from + 2 * (marginAt(from) + marginAt(to))) * n))
  const found = { below: 0, count: 0 }
  // In short calls, since V8 would compile one long loop before it had seen the code after it, and then start over.
  for (let start = 0; start < n; start += 1024) collect(values.subarray(start, start + 1024), low, high, within, found)
  const { below, count } = found
  const isBracketed = count < within.length && rankOf(from, n) >= below && rankOf(to, n) < below + count
  if (!isBracketed) return quantileSelector(values)
  const selectRank = rankSelector(within.subarray(0, count))
  return (level) => selectRank(rankOf(level, n) - below)
}

/** One quantile. May reorder `values`. */
export const sampleQuantile = (values: Float64Array, level: number): number =>
  quantilesBetween(values, level, level)(level)

/** The 50th, 95th, 99th and 99.9th percentiles. May reorder `values`. */
export function sampleQuantiles(values: Float64Array): Quantiles {
  const p50 = sampleQuantile(values, 0.5)
  const inTail = quantilesBetween(values, 0.95, 0.999)
  return { p50, p95: inTail(0.95), p99: inTail(0.99), p999: inTail(0.999) }
}

/** The middle value, or the mean of the two middle ones; NaN of none. For short lists, which it leaves as they are. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}
