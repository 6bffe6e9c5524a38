/** The highest everyday traffic from which the server still recovers. */
import { reliably, type Fate, type TippingPoint } from '@shared/studies/surge/incident'
import { amplificationOf } from './clients'
import type { Setup } from './setup'
import type { Trials } from './trials'

/** The search stops when its two ends are within this ratio. */
const precision = 1.03

/**
 * `atMultiple` gives the incident with the baseline traffic multiplied. The answer lies between the traffic whose
 * attempts the server keeps up with even if all fail, and the max throughput, and is found there by bisection.
 * Undefined if the search is too large; null if the everyday traffic has no bearing, or none is low enough.
 */
export function tippingPointOf(
  setup: Setup,
  asItIs: Fate,
  atMultiple: (multiple: number) => Setup,
  trials: Trials,
): TippingPoint | null | undefined {
  const { lastingRate, lastingThroughput, policy } = setup
  if (policy.everydayRate === 0) return null
  const slope = atMultiple(2).lastingRate - lastingRate
  const multipleFor = (rate: number): number => 1 + (rate - lastingRate) / slope
  if (!(slope > 1e-9 * lastingRate)) return null
  let low = multipleFor(lastingThroughput / amplificationOf(policy))
  let high = multipleFor(lastingThroughput)
  if (low <= 0) return null
  const tried: TippingPoint['tried'] = []
  function narrow(multiple: number, { runs, recoveryProbability }: Fate): void {
    tried.push({ rate: multiple * policy.everydayRate, runs, recoveryProbability })
    if (recoveryProbability >= reliably) low = multiple
    else high = multiple
  }
  if (low < 1 && high > 1) narrow(1, asItIs)
  while (high / low > precision) {
    const middle = Math.sqrt(low * high)
    const fate = trials.fateOf(atMultiple(middle))
    if (!fate) return undefined
    narrow(middle, fate)
  }
  return { rate: low * policy.everydayRate, tried: tried.sort((a, b) => a.rate - b.rate) }
}
