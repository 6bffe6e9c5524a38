/** Scales a Markovian arrival process (MAP) to a multiple of its rate, by adding independent traffic or by thinning. */
import type { Plan } from '@shared/studies/capacity/schema'
import { occupancy } from '../../linalg/markov'
import { add, diagonal, rightMultiply, rowSums, scale } from '../../linalg/matrix'
import { filled, type Vector } from '../../linalg/vector'
import { arrivalRate, dispersionLimit, mapOf, type MarkovArrivals } from '../../models/map'

/** Each request is kept with probability `share`. */
const thinned = ({ D0, D1 }: MarkovArrivals, share: number): MarkovArrivals =>
  mapOf(add(D0, D1, 1 - share), scale(D1, share))

/** A change of rate that lasts much longer than this many seconds is a cycle, and a much shorter one is a burst. */
const burstLength = 600
/** A cycle that moves the rate by less than this share is ignored. */
const minCycle = 0.05

/**
 * Each phase's rate with its bursts averaged out. With Q = D0 + D1, R = (I - burstLength Q)^-1 scales a fluctuation
 * that lasts T seconds by T / (T + burstLength). The smooth step 3 R^2 - 2 R^3 turns that into nearly 0 or nearly 1.
 */
function cycleRates(map: MarkovArrivals): Vector {
  const rate = arrivalRate(map)
  const { rows } = map.D0
  const R = scale(occupancy(add(map.D0, map.D1), filled(rows, 1 / burstLength)), 1 / burstLength)
  const twice = rightMultiply(R, rightMultiply(R, rowSums(map.D1)))
  const thrice = rightMultiply(R, twice)
  const slow = twice.map((value, phase) => 3 * value - 2 * thrice[phase])
  if (slow.every((value) => Math.abs(value / rate - 1) < minCycle)) return filled(rows, rate)
  // The step can overshoot a little. The plain average never does, and has the same mean.
  return slow.every((value) => value >= 0) ? slow : rightMultiply(R, rowSums(map.D1))
}

/**
 * Raises the mean rate to `factor` times by adding arrivals that leave the phase unchanged: `proportional` times each
 * phase's own rate, and the rest in proportion to `steady`, whose mean is the map's rate.
 */
function withExtraArrivals(
  map: MarkovArrivals,
  factor: number,
  proportional: number,
  steady = filled(map.D0.rows, arrivalRate(map)),
): MarkovArrivals {
  const extra = rowSums(map.D1).map((rate, phase) => proportional * rate + (factor - 1 - proportional) * steady[phase])
  return mapOf(map.D0, add(map.D1, diagonal(extra)))
}

/**
 * Independent copies of a stream have the same index of dispersion as one, but their phases multiply. So the phases are
 * kept and their rates spread until the long-run index is that of the copies. For an MMPP the spread grows by
 * sqrt(factor), and the variance of the counts is then right at every time scale. Peaks stay as skewed as in one copy.
 */
function proportionalShare(map: MarkovArrivals, factor: number): number {
  const wanted = dispersionLimit(map)
  if (wanted <= 1 + 1e-9) return 0
  // The index is a quadratic in the share.
  const maxShare = factor - 1
  const [none, half, all] = [0, maxShare / 2, maxShare].map(
    (proportional) => dispersionLimit(withExtraArrivals(map, factor, proportional)) - wanted,
  )
  if (!(none < 0 && all > 0)) return none < 0 ? maxShare : 0
  const square = 2 * (all - 2 * half + none)
  const slope = all - none - square
  return maxShare * Math.min(1, (-2 * none) / (slope + Math.sqrt(slope ** 2 - 4 * square * none)))
}

/**
 * The arrivals at `factor` times the rate. Added traffic follows the map's slow changes of rate. `exact` is false when they only approximate independent copies of the
 * traffic.
 */
export function withAddedTraffic(
  map: MarkovArrivals,
  factor: number,
  kind: Plan['addedTraffic'],
): { arrivals: MarkovArrivals; exact: boolean } {
  if (factor <= 1) return { arrivals: thinned(map, factor), exact: true }
  const exact = kind === 'poisson' || map.D0.rows === 1
  return {
    arrivals: withExtraArrivals(map, factor, exact ? 0 : proportionalShare(map, factor), cycleRates(map)),
    exact,
  }
}
