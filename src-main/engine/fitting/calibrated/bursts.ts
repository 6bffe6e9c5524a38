/** Finds the trace's fastest bursts, which are the starting values for the model's bursts. */
import { geometricGrid } from '../../linalg/vector'
import { mean } from '../../statistics/moments'

export interface Burst {
  requests: number
  /** In units of the trace's mean rate. */
  rate: number
}

/** The smallest sum of `requests` consecutive interarrival times. */
function shortestSpan(gaps: Float64Array, requests: number): number {
  let span = 0
  let shortest = Infinity
  for (let k = 0; k < gaps.length; k++) {
    span += gaps[k] - (k >= requests ? gaps[k - requests] : 0)
    if (k >= requests - 1 && span < shortest) shortest = span
  }
  return shortest
}

/** The fastest run of each length, for lengths about a factor of two apart, up to a third of the trace. */
export function worstBursts(gaps: Float64Array): Burst[] {
  const meanGap = mean(gaps)
  const longest = Math.max(4, gaps.length / 3)
  return geometricGrid(4, longest, Math.ceil(Math.log2(longest)))
    .map(Math.round)
    .map((requests) => ({
      requests,
      rate: 1 / Math.max(1e-4, shortestSpan(gaps, requests) / (requests * meanGap)),
    }))
}
