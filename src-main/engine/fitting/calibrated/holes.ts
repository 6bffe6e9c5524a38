/**
 * Holes that dwarf the traffic, as between two runs a year apart. At any utilisation of the mean rate each run would
 * arrive all at once, so replay would say nothing of its shape. The model is tuned without them, and then given a silent phase.
 */
import { dominantHoleRatio } from '@shared/windows'
import type { Workload } from '@shared/workload'
import { asColumn, asRow, placeInto, zeros } from '../../linalg/matrix'
import { filled, largest, sum, times } from '../../linalg/vector'
import { mapOf, phaseShares, type MarkovArrivals } from '../../models/map'
import { mean, scv } from '../../statistics/moments'

/** More silences than this are the traffic's own rhythm. */
const maxHoles = 5

export interface Holes {
  /** The workload with a mean interarrival time in the place of each hole. */
  closed: Workload
  /** The mean length of a hole, in those interarrival times. */
  length: number
  /** The requests for each hole. */
  spacing: number
}

/** Null if no silence is `dominantHoleRatio` times as long as all the traffic. */
export function dominantHoles(workload: Workload): Holes | null {
  let { gaps } = workload
  let silent = 0
  for (let count = 1; count <= maxHoles; count++) {
    const hole = largest(gaps)
    // Spares a long trace the copies: one of the holes would be this share of it.
    if (count === 1 && hole < sum(gaps) / (maxHoles + 1)) return null
    silent += hole
    gaps = gaps.with(gaps.indexOf(hole), 0)
    const typical = sum(gaps) / (gaps.length - count)
    if (!(typical > 0 && hole > dominantHoleRatio * sum(gaps))) continue
    gaps = workload.gaps.map((gap) => (gap >= hole ? typical : gap))
    return {
      closed: { ...workload, gaps, info: { ...workload.info, rate: 1 / mean(gaps), gapScv: scv(gaps) } },
      length: silent / count / typical - 1,
      spacing: gaps.length / count,
    }
  }
  return null
}

/** Adds the silent phase to a process of rate 1. It can begin in any phase, and ends in their stationary distribution. */
export function withHoles(map: MarkovArrivals, { length, spacing }: Holes): MarkovArrivals {
  const n = map.D0.rows
  const D0 = zeros(n + 1)
  const D1 = zeros(n + 1)
  placeInto(D0, map.D0, 0, 0)
  placeInto(D1, map.D1, 0, 0)
  placeInto(D0, asColumn(filled(n, 1 / spacing)), 0, n)
  placeInto(D0, asRow(times(phaseShares(map), 1 / length)), n, 0)
  return mapOf(D0, D1)
}
