/**
 * Exact means and percentiles of many durations, by group, in two passes and with no sorting. The leading bits of a
 * 32-bit float rise with its value, so they number the bins of a logarithmic histogram. The first pass counts the bins;
 * the second keeps only the values in the bins that hold a percentile, and selects among them.
 */
import type { Latency } from '@shared/overview'
import { quantileSelector, rankOf } from './quantiles'

/** Leaves the sign, the exponent and five bits of the mantissa: 32 bins to a doubling. */
const shift = 18
/** The bin of 2^-30 s, about a nanosecond. Shorter durations join it. */
const firstBin = (127 - 30) << 5
/** Up to 2^30 s. Longer durations join the last bin. */
export const binCount = 60 << 5

/** The bin for each value of a float's leading bits. A look-up is quicker than clamping. */
const binOfLead = Uint16Array.from({ length: 2 ** (32 - shift) }, (_, lead) =>
  Math.min(binCount - 1, Math.max(0, (lead % 2 ** (31 - shift)) - firstBin)),
)

/** The shortest duration of a bin. */
export const binStart = (bin: number): number => new Float32Array(Int32Array.of((bin + firstBin) << shift).buffer)[0]

const levels = [0.5, 0.95, 0.99]

/** A 32-bit float has seven digits; more would show 0.1 as 0.10000000149. */
export const asLogged = (value: number): number => Number(value.toPrecision(7))

/** Request k is of group `groupOf[codes[k]]`, which is under `count`. */
export interface Grouping {
  codes: Uint8Array | Uint16Array
  groupOf: Uint16Array
  count: number
}

export interface GroupLatency {
  /** How many have a duration. */
  timed: number
  total: number
  latency: Latency | null
  /** How many fell in each bin. */
  histogram: Int32Array
}

const bitsOf = (values: Float32Array): Int32Array => new Int32Array(values.buffer, values.byteOffset, values.length)

/** Loops run in calls of this many rows, since V8 compiles a short function sooner and better than one long loop. */
const block = 16_384

export function inBlocks(length: number, run: (from: number, to: number) => void): void {
  for (let from = 0; from < length; from += block) run(from, Math.min(length, from + block))
}

interface Pass {
  values: Float32Array
  bits: Int32Array
  grouping: Grouping | undefined
}

function countBins(pass: Pass, bins: Int32Array, totals: Float64Array, from: number, to: number): void {
  const { values, bits, grouping } = pass
  const binOf = binOfLead
  if (!grouping) {
    let total = 0
    for (let k = from; k < to; k++) {
      if (!(values[k] >= 0)) continue
      bins[binOf[bits[k] >>> shift]]++
      total += values[k]
    }
    totals[0] += total
    return
  }
  const { codes, groupOf } = grouping
  for (let k = from; k < to; k++) {
    if (!(values[k] >= 0)) continue
    const group = groupOf[codes[k]]
    bins[group * binCount + binOf[bits[k] >>> shift]]++
    totals[group] += values[k]
  }
}

/** `next` gives, for each bin that is wanted, the next free place in `kept`; for the others it is -1. */
function keepWanted(pass: Pass, next: Int32Array, kept: Float64Array, from: number, to: number): void {
  const { values, bits, grouping } = pass
  const binOf = binOfLead
  if (!grouping) {
    for (let k = from; k < to; k++) {
      const bin = binOf[bits[k] >>> shift]
      if (next[bin] >= 0 && values[k] >= 0) kept[next[bin]++] = values[k]
    }
    return
  }
  const { codes, groupOf } = grouping
  for (let k = from; k < to; k++) {
    const bin = groupOf[codes[k]] * binCount + binOf[bits[k] >>> shift]
    if (next[bin] >= 0 && values[k] >= 0) kept[next[bin]++] = values[k]
  }
}

/** The bin that holds each percentile, and the percentile's rank within that bin. */
function placesOf(histogram: Int32Array, timed: number): { bin: number; rank: number }[] {
  let bin = 0
  let below = 0
  return (timed > 0 ? levels : []).map((level) => {
    const rank = rankOf(level, timed)
    while (below + histogram[bin] <= rank) below += histogram[bin++]
    return { bin, rank: rank - below }
  })
}

/** One entry for each group, or just one without a grouping. A value that is NaN or negative is left out. */
export function groupedLatency(values: Float32Array, grouping?: Grouping): GroupLatency[] {
  const pass = { values, bits: bitsOf(values), grouping }
  const totals = new Float64Array(grouping?.count ?? 1)
  const bins = new Int32Array(totals.length * binCount)
  inBlocks(values.length, (from, to) => countBins(pass, bins, totals, from, to))

  const next = new Int32Array(bins.length).fill(-1)
  let wanted = 0
  const groups = Array.from(totals, (total, group) => {
    const histogram = bins.subarray(group * binCount, (group + 1) * binCount)
    let timed = 0
    for (let bin = 0; bin < binCount; bin++) timed += histogram[bin]
    const places = placesOf(histogram, timed)
    for (const { bin } of places) {
      if (next[group * binCount + bin] >= 0) continue
      next[group * binCount + bin] = wanted
      wanted += histogram[bin]
    }
    return { timed, total, histogram, places }
  })
  const kept = new Float64Array(wanted)
  inBlocks(values.length, (from, to) => keepWanted(pass, next, kept, from, to))

  return groups.map(({ timed, total, histogram, places }, group) => {
    const [p50, p95, p99] = places.map(({ bin, rank }) => {
      const end = next[group * binCount + bin]
      return asLogged(quantileSelector(kept.subarray(end - histogram[bin], end))((rank + 0.5) / histogram[bin]))
    })
    const latency = timed > 0 ? { meanResponse: asLogged(total / timed), p50, p95, p99 } : null
    return { timed, total, histogram, latency }
  })
}
