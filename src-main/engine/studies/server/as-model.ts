/** A learned server as a model, so that it can be exported from a project that has no traffic model. */
import type { StudiedServer } from '@shared/learned-server'
import type { Model } from '@shared/studies/fit/schema'
import type { WorkloadInfo } from '@shared/workload'
import { fitService } from '../../fitting/service'
import { times } from '../../linalg/vector'
import { drawRequests } from '../../server/endpoints'
import { Random } from '../../simulation/random'
import { mean, scv } from '../../statistics/moments'

const drawCount = 50_000

/** Its arrivals are Poisson at the measured rate, and its service times are fitted to the learned work. */
export function serverAsModel({ server, name }: { server: StudiedServer; name: string }): Model {
  const { work } = drawRequests(server, drawCount, new Random(1, 82))
  const service = times(work, server.meanWork / mean(work))
  const { rate, requests } = server.measured
  const description = "each request's own work, learned from the logged durations"
  const workload: WorkloadInfo = {
    traceName: name,
    nodes: [],
    classNames: [],
    requests,
    window: { start: 0, end: requests / rate },
    firstArrival: 0,
    rate,
    gapScv: 1,
    countInterval: null,
    service: { description, mean: server.meanWork, scv: scv(service), scaleKnown: true, law: null },
    server,
    notes: [],
    warnings: [],
  }
  return {
    spec: 'Poisson',
    model: { kind: 'exponential', rate },
    order: 1,
    iterations: 0,
    converged: true,
    logLikelihood: null,
    parameters: 1,
    aic: null,
    bic: null,
    likelihoods: [],
    seconds: 0,
    reasons: { logLikelihood: 'The arrivals were assumed, not fitted.' },
    warnings: [
      'The arrivals are Poisson at the measured rate, without the bursts of the log; analyse the log for a model that has them.',
    ],
    service: fitService({ gaps: new Float64Array(0), service, info: workload }),
    workload,
  }
}
