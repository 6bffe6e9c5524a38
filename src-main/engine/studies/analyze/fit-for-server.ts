/** Fits an arrival model. Calibrated is tuned on the server that is asked about: a learned one, or a number of workers. */
import type { OnProgress } from '@shared/progress'
import { firstComeWorkers, workRateOf } from '@shared/server'
import { isSolvable } from '@shared/studies/analyze/schema'
import type { Workload } from '@shared/workload'
import { fitArrivals, type FitRequest } from '../../fitting/fit'
import type { RealServer } from '../../fitting/fitter'
import { latencyOfEquivalent, playedServer, replayOnServer, simulatedLatency } from './server-sweep'

/** The exact waits cost time for each worker, while a few long requests hardly matter among so many. */
const maxSolvedWorkers = 1000

export function fitForServer(request: FitRequest, report: OnProgress): ReturnType<typeof fitArrivals> {
  const { workers = 1, seed } = request.options
  const learned = request.workload.info.server
  if (request.spec.family !== 'Calibrated' || (learned ? isSolvable(learned) : workers === 1))
    return fitArrivals(request, report)

  function serverOf(workload: Workload): RealServer {
    // Another seed than the one that the model is checked with, so that it is not tuned to that simulation's luck.
    const on = { workload, learned, workers, seed: seed + 1 }
    const server = playedServer(on)
    const pool = firstComeWorkers(server)
    return {
      workers: workRateOf(server),
      replay: (loads) => replayOnServer(on, loads),
      latencyOf: simulatedLatency(on),
      equivalentLatencyOf: pool === null || pool > maxSolvedWorkers ? undefined : latencyOfEquivalent(on, pool),
    }
  }
  return { ...fitArrivals(request, report, serverOf), ...(!learned && { workers }) }
}
