/** A model's queue as the capacity study takes it from the solvers. */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { stationLimits } from '../../queues/map-ph-c'
import type { TimeDistribution } from '../../queues/queue-times'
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

export function refuseTooLarge({ arrivals, service, capacity }: PhStation): void {
  const phases = arrivals.D0.rows * service.alpha.length
  const maxPhases = capacity === null ? limits.queuePhases : stationLimits.levelStates
  if (phases <= maxPhases) return
  throw new Refusal(
    `This model has ${formatCount(phases)} phases (${arrivals.D0.rows} of arrival times ${service.alpha.length} of service) and the capacity study takes ${formatCount(maxPhases)}${capacity === null ? '' : ' with a queue limit'}; use a smaller model, or simulate the queue.`,
  )
}
