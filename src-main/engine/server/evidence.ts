/** The picture of a limit: latency against the number found in flight, in the log and in simulations of the server. */
import type { EvidencePoint } from '@shared/learned-server'
import { range, sum } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { endpointMeans, type Baseline } from './baseline'
import type { FitContext } from './fit-context'
import { unadjusted, type Candidate } from './surrogates'
import { countQuantile, inFlightAtArrival } from './timeline'

/** The fewest requests in a point. */
const minRequests = 20
const maxPoints = 24
const replicates = 4

/** Each request's endpoint's mean latency among quiet requests, over the mean of those. */
function mixWeights({ served, found, quietUpTo }: Baseline): Float64Array {
  const durationOf = (k: number): number => served.durations[k]
  const everyone = endpointMeans(served, durationOf)
  const quiet = endpointMeans(served, durationOf, (k) => found[k] <= quietUpTo, {
    weight: 5,
    meanOf: (e) => everyone[e],
  })
  const weights = Float64Array.from(served.endpoints, (endpoint) => quiet[endpoint])
  const average = mean(weights)
  return weights.map((weight) => weight / average)
}

type Tally = (from: number, to: number) => { requests: number; inFlight: number; latency: number }

/** Sums up the requests of some runs of latencies that found from `from` to `to` in flight. */
function tallyOf({ served, found }: Baseline, weights: Float64Array, runs: Float64Array[]): Tally {
  const length = countQuantile(found, 1) + 1
  const [counts, inFlights, latencies, mixes] = range(0, 4).map(() => new Float64Array(length))
  for (const durations of runs)
    inFlightAtArrival({ ...served, durations }).forEach((n, k) => {
      if (n >= length) return
      counts[n]++
      inFlights[n] += n
      latencies[n] += durations[k]
      mixes[n] += weights[k]
    })
  return (from, to) => {
    const total = (sums: Float64Array): number => sum(sums.subarray(from, to + 1))
    const requests = total(counts)
    return { requests, inFlight: total(inFlights) / requests, latency: total(latencies) / (total(mixes) || 1) }
  }
}

/** Without a candidate, the simulations are of a server without a limit. */
export function evidenceOf({ baseline, layout, fitter }: FitContext, candidate: Candidate | null): EvidencePoint[] {
  const { served, found } = baseline
  const weights = mixWeights(baseline)
  const played = candidate ?? { server: layout, split: 'proportional', share: 1, adjustment: unadjusted }
  const measured = tallyOf(baseline, weights, [served.durations])
  const modelled = tallyOf(
    baseline,
    weights,
    range(0, replicates).map((run) => fitter.surrogates.play(played, run).slice()),
  )
  const top = countQuantile(found, 1)
  const width = Math.ceil((countQuantile(found, 0.98) + 1) / maxPoints)
  const points: EvidencePoint[] = []
  for (let from = 0; from <= top; from = points[points.length - 1].to + 1) {
    let to = Math.min(top, from + width - 1)
    while (to < top && measured(from, to).requests < minRequests) to++
    if (measured(to + 1, top).requests < minRequests || points.length === 2 * maxPoints) to = top
    const { requests, inFlight, latency } = measured(from, to)
    const model = modelled(from, to)
    points.push({
      from,
      to,
      inFlight,
      requests,
      measured: latency,
      modelled: model.requests >= minRequests ? model.latency : null,
    })
  }
  return points
}
