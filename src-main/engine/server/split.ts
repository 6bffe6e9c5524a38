/** Divides own times into work at the limit and time outside it. The log shows only their sum. */
import type { OwnTimeSplit } from '@shared/learned-server'
import { clamp } from '@shared/clamp'
import { largest, sum } from '../linalg/vector'
import { endpointMeans, type Baseline } from './baseline'

export interface OwnTimes {
  own: Float64Array
  /** The log of each own time, less its endpoint's typical value and its level. */
  excess: Float64Array
  /** A standard normal number for each request. */
  noise: Float64Array
  /** For each endpoint, the standard deviation of the excess. */
  spread: Float64Array
}

/** The time in [0, max] at which a rising function reaches `target`. */
function solveRising(rising: (time: number) => number, target: number, max: number): number {
  let [low, high] = [0, max]
  for (let step = 0; step < 20; step++) {
    const middle = (low + high) / 2
    if (rising(middle) < target) low = middle
    else high = middle
  }
  return low
}

/** Each endpoint's share at the limit, such that all requests together have `share`. */
function endpointShares({ served }: Baseline, own: Float64Array, share: number, split: OwnTimeSplit): Float64Array {
  if (split === 'independent') return new Float64Array(served.endpointCount).fill(share)
  const means = endpointMeans(served, (k) => own[k])
  const totals = new Float64Array(means.length)
  for (let k = 0; k < own.length; k++) totals[served.endpoints[k]] += own[k]
  const common = (time: number): Float64Array => means.map((mean) => Math.min(0.97, time / (mean + 1e-12)))
  const overall = (time: number): number => sum(common(time).map((part, e) => part * totals[e])) / sum(totals)
  const parts = common(solveRising(overall, split === 'common-work' ? share : 1 - share, largest(means)))
  return split === 'common-work' ? parts : parts.map((part) => 1 - part)
}

/** What is left of an own time after a constant time outside. A little is always left. */
export const workBeside = (own: number, outside: number): number => Math.max(own - outside, 0.05 * own)

/**
 * Each request's work. Where the parts are independent and log-normal with one spread, then to first order a request
 * whose own time has the excess z, on an endpoint with the share p and the spread s, has a share whose log-odds are
 *
 *     logit(p) + ((2 p - 1) z + s N(0, 1)) / (p^2 + (1 - p)^2).
 */
export function workOf(
  baseline: Baseline,
  { own, excess, noise, spread }: OwnTimes,
  share: number,
  split: OwnTimeSplit,
): Float64Array {
  if (share >= 1 || split === 'proportional') return own.map((time) => time * Math.min(1, share))
  const total = sum(own)
  if (split === 'constant-outside') return own.map((time) => workBeside(time, ((1 - share) * total) / own.length))
  const { endpoints } = baseline.served
  const shares = endpointShares(baseline, own, share, split).map((part) => clamp(part, 1e-6, 1 - 1e-6))
  const odds = shares.map((p) => (1 - p) / p)
  const slopes = shares.map((p) => (2 * p - 1) / (p * p + (1 - p) ** 2))
  const spreads = shares.map((p, endpoint) => Math.min(1, spread[endpoint]) / (p * p + (1 - p) ** 2))
  const work = new Float64Array(own.length)
  for (let k = 0; k < own.length; k++) {
    const e = endpoints[k]
    work[k] = own[k] / (1 + odds[e] * Math.exp(-slopes[e] * excess[k] - spreads[e] * noise[k]))
  }
  // The noise moves the mean share, which is put back by scaling the part that is too large.
  const drawn = sum(work) / total
  if (drawn > share) for (let k = 0; k < own.length; k++) work[k] *= share / drawn
  else for (let k = 0; k < own.length; k++) work[k] = own[k] - ((own[k] - work[k]) * (1 - share)) / (1 - drawn)
  return work
}
