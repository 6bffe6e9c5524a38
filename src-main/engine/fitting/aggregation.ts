/** Trace aggregation (Kriege and Buchholz, section 3.1): each value is replaced by the mean of its bin. */
import { clamp } from '@shared/clamp'
import type { AggregationSettings } from '@shared/studies/fit/schema'
import { largest, minPositive, range, sum, vectorOf, type Vector } from '../linalg/vector'
import { Random } from '../simulation/random'
import { mean } from '../statistics/moments'

export interface AggregatedTrace {
  /** The mean t_b and the weight w_b of each bin that is not empty, in rising order. */
  means: Vector
  weights: Vector
  /** The bin of each value, in the trace's order. */
  sequence: Uint16Array
  /** The bounds of each bin: its values lie in (lower, upper]. */
  lower: Vector
  upper: Vector
}

interface Binning {
  edges: number[]
  binOf(value: number): number
}

function uniformBinning(high: number, bins: number): Binning {
  return {
    edges: range(0, bins + 1).map((i) => (high * i) / bins),
    binOf: (value) => clamp(Math.ceil((value * bins) / high) - 1, 0, bins - 1),
  }
}

/**
 * Intervals of equal ratio, each cut into uniform sub-bins. The paper's ratio is ten, which makes the first sub-bin
 * of a decade ten times as coarse, relative to its values, as the last; a ratio of two spends the bins more evenly.
 */
function logarithmicBinning(low: number, high: number, bins: number): Binning {
  const octaves = Math.max(1, Math.ceil(Math.log2(high / low)))
  const intervals = Math.min(octaves, bins)
  const subBins = Math.floor(bins / intervals)
  const logRatio = Math.max(Math.log(high / low), 1e-9) / intervals
  const starts = vectorOf(intervals + 1, (i) => low * Math.exp(i * logRatio))
  const edge = (bin: number): number => {
    const i = Math.min(intervals - 1, Math.floor(bin / subBins))
    return starts[i] + ((starts[i + 1] - starts[i]) * (bin - i * subBins)) / subBins
  }
  return {
    edges: range(0, intervals * subBins + 1).map(edge),
    binOf(value) {
      const i = clamp(Math.floor(Math.log(value / low) / logRatio), 0, intervals - 1)
      return (
        i * subBins +
        clamp(Math.ceil(((value - starts[i]) * subBins) / (starts[i + 1] - starts[i])) - 1, 0, subBins - 1)
      )
    },
  }
}

/** The number of bins that zero values are spread over. */
const zeroBins = 32

/**
 * The means of equally likely slices of the exponential distribution of mean 1. The last is 1 + ln 32, which is under
 * 5.
 */
const zeroSlices = vectorOf(zeroBins, (i) => {
  const massAbove = (tail: number): number => (tail > 0 ? tail * (1 - Math.log(tail)) : 0)
  return zeroBins * (massAbove(1 - i / zeroBins) - massAbove(1 - (i + 1) / zeroBins))
})

const zeroMeanOf = (values: Float64Array): number => Math.min(minPositive(values) / 5, mean(values) / 100)

/** The values with each zero replaced as `aggregate` does it. */
export function withoutZeros(values: Float64Array): Float64Array {
  const zeroMean = zeroMeanOf(values)
  const random = new Random(1)
  return values.map((value) => (value > 0 ? value : zeroMean * zeroSlices[random.below(zeroBins)]))
}

/**
 * At zero itself the likelihood has no maximum, because a phase could be made ever faster. Zeros are therefore assigned
 * at random to bins of their own, shaped like an exponential distribution that is short beside both the smallest
 * positive value and the mean. A single bin would be fitted by an Erlang peak, which has no density at zero. At least
 * one value must be positive. The method "none" gives logarithmic bins, on which such a fit chooses its start.
 */
export function aggregate(values: Float64Array, { method, bins }: AggregationSettings): AggregatedTrace {
  const low = minPositive(values)
  const high = largest(values)
  const { edges, binOf } = method === 'uniform' ? uniformBinning(high, bins) : logarithmicBinning(low, high, bins)
  const zeroMean = zeroMeanOf(values)
  const random = new Random(1)
  const totals = new Float64Array(zeroBins + edges.length)
  const counts = new Float64Array(zeroBins + edges.length)
  const sequence = new Uint16Array(values.length)
  for (let k = 0; k < values.length; k++) {
    const value = values[k]
    const bin = (sequence[k] = value > 0 ? zeroBins + binOf(value) : random.below(zeroBins))
    totals[bin] += value > 0 ? value : zeroMean * zeroSlices[bin]
    counts[bin]++
  }
  const used = range(0, counts.length).filter((bin) => counts[bin] > 0)
  const renumbered = new Uint16Array(counts.length)
  used.forEach((bin, index) => (renumbered[bin] = index))
  for (let k = 0; k < sequence.length; k++) sequence[k] = renumbered[sequence[k]]
  return {
    means: Float64Array.from(used, (bin) => totals[bin] / counts[bin]),
    weights: Float64Array.from(used, (bin) => counts[bin]),
    sequence,
    lower: Float64Array.from(used, (bin) => (bin < zeroBins ? 0 : edges[bin - zeroBins])),
    upper: Float64Array.from(used, (bin) => (bin < zeroBins ? 0 : edges[bin - zeroBins + 1])),
  }
}

/** What the E-steps read. */
export type Observations = Pick<AggregatedTrace, 'means' | 'weights' | 'sequence'>

/** What the E-steps of a distribution read, to which the order does not matter. */
export type Histogram = Omit<Observations, 'sequence'>

/** Evenly spaced blocks of the sequence, about `size` values in all: enough to rank the starts of a fit. */
export function subsample(trace: Observations, size: number): Observations {
  const blocks = 20
  const length = Math.ceil(size / blocks)
  if (trace.sequence.length <= 1.5 * size) return trace
  const sequence = new Uint16Array(blocks * length)
  for (let i = 0; i < blocks; i++) {
    const start = Math.floor(((trace.sequence.length - length) * i) / (blocks - 1))
    sequence.set(trace.sequence.subarray(start, start + length), i * length)
  }
  const weights = new Float64Array(trace.weights.length)
  for (const bin of sequence) weights[bin]++
  return { means: trace.means, weights, sequence }
}

/** The trace with every `factor` neighbouring bins joined, which makes a step that much cheaper on a short sequence. */
export function coarsened({ means, weights, sequence }: Observations, factor: number): Observations {
  const joined = (of: (bin: number) => number): Vector =>
    vectorOf(Math.ceil(means.length / factor), (b) =>
      sum(range(b * factor, Math.min(means.length, (b + 1) * factor)).map(of)),
    )
  const counts = joined((bin) => weights[bin])
  const totals = joined((bin) => weights[bin] * means[bin])
  return {
    means: totals.map((total, b) => (counts[b] > 0 ? total / counts[b] : means[b * factor])),
    weights: counts,
    sequence: sequence.map((bin) => Math.floor(bin / factor)),
  }
}
