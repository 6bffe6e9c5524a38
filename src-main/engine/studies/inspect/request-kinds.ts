/** Tells ordinary requests from failed ones, health checks and long-lived connections. */
import { isError, requestKinds } from '@shared/overview'
import { holdsJobs, type TraceColumns, type TraceSummary } from '@shared/trace'
import { inBlocks } from '../../statistics/grouped-latency'
import { quantileSelector } from '../../statistics/quantiles'

export const [ordinary, healthCheck, longLived, failed] = requestKinds.keys()

export interface Kinds {
  /** For each row, an index into `requestKinds`. */
  kinds: Uint8Array
  /** The longest duration, in seconds. */
  longest: number
}

/** The percentile that sets the limit of a long-lived connection is read from at most this many requests. */
const maxSample = 100_000

/** As for the learned server: over 30 s, and over 100 times the 90th percentile of the requests that did not fail. */
function longLivedOver({ durations, statuses }: TraceColumns): number {
  if (!durations) return Infinity
  const length = Math.min(maxSample, durations.length)
  const sample = new Float64Array(length)
  let count = 0
  for (let k = 0; k < length; k++) {
    // Golden-ratio steps avoid aliasing with any period in the data.
    const row = length < maxSample ? k : Math.floor(((k * 0.6180339887498949) % 1) * durations.length)
    if (durations[row] >= 0 && !(statuses && isError(statuses[row]))) sample[count++] = durations[row]
  }
  return count > 0 ? Math.max(30, 100 * quantileSelector(sample.subarray(0, count))(0.9)) : Infinity
}

const known = new WeakMap<TraceColumns, Kinds>()

/** Worked out once for a trace's columns, and kept for as long as they are. */
export function kindsOf(columns: TraceColumns, summary: Pick<TraceSummary, 'endpoints' | 'format'>): Kinds {
  const cached = known.get(columns)
  if (cached) return cached
  const { times, durations, statuses, endpoints } = columns
  const ofEndpoint = new Uint8Array(256)
  summary.endpoints?.forEach((entry, endpoint) => (ofEndpoint[endpoint] = entry.healthCheck ? healthCheck : ordinary))
  const limit = holdsJobs(summary) ? Infinity : longLivedOver(columns)
  const kinds = new Uint8Array(times.length)
  const found = { kinds, longest: 0 }
  inBlocks(kinds.length, (from, to) => {
    for (let k = from; k < to; k++) {
      const status = statuses ? statuses[k] : 200
      const duration = durations ? durations[k] : 0
      if (isError(status)) kinds[k] = failed
      else if (status === 101 || duration > limit) kinds[k] = longLived
      else if (endpoints) kinds[k] = ofEndpoint[endpoints[k]]
      if (duration > found.longest) found.longest = duration
    }
  })
  known.set(columns, found)
  return found
}
