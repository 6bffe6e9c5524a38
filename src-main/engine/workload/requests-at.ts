import { meanServiceAt, type Workload } from '@shared/workload'
import { times } from '../linalg/vector'
import { arrivalTimes, type Requests } from '../simulation/requests'
import { mean } from '../statistics/moments'

/** The workload's arrival and service times, in seconds, scaled to put `workers` workers at the given utilisation. */
export function requestsAt({ gaps, service, info }: Workload, utilization: number, workers: number): Requests {
  const meanService = meanServiceAt(info, utilization * workers)
  return {
    arrivals: arrivalTimes(gaps, meanService / (utilization * workers * mean(gaps))),
    work: times(service, meanService / mean(service)),
  }
}
