/** Fits an arrival model. On a learned server that no solver fits, Calibrated's last rounds are tuned on that server. */
import type { OnProgress } from '@shared/progress'
import { isSolvable } from '@shared/studies/analyze/schema'
import { fitArrivals, type FitRequest } from '../../fitting/fit'
import type { ServerCheck } from '../../fitting/fitter'
import { fromMap } from '../../models/convert'
import { replayOnServer, simulateModel } from './server-sweep'

export function fitForServer(request: FitRequest, report: OnProgress): ReturnType<typeof fitArrivals> {
  const { workload, options } = request
  const learned = workload.info.server
  if (!learned || isSolvable(learned)) return fitArrivals(request, report)
  // Another seed than the one that the model is checked with, so that it is not tuned to that simulation's luck.
  const on = { workload, learned, seed: options.seed + 1 }
  const check: ServerCheck = (model, loads, effort) => {
    const replayed = replayOnServer(on, loads)
    return simulateModel(on, fromMap(model), loads, effort).map(({ mean, p99 }, i) => ({
      mean: replayed[i].mean / mean,
      p99: replayed[i].p99 / p99,
    }))
  }
  return fitArrivals(request, report, check)
}
