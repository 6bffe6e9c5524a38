/** The ways in which a chain can take in the streams of a timeline. */
import { isRenewal } from '@shared/distributions'
import type { Modulation } from '@shared/scenario/surges'
import { withExits } from '../../linalg/markov'
import { add, diagonalOf, rowSums } from '../../linalg/matrix'
import { ExponentialLadder } from '../../linalg/transient'
import { dot, type Vector } from '../../linalg/vector'
import { toMap } from '../../models/convert'
import { dispersionLimit, interarrivalDistribution, prunedMap, type MarkovArrivals } from '../../models/map'
import { phScv } from '../../models/ph'
import { momentPhases, onePhase, phasesOfMap, initialDistribution, type Phases } from './phases'
import type { Stream } from './timeline'

export interface Input {
  /** The law of the phase that the chain carries for this stream, when the stream is switched on. */
  start: Vector
  /** The stream after running for `age` seconds at speed 1. */
  at(age: number): Phases
  /** Whether `at` depends on the age. Only a stream of one phase may. */
  drifts: boolean
}

const constant = (phases: Phases, start: Vector = Float64Array.of(1)): Input => ({
  start,
  at: () => phases,
  drifts: false,
})

/**
 * The paper's equations 5 to 7 for Poisson phases, where a silent phase counts with its leaving rate. They do not
 * cover arrivals that change the phase, so such a stream gets the SCV of its gaps, which is what they approximate.
 */
export function averagedScv(map: MarkovArrivals): (shares: Vector) => number {
  if (phasesOfMap(map).arriving.length > 0) {
    const scv = phScv(interarrivalDistribution(prunedMap(map)))
    return () => scv
  }
  const [rates, diagonal] = [rowSums(map.D1), diagonalOf(map.D0)]
  const gaps = rates.map((rate, i) => 1 / (rate > 0 ? rate : -diagonal[i]))
  return (shares) => Math.max(0, 2 * dot(shares, rates) * dot(shares, gaps) - 1)
}

export function inputOf(stream: Stream, way: 'exact' | Modulation): Input {
  if (way !== 'exact' && isRenewal(stream.process)) return constant(momentPhases(stream.process))
  const map = toMap(stream.process)
  const start = initialDistribution(stream, map)
  if (way === 'exact' || way === 'per-phase' || start.length === 1) return constant(phasesOfMap(map), start)

  const dispersion = way === 'idc' ? longRunDispersion(map) : 0
  const scv = way === 'idc' ? () => dispersion : averagedScv(map)
  const rates = rowSums(map.D1)
  const averaged = (shares: Vector): Phases => onePhase(dot(shares, rates), dot(shares, rates) * scv(shares))
  const none = new Float64Array(start.length)
  const generator = withExits(add(map.D0, map.D1), none)
  if (stream.start === 'random' || generator.data.every((rate) => rate === 0)) return constant(averaged(start))
  const ladder = new ExponentialLadder(generator, none)
  return { start: Float64Array.of(1), at: (age) => averaged(ladder.advance(start, age)), drifts: true }
}

export function longRunDispersion(map: MarkovArrivals): number {
  const pruned = prunedMap(map)
  return pruned.D0.rows === 1 ? 1 : dispersionLimit(pruned)
}
