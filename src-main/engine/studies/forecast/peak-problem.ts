/** Puts a batch of peak hours to the capacity study's planners, on the learned server or with stated service times. */
import type { StudiedServer } from '@shared/learned-server'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import type { Workload } from '@shared/workload'
import { fromPh } from '../../models/convert'
import { matchTwoMoments } from '../../models/moment-match'
import { gather } from '../../server/log'
import { joinedArrivals, pickPeriods } from '../../server/periods'
import { matchedDraws } from '../../simulation/matched-draws'
import { Random } from '../../simulation/random'
import { tiled } from '../../simulation/requests'
import { interarrivalTimes } from '../../workload/workload'
import { planFor } from '../capacity/plan'
import type { CapacityProblem, Rows } from '../capacity/problem'
import { planOnServer } from '../capacity/server-plan'
import type { Batch } from './busy-hours'

/** Service times that are drawn, and not logged, are drawn for about this many requests of a batch. */
const drawnRequests = 40_000
/** A longer batch is sampled in this many periods of a thousand requests. */
const maxPeriods = 100

function onServer(rows: Rows, learned: StudiedServer, batch: Batch, settings: CapacitySettings): CapacityProblem {
  const server = {
    learned: { ...learned, measured: { ...learned.measured, rate: batch.rate } },
    // Predictors are cached by the workload's identity, so each batch has its own.
    log: { ...rows, workload: { ...rows.workload }, columns: batch.columns },
    modelled: [],
    seed: settings.workload?.seed ?? 1,
  }
  const { plan, arrival, service } = planOnServer({ server, info: rows.workload.info, settings })
  return { plan, arrival, service, server }
}

/** The batch's requests, each with its own service time or with fresh draws, to be played once. */
function requestsOf({ service, info }: Workload, { rows, columns }: Batch, seed: number): Workload {
  const places = pickPeriods(columns.times, maxPeriods, 1000)
  const logged = interarrivalTimes({ times: joinedArrivals(columns.times, places) })
  const { law } = info.service
  const gaps = law ? tiled(logged, Math.ceil(drawnRequests / logged.length)) : logged
  // The log's first row has no service time, so row k has service[k - 1].
  const own = places.subarray(1).map((place) => Math.max(0, rows[place] - 1))
  return {
    gaps,
    service: law
      ? matchedDraws(law, gaps.length, 1, new Random(seed + rows[0], 121))
      : gather(service, own, new Float64Array(own.length)),
    info: { ...info, service: { ...info.service, law: null, stated: false } },
  }
}

function onStatedService({ workload }: Rows, batch: Batch, settings: CapacitySettings): CapacityProblem {
  const { mean, scv } = workload.info.service
  const seed = settings.workload?.seed ?? 1
  const requests = requestsOf(workload, batch, seed)
  const distributions = {
    arrival: { kind: 'exponential', rate: batch.rate } as const,
    service: fromPh(matchTwoMoments(mean, scv, 4)),
  }
  const { plan } = planFor({ distributions, settings, workload: requests })
  return { ...distributions, plan, replay: { workload: requests, seed } }
}

export function peakProblem(rows: Rows, batch: Batch, settings: CapacitySettings): CapacityProblem {
  const { server } = rows.workload.info
  return server ? onServer(rows, server, batch, settings) : onStatedService(rows, batch, settings)
}
