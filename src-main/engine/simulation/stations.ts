/** The queues of a `Server`, and the station that plays each kind of limit. */
import { sizeOf, type Limit, type Server } from '@shared/server'
import { FirstComeStation } from './first-come'
import { SharingStation } from './processor-sharing'
import { RankedStation } from './ranked'
import type { Ledger, Station } from './station'
import { ThreadLimitedStation } from './thread-limit'

/** The workers, cores or stage servers behind each queue. A shared queue has those of all nodes, unless `apart`. */
export function queueSizes({ limit, nodes, balancer, nodeSizes }: Server, apart = false): number[] {
  const sizes = Array.from({ length: nodes }, (_, node) =>
    limit.kind === 'unknown' ? Infinity : (nodeSizes?.[node] ?? sizeOf(limit)),
  )
  return balancer === 'shared' && !apart ? [sizes.reduce((a, b) => a + b)] : sizes
}

export const isFirstCome = (limit: Limit): boolean =>
  limit.kind === 'pool' ? limit.discipline === 'fcfs' : limit.kind !== 'cores'

/** Makes empty stations of any size that keep one ledger. */
export function stationMaker(limit: Limit, ledger: Ledger): (size: number) => Station {
  if (isFirstCome(limit)) return (size) => new FirstComeStation(size, ledger)
  if (limit.kind === 'cores' && limit.threads !== undefined) {
    const threadsPerCore = limit.threads / limit.cores
    return (size) => new ThreadLimitedStation(size, threadsPerCore, ledger)
  }
  if (limit.kind !== 'pool' || limit.discipline === 'ps') return (size) => new SharingStation(size, ledger)
  const remaining = new Float64Array(ledger.waits.length)
  const bySize = limit.discipline === 'srpt'
  return (size) => new RankedStation(size, bySize, limit.preemptive, ledger, remaining)
}
