import { meanServiceAt, type Workload } from '@shared/workload'
import { times } from '../linalg/vector'
import { arrivalTimes, type Requests } from '../simulation/disciplines'
import { mean } from '../statistics/moments'

/** The workload's requests, in seconds, when each of `servers` servers has the given load. */
export function requestsAt({ gaps, service, info }: Workload, load: number, servers: number): Requests {
  const meanService = meanServiceAt(info, load * servers)
  return {
    arrivals: arrivalTimes(gaps, meanService / (load * servers * mean(gaps))),
    service: times(service, meanService / mean(service)),
  }
}
