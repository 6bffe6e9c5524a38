/** One simulated run through a server, and the waits and latencies of the requests that it measures. */
import type { ResponseSummary } from '@shared/scenario/simulation'
import type { Server } from '@shared/server'
import { range } from '../linalg/vector'
import { summarize } from './batch-means'
import { rejected, type Requests } from './requests'
import { simulateWaits } from './simulate'

export interface Run extends Requests {
  server: Server
  waits: Float64Array
  /** Each request's latency without its wait: its work plus its time outside the limit. */
  own: Float64Array
  /** The first request that is measured. Those before it warm the server up. */
  from: number
  /** One past the last request that is measured. */
  to: number
}

export function runOf(server: Server, requests: Requests, from = 0, to = requests.work.length): Run {
  const { work, outside } = requests
  const own = outside ? work.map((time, k) => time + outside[k]) : work
  return { ...requests, server, waits: simulateWaits(server, requests), own, from, to }
}

/** The latencies of the measured requests that were not rejected, of one class or of all. */
export const latenciesOf = (run: Run, onlyClass = -1): Float64Array =>
  servedTimes(run, 1, onlyClass, new Float64Array(run.to - run.from))

/** The waits of the measured requests that were not rejected, written over `into`. */
export const waitsOf = (run: Run, into: Float64Array): Float64Array => servedTimes(run, 0, -1, into)

export function classSummaries(run: Run, count: number): (ResponseSummary | null)[] {
  return range(0, count).map((onlyClass) => {
    const latencies = latenciesOf(run, onlyClass)
    return latencies.length > 0 ? summarize(latencies) : null
  })
}

function servedTimes(
  { waits, own, classes, from, to }: Run,
  ownShare: 0 | 1,
  onlyClass: number,
  into: Float64Array,
): Float64Array {
  const filter = onlyClass < 0 ? null : (classes?.subarray(from, to) ?? null)
  return into.subarray(0, gather(waits.subarray(from, to), own.subarray(from, to), ownShare, into, filter, onlyClass))
}

/**
 * Writes each wait plus `ownShare` times the own time, and returns how many it wrote. It takes plain arrays, since runs
 * come in many object shapes and V8 would recompile the loop for each.
 */
function gather(
  waits: Float64Array,
  own: Float64Array,
  ownShare: number,
  into: Float64Array,
  classes: Uint8Array | null,
  onlyClass: number,
): number {
  let count = 0
  for (let k = 0; k < waits.length; k++)
    if (waits[k] !== rejected && (classes === null || classes[k] === onlyClass))
      into[count++] = waits[k] + ownShare * own[k]
  return count
}
