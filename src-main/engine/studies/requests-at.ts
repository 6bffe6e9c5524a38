import { workRateOf, type Server } from '@shared/server'
import { meanServiceAt, type Workload } from '@shared/workload'
import { times } from '../linalg/vector'
import { arrivalTimes, type Requests } from '../simulation/requests'
import { mean } from '../statistics/moments'
import { nodesToReplay } from './played-server'

/** The workload's requests, in seconds, scaled to put the server at the given utilisation. */
export function requestsAt(workload: Workload, utilization: number, server: Server): Requests {
  const { gaps, service, outside, info } = workload
  const busyWorkers = utilization * workRateOf(server)
  const meanService = meanServiceAt(info, busyWorkers)
  return {
    arrivals: arrivalTimes(gaps, meanService / (busyWorkers * mean(gaps))),
    work: times(service, meanService / mean(service)),
    outside,
    nodes: nodesToReplay(workload, server),
  }
}
