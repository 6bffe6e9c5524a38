/** The distribution of a sample of values that are not negative: moments, histogram, tail and tail index. */
import type { Marginal } from '@shared/trace-profile'
import { range } from '../linalg/vector'
import { searchSorted } from './sort-order'

/** Hill (1975): the reciprocal of the mean log excess of the `count` largest of the sorted values over the next. */
export function hillIndex(sorted: Float64Array, count: number): number {
  const threshold = sorted[sorted.length - 1 - count]
  let total = 0
  for (let k = sorted.length - count; k < sorted.length; k++) total += Math.log(sorted[k] / threshold)
  return count / total
}

/**
 * The Hill estimate from the `from` largest values. It is `steady` if a quarter and four times as many agree with it; a
 * light tail's estimate keeps climbing.
 */
function hillEstimate(largest: Float64Array, from: number): Marginal['hill'] {
  const estimates = [Math.round(from / 4), from, 4 * from].map((count) => hillIndex(largest, count))
  const index = estimates[1]
  if (!estimates.every((each) => each > 0 && each < 1e3)) return null
  const agrees = (other: number, errors: number): boolean =>
    Math.abs(Math.log(other / index)) < 0.12 + errors / Math.sqrt(from)
  const steady = agrees(estimates[0], 4) && agrees(estimates[2], 2)
  return { index, error: index / Math.sqrt(from), from, steady }
}

/**
 * The values counted by the leading bits of each double, which order them as a logarithm would: 256 buckets to an
 * octave. One cheap pass then gives the histogram and the tail, and narrows each quantile down to a few values.
 */
class Buckets {
  private readonly words: Uint32Array
  private readonly first: number
  /** How many values lie in the buckets before each. Zeros are in the first. */
  private readonly before: Float64Array

  constructor(
    private readonly values: Float64Array,
    minPositive: number,
    max: number,
  ) {
    const words = (this.words = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length))
    const first = (this.first = bucketOf(minPositive) - 1)
    const before = (this.before = new Float64Array(bucketOf(max) - first + 2))
    for (let k = 1; k < words.length; k += 2) before[Math.max(0, leading(words[k]) - first) + 1]++
    for (let b = 1; b < before.length; b++) before[b] += before[b - 1]
  }

  /** The lower edge of the bucket of a positive `value`, and how many values are under it. */
  edge(value: number): [edge: number, under: number] {
    const bucket = bucketOf(value)
    return [new Float64Array(Uint32Array.of(0, bucket << 12).buffer)[0], this.before[bucket - this.first]]
  }

  /** The values of ranks `from` up to `to`, counted from 0, in order. */
  ranked(from: number, to: number): Float64Array {
    const { values, words, first, before } = this
    const [low, high] = [from, to - 1].map((rank) => searchSorted(before, rank, true) - 1)
    const found = new Float64Array(before[high + 1] - before[low])
    // The first bucket also holds everything under it. One unsigned comparison tests both ends, and is seldom true.
    const lowest = low === 0 ? 0 : first + low
    const width = first + high - lowest
    for (let k = 0, at = 0; at < found.length; k++)
      if ((leading(words[2 * k + 1]) - lowest) >>> 0 <= width) found[at++] = values[k]
    return found.sort().subarray(from - before[low], to - before[low])
  }
}

/** The exponent and eight bits of the fraction, from the high word of a little-endian double. */
const leading = (word: number): number => (word & 0x7fffffff) >>> 12
const bucketOf = (value: number): number => leading(new Uint32Array(Float64Array.of(value).buffer)[1])

/** The number of logarithmic bins in the histogram. */
const bins = 48

function histogramAndTail(
  buckets: Buckets,
  from: number,
  max: number,
  count: number,
  zeros: number,
): Pick<Marginal, 'histogram' | 'tail'> {
  const ratio = (max / from) ** (1 / bins)
  const edges = range(1, bins).map((bin) => buckets.edge(Math.max(from, Math.min(max, from * ratio ** bin))))
  const under = [zeros, ...edges.map(([, fewer]) => fewer), count]
  return {
    histogram: range(0, bins).map((bin) => [from * ratio ** (bin + 0.5), (under[bin + 1] - under[bin]) / count]),
    tail: edges.map(([edge, fewer]) => [edge, (count - fewer) / count]),
  }
}

export function describeMarginal(values: Float64Array): Marginal {
  const count = values.length
  let total = 0
  let min = Infinity
  let max = 0
  let minPositive = Infinity
  let zeros = 0
  for (let k = 0; k < count; k++) {
    const value = values[k]
    total += value
    if (value < min) min = value
    if (value > max) max = value
    if (value === 0) zeros++
    else if (value < minPositive) minPositive = value
  }
  const mean = total / count
  let second = 0
  let third = 0
  for (let k = 0; k < count; k++) {
    const off = values[k] / mean - 1
    second += off * off
    third += off * off * off
  }
  const buckets = new Buckets(values, max > 0 ? minPositive : 1, max || 1)
  const rankOf = (level: number): number => Math.ceil(level * count - 1e-9) - 1
  const from = Math.min(Math.max(20, Math.round(count / 50)), 5000)
  const hasTail = count >= 10 * from
  const [median] = buckets.ranked(rankOf(0.5), rankOf(0.5) + 1)
  const topRank = Math.min(rankOf(0.99), hasTail ? count - 4 * from - 1 : count)
  const top = buckets.ranked(topRank, count)
  return {
    ...{ count, mean, min, median, p99: top[rankOf(0.99) - topRank], max, zeros },
    scv: mean > 0 ? second / count : null,
    skewness: second / count > 1e-18 ? third / count / (second / count) ** 1.5 : null,
    // The few smallest of many random values would extend the axis over empty decades.
    ...(max > 0
      ? histogramAndTail(buckets, Math.max(minPositive, median / 1e4), max, count, zeros)
      : { histogram: [], tail: [] }),
    hill: hasTail ? hillEstimate(top, from) : null,
  }
}
