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

/** A stream whose first `forced` requests are bursts that were begun on purpose, and their aftermaths. */
export interface ForcedBursts {
  forced: number
  /** The phase that each request arrives into. */
  phases: Uint16Array
  /** For a rare phase, its exact share of the requests. For the others, 0. */
  rareShares: Vector
}

/**
 * The weight of each of the stream's first requests, where an ordinary one has 1. A burst's weight lasts until the
 * control's wait is back where the burst found it.
 */
export function weighBursts(bursts: ForcedBursts, controlWaits: Float64Array, into: Float64Array): void {
  const { forced, phases, rareShares } = bursts
  const counts = countsOf(phases.subarray(0, into.length), rareShares.length)
  const byPhase = rareShares.map((share, phase) => (share * (into.length - forced)) / (counts[phase] || 1))
  for (let k = 0, weight = 0, before = 0, until = 0; k < into.length; k++) {
    if (byPhase[phases[k]] > 0) {
      if (k >= until) before = controlWaits[k]
      weight = byPhase[phases[k]]
      until = k + aftermath
    } else if (k < until && controlWaits[k] <= before) until = 0
    into[k] = k < until ? weight : +(k >= forced)
  }
}

function countsOf(phases: Uint16Array, order: number): Int32Array {
  const counts = new Int32Array(order)
  for (let k = 0; k < phases.length; k++) counts[phases[k]]++
  return counts
}
