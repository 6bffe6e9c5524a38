/** One simulated run through a pool of workers, and the waits and latencies of the requests that it measures. */
import type { ResponseSummary } from '@shared/scenario/simulation'
import type { PoolServer } from '@shared/server'
import { range } from '../linalg/vector'
import { summarize } from './batch-means'
import { rejected, type Requests } from './requests'
import { simulateWaits } from './simulate'

type PoolRequests = Pick<Requests, 'arrivals' | 'work' | 'classes'>

export interface Run extends PoolRequests {
  server: PoolServer
  waits: Float64Array
  /** The first request that is measured. Those before it warm the server up. */
  from: number
  /** One past the last request that is measured. */
  to: number
}

export function runOf(server: PoolServer, requests: PoolRequests, from = 0, to = requests.work.length): Run {
  return { ...requests, server, waits: simulateWaits(server, requests), from, to }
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
  { waits, work, classes, from, to }: Run,
  workShare: 0 | 1,
  onlyClass: number,
  into: Float64Array,
): Float64Array {
  const filter = onlyClass < 0 ? null : (classes?.subarray(from, to) ?? null)
  return into.subarray(0, gather(waits.subarray(from, to), work.subarray(from, to), workShare, into, filter, onlyClass))
}

/**
 * Writes each wait plus `workShare` times the work, and returns how many it wrote. It takes plain arrays, since runs
 * come in many object shapes and V8 would recompile the loop for each.
 */
function gather(
  waits: Float64Array,
  work: Float64Array,
  workShare: number,
  into: Float64Array,
  classes: Uint8Array | null,
  onlyClass: number,
): number {
  let count = 0
  for (let k = 0; k < waits.length; k++)
    if (waits[k] !== rejected && (classes === null || classes[k] === onlyClass))
      into[count++] = waits[k] + workShare * work[k]
  return count
}
