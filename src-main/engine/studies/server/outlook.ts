/** What a learned server would do under other traffic than today's. */
import type { StudiedServer } from '@shared/learned-server'
import type { ServerAnswer, SupposedPool } from '@shared/studies/server/schema'
import { Predictor } from '../../server/predict'
import { usersCurve } from './closed'
import { latencyCurve } from './curve'
import { serverLogOf, type TraceRows } from './learn'

export function serverOutlook(input: {
  rows: TraceRows
  learned: StudiedServer
  seed: number
}): Pick<ServerAnswer, 'curve' | 'byUsers' | 'supposed'> {
  const { rows, learned, seed } = input
  const log = serverLogOf(rows)
  const predictor = new Predictor(learned, { log }, seed)
  function supposedPool(size: number): SupposedPool {
    const { rate, utilization, meanResponse, quantiles } = predictor.predict({ size, traffic: 2 })
    return {
      workers: size,
      utilization: utilization.estimate && utilization.estimate / 2,
      maxRate: utilization.estimate && rate / utilization.estimate,
      doubled: learned.closed ? null : { meanResponse, p99: quantiles[0] },
    }
  }
  return {
    curve: learned.closed ? null : latencyCurve(predictor),
    byUsers: learned.closed && !learned.bound ? usersCurve(log, learned, learned.closed, seed) : undefined,
    supposed: learned.bound?.plausibleWorkers.map(supposedPool) ?? [],
  }
}
