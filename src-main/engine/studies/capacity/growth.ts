/** Scales a Markovian arrival process (MAP) to a multiple of its rate, by adding independent traffic or by thinning. */
import type { Plan } from '@shared/studies/capacity/schema'
import { add, diagonal, rowSums, scale } from '../../linalg/matrix'
import { arrivalRate, dispersionLimit, mapOf, type MarkovArrivals } from '../../models/map'

/** Each request is kept with probability `share`. */
const thinned = ({ D0, D1 }: MarkovArrivals, share: number): MarkovArrivals =>
  mapOf(add(D0, D1, 1 - share), scale(D1, share))

/**
 * Raises the mean rate to `factor` times by adding arrivals that leave the phase unchanged: `proportional` times each
 * phase's own rate, and a Poisson stream for the rest.
 */
function withExtraArrivals(map: MarkovArrivals, factor: number, proportional: number): MarkovArrivals {
  const steady = (factor - 1 - proportional) * arrivalRate(map)
  return mapOf(map.D0, add(map.D1, diagonal(rowSums(map.D1).map((rate) => proportional * rate + steady))))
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
 * The arrivals at `factor` times the rate. `exact` is false when they only approximate independent copies of the
 * traffic.
 */
export function withAddedTraffic(
  map: MarkovArrivals,
  factor: number,
  kind: Plan['addedTraffic'],
): { arrivals: MarkovArrivals; exact: boolean } {
  if (factor <= 1) return { arrivals: thinned(map, factor), exact: true }
  const exact = kind === 'poisson' || map.D0.rows === 1
  return { arrivals: withExtraArrivals(map, factor, exact ? 0 : proportionalShare(map, factor)), exact }
}
