/** One side's requests, summed in batches of successive rows, from which any resample's figures follow quickly. */
import { dot, range } from '../../linalg/vector'
import { searchSorted } from '../../statistics/sort-order'
import { failed, kindsOf, longLived } from '../inspect/request-kinds'
import type { TraceRows } from '../server/learn'

const sumNames = ['requests', 'errors', 'timed', 'latency', 'worked', 'work', 'wait'] as const

/** For each batch: counts of all requests, failed ones, those with a duration and those with work; and total seconds. */
export type Sums = Record<(typeof sumNames)[number], Float64Array>

export interface Tally {
  all: Sums
  /** By endpoint number; a number without requests has no entry. */
  endpoints: (Sums | undefined)[]
  /** The time that each batch covers. */
  seconds: Float64Array
  /** For each batch, how unevenly its requests arrived: see `burstinessOf`. */
  burstiness: Float64Array
  /** The latency at a level, with the batches counted as `weights` say. */
  quantile(level: number, weights: Float64Array): number
}

const emptySums = (batches: number): Sums =>
  Object.fromEntries(sumNames.map((name) => [name, new Float64Array(batches)])) as Sums

/** The ratio of two sums, such as the mean latency. NaN if the second is zero. */
export const per = (sums: Sums, top: keyof Sums, bottom: keyof Sums, weights: Float64Array): number =>
  dot(weights, sums[top]) / dot(weights, sums[bottom])

const runLength = 10
/** An idle period counts as no more than this many times the mean. */
const longestRun = 4

/** The mean squared relative deviation of the time that `runLength` arrivals take. It does not depend on the rate. */
function burstinessOf(times: Float64Array, meanGap: number): number {
  const runs = Math.floor((times.length - 1) / runLength)
  let total = 0
  for (let from = 0; from < runs * runLength; from += runLength)
    total += (Math.min(longestRun, (times[from + runLength] - times[from]) / (runLength * meanGap)) - 1) ** 2
  return total / runs
}

function quantilesOf(batches: Float64Array[]): Tally['quantile'] {
  const sorted = batches.map((durations) => durations.filter((duration) => duration >= 0).sort())
  const sizes = sorted.map(({ length }) => length)
  const all = new Float64Array(sizes.reduce((a, b) => a + b))
  sorted.reduce((at, values) => (all.set(values, at), at + values.length), 0)
  all.sort()
  return (level, weights) => {
    const wanted = level * dot(weights, sizes) - 1e-9
    let [low, high] = [0, all.length - 1]
    while (low < high) {
      const middle = (low + high) >>> 1
      let atOrUnder = 0
      for (let batch = 0; batch < sorted.length; batch++)
        if (weights[batch] > 0) atOrUnder += weights[batch] * searchSorted(sorted[batch], all[middle], true)
      if (atOrUnder >= wanted) high = middle
      else low = middle + 1
    }
    return all[low] ?? NaN
  }
}

/** `seconds` is the time that the rows cover, and `own` each row's latency without waiting. */
export function tallyOf(rows: TraceRows, batches: number, seconds: number, own?: ArrayLike<number>): Tally {
  const { times, durations, endpoints } = rows.columns
  const { kinds } = kindsOf(rows.columns, rows.summary)
  const edges = range(0, batches + 1).map((batch) => Math.floor((batch * times.length) / batches))
  const all = emptySums(batches)
  const byEndpoint: Tally['endpoints'] = []

  function add(sums: Sums, batch: number, row: number): void {
    const duration = durations ? durations[row] : NaN
    sums.requests[batch]++
    if (kinds[row] === failed) sums.errors[batch]++
    if (!(duration >= 0)) return
    sums.timed[batch]++
    sums.latency[batch] += duration
    if (!own || kinds[row] === failed || kinds[row] === longLived) return
    sums.worked[batch]++
    sums.work[batch] += own[row]
    sums.wait[batch] += duration - own[row]
  }

  for (let batch = 0; batch < batches; batch++)
    for (let row = edges[batch]; row < edges[batch + 1]; row++) {
      add(all, batch, row)
      if (endpoints) add((byEndpoint[endpoints[row]] ??= emptySums(batches)), batch, row)
    }

  const last = times.length - 1
  const span = times[last] - times[0]
  const inBatch = <Value>(of: (from: number, to: number) => Value): Value[] =>
    range(0, batches).map((batch) => of(edges[batch], edges[batch + 1]))
  return {
    all,
    endpoints: byEndpoint,
    seconds: Float64Array.from(inBatch((from, to) => ((times[Math.min(to, last)] - times[from]) * seconds) / span)),
    burstiness: Float64Array.from(inBatch((from, to) => burstinessOf(times.subarray(from, to), span / last))),
    quantile: quantilesOf(inBatch((from, to) => new Float64Array(durations?.subarray(from, to) ?? []))),
  }
}
