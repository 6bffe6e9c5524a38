/** Markovian arrival processes (MAPs): D0 holds the rates of phase changes without an arrival, D1 those with one. */
import { Refusal } from '@shared/refusal'
import { occupancy, occupancyUntil, reachable, stationary, withExits } from '../linalg/markov'
import {
  add,
  asColumn,
  asRow,
  leftMultiply,
  multiply,
  rightMultiply,
  rowSums,
  scale,
  submatrix,
  transpose,
  type Matrix,
} from '../linalg/matrix'
import { dot, indicesOfPositive, largest, normalized, pick, range, type Vector } from '../linalg/vector'
import { phMoments, type Ph } from './ph'

export interface MarkovArrivals {
  readonly D0: Matrix
  readonly D1: Matrix
  /**
   * Marks: the service time of a request that arrives into each phase, as a multiple of the service distribution's.
   * Over the requests it averages 1. Only a calibrated model's `marked` process has them.
   */
  readonly serviceScale?: Vector
  /** With marks: the shape that takes the place of the service distribution's, whose mean stays. One worker only. */
  readonly serviceShape?: Ph
}

/** Builds a process whose rows sum to zero; the diagonal of `silent` is ignored. */
export const mapOf = (silent: Matrix, D1: Matrix): MarkovArrivals => ({ D0: withExits(silent, rowSums(D1)), D1 })

export const renewal = (ph: Ph): MarkovArrivals => ({ D0: ph.S, D1: multiply(asColumn(ph.exits), asRow(ph.alpha)) })

/** The stationary distribution of the phase. */
export const phaseShares = ({ D0, D1 }: MarkovArrivals): Vector => stationary(add(D0, D1))

/** Mean requests a second: pi D1 1, for the stationary distribution pi. Riska et al. print its inverse. */
export const arrivalRate = (map: MarkovArrivals): number => dot(phaseShares(map), rowSums(map.D1))

/** The distribution of one interarrival time. Its `alpha` is the distribution of the phase just after an arrival. */
export const interarrivalDistribution = (map: MarkovArrivals): Ph => ({
  alpha: normalized(leftMultiply(phaseShares(map), map.D1)),
  S: map.D0,
  exits: rowSums(map.D1),
})

/** The same traffic running `factor` times as fast. */
export const spedUp = ({ D0, D1, ...marks }: MarkovArrivals, factor: number): MarkovArrivals => ({
  ...marks,
  D0: scale(D0, factor),
  D1: scale(D1, factor),
})

export const withRate = (map: MarkovArrivals, rate: number): MarkovArrivals => spedUp(map, rate / arrivalRate(map))

/** The same long-run process without its transient phases. */
export function prunedMap(map: MarkovArrivals): MarkovArrivals {
  const generator = add(map.D0, map.D1)
  const kept = indicesOfPositive(stationary(generator))
  if (reachable(transpose(generator), kept).length < generator.rows) {
    throw new Refusal(
      'The arrival process falls into separate groups of phases, so it has no single long-run behaviour; connect the groups with positive rates or remove all but one.',
    )
  }
  const pruned = mapOf(submatrix(map.D0, kept), submatrix(map.D1, kept))
  return map.serviceScale ? { ...map, ...pruned, serviceScale: pick(map.serviceScale, kept) } : pruned
}

/** The autocorrelation of the interarrival times at lags 1 to `lags`. */
export function gapAutocorrelation(map: MarkovArrivals, lags: number): number[] {
  const interarrival = interarrivalDistribution(map)
  const [mean, second] = phMoments(interarrival, 2)
  const inverse = occupancy(interarrival.S, interarrival.exits)
  const next = multiply(inverse, map.D1)
  const meanFrom = rowSums(inverse)
  let weighted = leftMultiply(interarrival.alpha, inverse)
  return range(0, lags).map(
    () => (dot((weighted = leftMultiply(weighted, next)), meanFrom) - mean ** 2) / (second - mean ** 2),
  )
}

/** The long-run index of dispersion: the variance of the count in a long interval over its mean. */
export function dispersionLimit(map: MarkovArrivals): number {
  const generator = add(map.D0, map.D1)
  const pi = phaseShares(map)
  const rates = rowSums(map.D1)
  const rate = dot(pi, rates)
  // The deviation of each phase solves Q d = rate - rates; pinning d = 0 in the likeliest phase makes that regular.
  const { others: rest, times: inverse } = occupancyUntil(generator, pi.indexOf(largest(pi)))
  const deviation = rightMultiply(
    inverse,
    rest.map((i) => rates[i] - rate),
  )
  const after = leftMultiply(pi, map.D1)
  return (
    1 +
    (2 *
      dot(
        rest.map((i) => after[i] - rate * pi[i]),
        deviation,
      )) /
      rate
  )
}
