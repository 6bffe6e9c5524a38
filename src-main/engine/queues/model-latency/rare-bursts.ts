/**
 * A long wait in the control queue may come from one long request or from a burst, and a server of
 * several workers makes very different things of the two. So a burst that is too rare for the stream is sampled on
 * purpose, and its requests are weighted back to their exact share (importance sampling).
 */
import { add, entry } from '../../linalg/matrix'
import { sum, vectorOf, type Vector } from '../../linalg/vector'
import { phaseShares, type MarkovArrivals } from '../../models/map'

/** A phase is rare if it has under this share of the requests, and the stream would enter it under `minVisits` times. */
const maxShare = 0.01
const minVisits = 100
/** A burst that the stream would meet under this many times changes no figure. */
const negligibleVisits = 1e-3

/** The max number of requests after a burst that count as its aftermath. */
export const aftermath = 500

export interface RareBursts {
  isRare: boolean[]
  /** For each phase, the share of the bursts that are begun there on purpose. */
  entries: Vector
}

/** Of a model at rate 1, whose phases have the shares `alpha` of the arrivals. Null if `count` requests would miss none. */
export function rareBurstsOf(arrivals: MarkovArrivals, alpha: Vector, count: number): RareBursts | null {
  const shares = phaseShares(arrivals)
  const rates = add(arrivals.D0, arrivals.D1)
  const visits = (from: number, to: number): number => count * shares[from] * Math.abs(entry(rates, from, to))
  const isRare = Array.from(alpha, (share, phase) => share < maxShare && visits(phase, phase) < minVisits)
  const entries = vectorOf(alpha.length, (to) => {
    const begun = isRare[to] ? sum(isRare.map((rare, from) => (rare ? 0 : visits(from, to)))) : 0
    return begun > negligibleVisits ? begun ** 0.25 : 0
  })
  const total = sum(entries)
  return total > 0 ? { isRare, entries: entries.map((weight) => weight / total) } : null
}

/** The weights of a stream whose first `forced` requests are bursts that were begun on purpose, and their aftermaths. */
export interface BurstWeights {
  forced: number
  /** For a request in a rare phase, its weight against an ordinary request's 1. For the others, 0. */
  inBurst: Float64Array
}

export function burstWeights({ isRare }: RareBursts, alpha: Vector, phases: Uint16Array, forced: number): BurstWeights {
  const counts = new Int32Array(alpha.length)
  for (let k = 0; k < phases.length; k++) counts[phases[k]]++
  const byPhase = alpha.map((share, phase) => (isRare[phase] ? (share * (phases.length - forced)) / counts[phase] : 0))
  return { forced, inBurst: vectorOf(phases.length, (k) => byPhase[phases[k]]) }
}

/** Each request's weight. A burst's weight lasts until the control's wait is back where the burst found it. */
export function weighBursts({ forced, inBurst }: BurstWeights, controlWaits: Float64Array, into: Float64Array): void {
  for (let k = 0, weight = 0, before = 0, until = 0; k < inBurst.length; k++) {
    if (inBurst[k] > 0) {
      if (k >= until) before = controlWaits[k]
      weight = inBurst[k]
      until = k + aftermath
    } else if (controlWaits[k] <= before) until = 0
    into[k] = k < until ? weight : +(k >= forced)
  }
}
