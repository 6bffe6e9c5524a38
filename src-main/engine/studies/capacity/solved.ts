/** A model's queue as the capacity study takes it from the solvers. */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { isSolvedByLevels } from '../../queues/map-ph-1-k'
import { stationLimits } from '../../queues/map-ph-c'
import type { TimeDistribution } from '../../queues/time-distribution'
import type { PhStation } from '../../queues/station'

/** One setup of a model. The distributions cost more than the means, so they are worked out on demand. */
export interface Solved {
  meanWait: number
  meanResponse: number
  /** The share of requests that are rejected. */
  loss: number
  response(): TimeDistribution
  wait(): TimeDistribution
}

export function refuseTooLarge({ arrivals, service, capacity, servers }: PhStation): void {
  const phases = arrivals.D0.rows * service.alpha.length
  const maxPhases = capacity === null ? limits.queuePhases : stationLimits.levelStates
  // Several workers are pooled into one at worst.
  const pooled = { arrivals, service, servers: 1, capacity: capacity && capacity - servers + 1 }
  if (phases <= maxPhases || isSolvedByLevels(pooled)) return
  throw new Refusal(
    `This model has ${formatCount(phases)} phases (${arrivals.D0.rows} of arrival times ${service.alpha.length} of service) and the capacity study takes ${formatCount(maxPhases)}${capacity === null ? '' : ' with a queue limit'}; use a smaller model, or simulate the queue.`,
  )
}
