/** A trace replayed through one server, with its latency and queue-length distributions. */
import { workRateOf } from '@shared/server'
import { disciplineOf } from '@shared/studies/played-server'
import type { SimulateAnswer, SimulateSettings } from '@shared/studies/simulate/schema'
import { defaultLoad, type Workload } from '@shared/workload'
import { geometricGrid, largest } from '../../linalg/vector'
import { refuseUnstable } from '../../queues/map-ph-1'
import { runResult } from '../../queues/run-result'
import { latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { classify } from '../../workload/priority-classes'
import { repeatedWorkload } from '../../workload/repeated'
import { refuseOverload, utilizationPerWorker } from '../../workload/study-loads'
import { playedServer, withPolicy } from '../played-server'
import { requestsAt } from '../requests-at'

/** The number of requests simulated when service times are drawn from a stated distribution. */
const minStatedRequests = 1_000_000

export function simulateTrace(input: { workload: Workload; settings: SimulateSettings }): SimulateAnswer {
  const { settings } = input
  const { servers, nodeCount, balancer, room, preemptive } = settings
  const workload = repeatedWorkload(input.workload, minStatedRequests, settings.workload.seed)
  const { info } = workload
  const sized = playedServer(info, { size: servers, nodeCount, balancer, queueLimit: room })
  const discipline = settings.discipline ?? disciplineOf(sized.limit)
  const server = withPolicy(sized, discipline, preemptive)
  const workers = workRateOf(server)
  const measured = utilizationPerWorker(info, workers)
  // Without a known scale, one worker is taken to be at the default utilisation, and more workers are as fast as it.
  const load = settings.load ?? measured ?? defaultLoad / workers
  if (room === null && info.server && settings.load === undefined) refuseOverload(load, server)
  if (room === null) refuseUnstable(load)
  const requests = requestsAt(workload, load, server)
  const classified =
    discipline === 'priority' ? classify({ ...workload, service: requests.work }, settings, load) : null
  const run = runOf(server, { ...requests, classes: classified?.of })
  const meanOwn = mean(run.own)
  const longest = largest(latenciesOf(run))
  const responseTimes = geometricGrid(meanOwn / 10, Math.max(meanOwn, 0.999 * longest), 60)
  const maxInSystem =
    room !== null && !info.server ? workers + room : Math.max(2, workers * (1 + longest / mean(run.work)))
  const queueLengths = [...new Set(geometricGrid(1, maxInSystem, 25).map((length) => Math.round(length) - 1))]
  const at = { queueLengths, responseTimes, waits: [] }
  const result = runResult(run, classified?.classes.length ?? 0, at, 'Trace/G')
  return {
    ...result,
    warnings: [...result.warnings, ...(classified?.warnings ?? [])],
    workload: info,
    load,
    server: sized,
    discipline,
    traffic: measured === null ? null : load / measured,
    classes: classified?.classes ?? [],
    at,
  }
}
