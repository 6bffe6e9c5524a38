/**
 * Exponential service is usually assumed, and not known. Many models follow replay about equally well with it, and this
 * tells which of them also does with more variable service times.
 */
import { practicalCount, tolerance, tuningLoads } from '@shared/accuracy'
import type { Workload } from '@shared/workload'
import { largest } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { matchTwoMoments } from '../../models/moment-match'
import { meanResponseAtLoad } from '../../queues/model-curves'
import { replayMeans, tuningInput } from '../../simulation/replay'

/** That of the sizes in a typical web log. */
const otherScv = 16
const loads = tuningLoads.filter((_, i) => i < 3 || i % 4 === 1)

/** Returns the function that gives a model's worst error in the mean under such service, as a share of the tolerance. */
export function carryOverError(workload: Workload, seed: number): (model: MarkovArrivals) => number {
  const { info } = workload
  const law = { kind: 'moments', mean: info.service.mean, scv: otherScv } as const
  const other = { ...workload, info: { ...info, service: { ...info.service, law, scv: otherScv, stated: true } } }
  const service = matchTwoMoments(1, otherScv, 2)
  let replayed: number[] | undefined
  return (model) => {
    replayed ??= replayMeans(tuningInput(other, seed), loads)
    const practical = replayed.slice(0, practicalCount(replayed))
    const errors = practical.map((mean, i) => Math.abs(Math.log(meanResponseAtLoad(model, service, loads[i]) / mean)))
    return largest(errors) / Math.log(1 + tolerance.mean)
  }
}
