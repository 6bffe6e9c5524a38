/** A trace replayed through one server, with its latency and queue-length distributions. */
import type { SimulateAnswer, SimulateSettings } from '@shared/studies/simulate/schema'
import type { Workload } from '@shared/workload'
import { poolServer } from '@shared/server'
import { geometricGrid, largest } from '../../linalg/vector'
import { refuseUnstable } from '../../queues/map-ph-1'
import { runResult } from '../../queues/run-result'
import { latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { classify } from '../../workload/priority-classes'
import { repeatedWorkload } from '../../workload/repeated'
import { requestsAt } from '../../workload/requests-at'
import { utilizationPerWorker, studyLoads } from '../../workload/study-loads'

/** The number of requests simulated when service times are drawn from a stated distribution. */
const minStatedRequests = 1_000_000

export function simulateTrace({
  workload: logged,
  settings,
}: {
  workload: Workload
  settings: SimulateSettings
}): SimulateAnswer {
  const workload = repeatedWorkload(logged, minStatedRequests, settings.workload.seed)
  const { servers, room, discipline, preemptive } = settings
  const measured = utilizationPerWorker(workload.info, servers)
  const load = settings.load ?? measured ?? studyLoads(undefined, null).load
  if (room === null) refuseUnstable(load)
  const requests = requestsAt(workload, load, servers)
  const classified =
    discipline === 'priority' ? classify({ ...workload, service: requests.work }, settings, load) : null
  const capacity = room === null ? null : servers + room
  const run = runOf(poolServer(servers, room, { discipline, preemptive }), { ...requests, classes: classified?.of })
  const meanService = mean(requests.work)
  const longest = largest(latenciesOf(run))
  const responseTimes = geometricGrid(meanService / 10, Math.max(meanService, 0.999 * longest), 60)
  const maxInSystem = capacity ?? Math.max(2, servers * (1 + longest / meanService))
  const queueLengths = [...new Set(geometricGrid(1, maxInSystem, 25).map((length) => Math.round(length) - 1))]
  const at = { queueLengths, responseTimes, waits: [] }
  const result = runResult(run, classified?.classes.length ?? 0, at, 'Trace/G')
  const warnings = [...result.warnings, ...(classified?.warnings ?? [])]
  return { ...result, warnings, workload: workload.info, load, classes: classified?.classes ?? [], at }
}
