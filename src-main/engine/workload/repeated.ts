/** Repeats a log whose service times come from a stated distribution, so that a result does not depend on one draw. */
import { formatCount } from '@shared/units'
import { statedDistribution, type Workload } from '@shared/workload'
import { matchedDraws } from '../simulation/matched-draws'
import { Random } from '../simulation/random'
import { tiled } from '../simulation/requests'

/**
 * The workload played again and again without a pause, with fresh service times, until it has `minRequests` requests.
 * Any other workload is returned as it is.
 */
export function repeatedWorkload(workload: Workload, minRequests: number, seed: number, stream = 16): Workload {
  const { gaps, classes, info } = workload
  const distribution = statedDistribution(info)
  const plays = Math.ceil(minRequests / gaps.length)
  if (!distribution || plays === 1) return workload
  const note = `The log's arrivals were played ${formatCount(plays)} times over, with new service times each time.`
  return {
    gaps: tiled(gaps, plays),
    service: matchedDraws(distribution, gaps.length, plays, new Random(seed, stream)),
    classes: classes && new Uint8Array(gaps.length * plays).map((_, k) => classes[k % gaps.length]),
    info: { ...info, notes: [...info.notes, note] },
  }
}
