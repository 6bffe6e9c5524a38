import { isHeavy, tailIndexOf } from '@shared/distributions'
import type { Result, Scenario } from '@shared/scenario'
import { infiniteBecause } from '@shared/scenario/heavy-tails'
import { distributionMoments, processRate } from '../../models/convert'

/**
 * The steady-state means that are infinite in a first-come-first-served queue, as fields of a Result. One worker needs
 * a finite variance of the service time. With k workers to spare, k + 1 long requests must coincide to block the
 * queue, so a tail index above 1 + 1/(k + 1) is enough (Scheller-Wolf and Vesilo 2006).
 */
export function infiniteMeans({ arrival, service, servers, capacity, feedback }: Scenario): Partial<Result> {
  if (!isHeavy(service) || capacity !== null) return {}
  const index = tailIndexOf(service)
  const busy = (processRate(arrival) * distributionMoments(service).mean) / (1 - feedback)
  if (index > 1 + 1 / Math.max(1, servers - Math.floor(busy))) return {}
  const reason = infiniteBecause(
    `service times with a tail index of ${Number(index.toPrecision(4))} have no finite variance, so an average of waits never settles; read the percentiles and tails instead.`,
  )
  return {
    meanWait: null,
    meanResponse: null,
    meanQueueLength: null,
    reasons: { meanWait: reason, meanResponse: reason, meanQueueLength: reason },
  }
}
