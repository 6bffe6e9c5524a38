/**
 * How an arrival stream enters the chain: with all its phases, or averaged into one phase with a rate and a variance.
 */
import { isRenewal } from '@shared/distributions'
import type { Modulation } from '@shared/scenario/surges'
import { withExits } from '../../linalg/markov'
import { add, diagonalOf, rowSums } from '../../linalg/matrix'
import { MatrixExponential } from '../../linalg/transient'
import { dot, type Vector } from '../../linalg/vector'
import { toMap } from '../../models/convert'
import { dispersionLimit, interarrivalDistribution, prunedMap, type MarkovArrivals } from '../../models/map'
import { phScv } from '../../models/ph'
import { momentPhases, onePhase, phasesOfMap, initialDistribution, type Phases } from './phases'
import type { Stream } from './timeline'

export interface ArrivalModel {
  /** The distribution of the stream's phase in the chain, when the stream is switched on. */
  start: Vector
  /** The stream after running for `age` seconds at speed 1. */
  at(age: number): Phases
  /** Whether `at` depends on the age. Only a stream of one phase may. */
  timeVarying: boolean
}

const constant = (phases: Phases, start: Vector = Float64Array.of(1)): ArrivalModel => ({
  start,
  at: () => phases,
  timeVarying: false,
})

/**
 * The SCV of the interarrival times, averaged over phase probabilities by equations 5 to 7 of the diffusion paper (see
 * docs/methods-queues.md). A phase without arrivals counts with its rate of leaving. The equations do not cover
 * arrivals that change the phase, so such a stream gets its exact SCV, which is what they approximate.
 */
export function averagedScv(map: MarkovArrivals): (shares: Vector) => number {
  if (phasesOfMap(map).arriving.length > 0) {
    const scv = phScv(interarrivalDistribution(prunedMap(map)))
    return () => scv
  }
  const rates = rowSums(map.D1)
  const diagonal = diagonalOf(map.D0)
  const interarrivalMeans = rates.map((rate, i) => 1 / (rate > 0 ? rate : -diagonal[i]))
  return (shares) => Math.max(0, 2 * dot(shares, rates) * dot(shares, interarrivalMeans) - 1)
}

export function arrivalModelOf(stream: Stream, modulation: 'exact' | Modulation): ArrivalModel {
  if (modulation !== 'exact' && isRenewal(stream.process)) return constant(momentPhases(stream.process))
  const map = toMap(stream.process)
  const start = initialDistribution(stream, map)
  if (modulation === 'exact' || modulation === 'per-phase' || start.length === 1)
    return constant(phasesOfMap(map), start)

  const dispersion = modulation === 'idc' ? longRunDispersion(map) : 0
  const scv = modulation === 'idc' ? () => dispersion : averagedScv(map)
  const rates = rowSums(map.D1)
  const averaged = (shares: Vector): Phases => onePhase(dot(shares, rates), dot(shares, rates) * scv(shares))
  const none = new Float64Array(start.length)
  const generator = withExits(add(map.D0, map.D1), none)
  if (stream.start === 'random' || generator.data.every((rate) => rate === 0)) return constant(averaged(start))
  const matrixExponential = new MatrixExponential(generator, none)
  return { start: Float64Array.of(1), at: (age) => averaged(matrixExponential.advance(start, age)), timeVarying: true }
}

/** The limit of the index of dispersion for counts (IDC). */
export function longRunDispersion(map: MarkovArrivals): number {
  const pruned = prunedMap(map)
  return pruned.D0.rows === 1 ? 1 : dispersionLimit(pruned)
}
