/** A model's latency at each of `reportLoads`, with the work spread over the processes. */
import { practicalCount, reportLoads, tolerance } from '@shared/accuracy'
import type { PhDistribution, Process } from '@shared/distributions'
import type { LearnedServer } from '@shared/learned-server'
import { isSolvable } from '@shared/studies/analyze/schema'
import type { ResponsePoint } from '../../engine/queues/model-curves'
import type { WorkloadRef } from '../../jobs/references'
import type { StudyContext } from '../study-context'

interface CurveRequest {
  workload: WorkloadRef
  /** Without it, the queue has one worker. */
  learned?: LearnedServer | null
  arrival: Process
  service: PhDistribution
  seed: number
}

/** The length of a pilot simulation, as a share of a full one. */
const pilotEffort = 0.15
/** A pilot that misses replay by this many tolerances shows that no full simulation would make the model trusted. */
const clearMiss = 3
/** The simulations from this utilisation on take about as long as those below it. */
const highLoad = 0.8

/** The larger of the errors in the mean and in the p99, in tolerances. */
const missOf = (model: ResponsePoint, replay: ResponsePoint): number =>
  Math.max(...(['mean', 'p99'] as const).map((key) => Math.abs(model[key] / replay[key] - 1) / tolerance[key]))

/**
 * A simulated model that clearly misses keeps its pilot, except where it is near the tolerance: those utilisations
 * decide how far it is trusted.
 */
export async function modelCurve(
  context: StudyContext,
  { learned, ...request }: CurveRequest,
  replay: readonly ResponsePoint[],
): Promise<ResponsePoint[]> {
  const { arrival, service } = request
  if (!learned)
    return Promise.all(reportLoads.map((load) => context.task('responseAtLoad', { arrival, service, load })))

  async function onServer(server: LearnedServer, loads: number[], effort = 1): Promise<ResponsePoint[]> {
    const halves = [loads.filter((load) => load < highLoad), loads.filter((load) => load >= highLoad)]
    const tasks = halves
      .filter((half) => half.length > 0)
      .map((half) => context.task('modelOnServer', { ...request, learned: server, loads: half, effort }))
    return (await Promise.all(tasks)).flat()
  }
  if (isSolvable(learned)) return onServer(learned, reportLoads)

  const pilot = await onServer(learned, reportLoads, pilotEffort)
  const misses = pilot.map((point, i) => missOf(point, replay[i]))
  const practical = practicalCount(replay.map(({ mean }) => mean))
  const isOff = Math.max(...misses.slice(0, practical)) > clearMiss
  const again = reportLoads.filter((_, i) => !isOff || (i < practical && misses[i] > 0.6 && misses[i] < 1.5))
  const full = await onServer(learned, again)
  return reportLoads.map((load, i) => (again.includes(load) ? full[again.indexOf(load)] : pilot[i]))
}
