/** What a user can check a learned server against: the log's own latency, a part that was held out, and a picture. */
import type { Alternative, Comparison, EvidencePoint, LatencySummary, LearnedServer } from '@shared/learned-server'
import { range } from '../linalg/vector'
import { Random } from '../simulation/random'
import { simulate } from '../simulation/simulate'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { fittedAlternative, poolAlternative, unlimitedAlternative } from './alternatives'
import { baselineOf, endpointMeans, type Baseline } from './baseline'
import { describeEndpoints, drawRequests } from './endpoints'
import { inquiryOf, scanOf, type Inquiry } from './inquiry'
import { subsetOf } from './log'
import { reconciled } from './reconcile'
import { recover, type Recovered } from './recover'
import { countQuantile, inFlightAtArrival } from './timeline'
import { loggedNodesFor, unadjusted, type Candidate } from './trials'
import type { Verdict } from './verdict'

/** May reorder the latencies. */
export function summaryOf(latencies: Float64Array): LatencySummary {
  const [p50, p95, p99] = [0.5, 0.95, 0.99].map((level) => sampleQuantile(latencies, level))
  return { meanResponse: mean(latencies), p50, p95, p99 }
}

function compare(logged: Float64Array, played: Float64Array): Comparison {
  const [measured, modelled] = [summaryOf(logged.slice()), summaryOf(played)]
  const isWithin = (key: keyof LatencySummary, share: number): boolean =>
    Math.abs(modelled[key] - measured[key]) <= share * measured[key]
  return { measured, modelled, agrees: isWithin('meanResponse', 0.15) && isWithin('p99', 0.25) }
}

export function replayCheck({ served }: Baseline, { server }: Alternative, requests: Recovered): Comparison {
  const { latencies } = simulate(server, {
    ...requests,
    arrivals: served.arrivals,
    nodes: loggedNodesFor(server, served),
  })
  return compare(served.durations, latencies)
}

const trainingShare = 0.7
const replicates = 4

/** The verdict's kind of server, with its numbers learned again from another log. */
function relearned(inquiry: Inquiry, { fit, alternatives: [best] }: Verdict): Alternative {
  if (!fit) return unlimitedAlternative(inquiry.layout)
  const scan = fit.split === 'constant-outside' && scanOf(inquiry)
  if (scan) return poolAlternative(inquiry, scan.best)
  const refit = inquiry.fitter.fit({ server: fit.server, split: fit.split }, fit, { replicates: 3, rounds: 4 })
  const { utilization } = reconciled(inquiry, refit, 2)
  return { ...fittedAlternative(inquiry, refit, {}, utilization), slowPeriods: best.slowPeriods }
}

export function holdoutCheck(inquiry: Inquiry, verdict: Verdict): LearnedServer['holdout'] {
  const {
    baseline: { served },
    seed,
  } = inquiry
  const { length } = served.arrivals
  const cut = Math.round(trainingShare * length)
  const first = baselineOf(subsetOf(served, range(0, cut)))
  const best = relearned(inquiryOf(first, inquiry), verdict)
  const endpoints = describeEndpoints(first.served, recover(first, best))
  const rest = subsetOf(served, range(cut, length))
  const played = new Float64Array(replicates * (length - cut))
  for (let replicate = 0; replicate < replicates; replicate++) {
    const drawn = drawRequests({ endpoints, best }, length - cut, new Random(seed, 70 + replicate), rest.endpoints)
    const requests = { ...drawn, arrivals: rest.arrivals, nodes: loggedNodesFor(best.server, rest) }
    played.set(simulate(best.server, requests).latencies, replicate * (length - cut))
  }
  return { ...compare(rest.durations, played), requests: length - cut }
}

const minPoint = 20
const maxPoints = 24

/** Latency against the number found in flight, in the log and in simulations of the verdict's server. */
export function evidenceOf({ baseline, layout, fitter }: Inquiry, { fit }: Verdict): EvidencePoint[] {
  const { served, found, quietUpTo } = baseline
  const everyone = endpointMeans(served, (k) => served.durations[k])
  const prior = { weight: 5, meanOf: (endpoint: number) => everyone[endpoint] }
  const quiet = endpointMeans(
    served,
    (k) => served.durations[k],
    (k) => found[k] <= quietUpTo,
    prior,
  )
  const weights = Float64Array.from(served.endpoints, (endpoint) => quiet[endpoint])
  const top = countQuantile(found, 1)
  const tally = (
    runs: Float64Array[],
  ): ((from: number, to: number) => { count: number; inFlight: number; latency: number }) => {
    const sums = range(0, top + 1).map(() => ({ count: 0, latency: 0, weight: 0 }))
    for (const durations of runs)
      inFlightAtArrival({ ...served, durations }).forEach((n, k) => {
        if (n > top) return
        sums[n].count++
        sums[n].latency += durations[k]
        sums[n].weight += weights[k]
      })
    const meanWeight = mean(weights)
    return (from, to) => {
      const total = (valueOf: (sum: (typeof sums)[number], n: number) => number): number =>
        sums.slice(from, to + 1).reduce((all, sum, k) => all + valueOf(sum, from + k), 0)
      const count = total((sum) => sum.count)
      const latency = (meanWeight * total((sum) => sum.latency)) / (total((sum) => sum.weight) || 1)
      return { count, inFlight: total((sum, n) => n * sum.count) / count, latency }
    }
  }
  const candidate: Candidate = fit ?? { server: layout, split: 'proportional', share: 1, adjustment: unadjusted }
  const measured = tally([served.durations])
  const modelled = tally(range(0, replicates).map((replicate) => fitter.trials.play(candidate, replicate).slice()))
  const width = Math.ceil((countQuantile(found, 0.98) + 1) / maxPoints)
  const points: EvidencePoint[] = []
  for (let from = 0; from <= top; from = points[points.length - 1].to + 1) {
    let to = Math.min(top, from + Math.max(width, Math.floor(from / maxPoints) * 4) - 1)
    while (to < top && measured(from, to).count < minPoint) to++
    if (measured(to + 1, top).count < minPoint) to = top
    const [logged, played] = [measured(from, to), modelled(from, to)]
    const { count: requests, inFlight } = logged
    points.push({
      from,
      to,
      inFlight,
      requests,
      measured: logged.latency,
      modelled: played.count >= minPoint ? played.latency : null,
    })
  }
  return points
}
