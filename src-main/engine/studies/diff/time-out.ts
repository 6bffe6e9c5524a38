/** Finds a time-out that a log does not mark as a failure. The durations that it cut short say nothing of the work. */
import { kindsOf, ordinary } from '../inspect/request-kinds'
import type { TraceRows } from '../server/learn'

export interface TimeOut {
  seconds: number
  /** Of the ordinary requests. */
  share: number
}

const minShare = 0.1
/** Durations within this share of the longest count as equal to it. */
const closeness = 0.03
/** An endpoint that is never this many times as fast as the longest duration may just always take that long. */
const minSpread = 3

/** Null unless many durations pile up at the longest one. */
export function timeOutOf({ columns, summary }: TraceRows): TimeOut | null {
  const { durations, endpoints } = columns
  if (!durations) return null
  const { kinds } = kindsOf(columns, summary)
  const fastest = new Float64Array(256).fill(Infinity)
  let longest = 0
  let count = 0
  for (let k = 0; k < kinds.length; k++) {
    if (kinds[k] !== ordinary || !(durations[k] >= 0)) continue
    const endpoint = endpoints ? endpoints[k] : 0
    fastest[endpoint] = Math.min(fastest[endpoint], durations[k])
    longest = Math.max(longest, durations[k])
    count++
  }
  // Rounded durations pile up too, as do those of a tiny log.
  if (longest < 10 * (summary.durationTick ?? 0) || count < 100) return null
  let cut = 0
  for (let k = 0; k < kinds.length; k++)
    if (kinds[k] === ordinary && durations[k] > (1 - closeness) * longest)
      cut += +(minSpread * fastest[endpoints ? endpoints[k] : 0] < longest)
  return cut >= minShare * count ? { seconds: longest, share: cut / count } : null
}
