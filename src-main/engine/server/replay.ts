/** Plays the log's own requests at today's traffic: a check, and the judge of choices that the fit leaves open. */
import type { Alternative, LatencyCheck, KnownServer, LatencySummary } from '@shared/learned-server'
import { range } from '../linalg/vector'
import { simulate } from '../simulation/simulate'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { fittedAlternative } from './alternatives'
import { slowLevel, type Baseline } from './baseline'
import type { FitContext } from './fit-context'
import type { Fit } from './fit-share'
import { recover, type Recovered } from './recover'
import { loggedNodesFor } from './surrogates'

/** May reorder the latencies. */
export function summaryOf(latencies: Float64Array): LatencySummary {
  const [p50, p95, p99] = [0.5, 0.95, 0.99].map((level) => sampleQuantile(latencies, level))
  return { meanResponse: mean(latencies), p50, p95, p99 }
}

export function compare(logged: Float64Array, played: Float64Array): LatencyCheck {
  const [measured, modelled] = [summaryOf(logged.slice()), summaryOf(played)]
  const isWithin = (key: keyof LatencySummary, share: number): boolean =>
    Math.abs(modelled[key] - measured[key]) <= share * measured[key]
  return { measured, modelled, agrees: isWithin('meanResponse', 0.15) && isWithin('p99', 0.25) }
}

export function replayCheck({ served }: Baseline, { server }: Alternative, requests: Recovered): LatencyCheck {
  const { latencies } = simulate(server, {
    ...requests,
    arrivals: served.arrivals,
    nodes: loggedNodesFor(server, served),
  })
  return compare(served.durations, latencies)
}

const hasSlowPeriods = ({ segments }: Baseline): boolean => segments.some(({ level }) => level > slowLevel)
const errorOf = ({ measured, modelled }: LatencyCheck): number =>
  Math.abs(modelled.meanResponse / measured.meanResponse - 1)
const replayOf = (baseline: Baseline, alternative: Alternative): LatencyCheck =>
  replayCheck(baseline, alternative, recover(baseline, alternative))

/** An error in the replayed mean that is put down to chance. */
const tolerance = 0.04

/** The default crowding of a stage, unless another gives back the measured mean clearly better. */
export function crowdingFor(context: FitContext, fit: Fit, known: KnownServer, utilization: number): number {
  const { baseline, closed } = context
  const usual = fittedAlternative(context, fit, known, utilization)
  if (closed || fit.server.limit.kind === 'cores' || hasSlowPeriods(baseline)) return usual.crowding
  let best = { crowding: usual.crowding, error: errorOf(replayOf(baseline, usual)) - tolerance }
  for (const crowding of [0, 0.15, 0.6, 1]) {
    if (best.error <= 0) break
    const error = errorOf(replayOf(baseline, fittedAlternative(context, fit, known, utilization, crowding)))
    if (error < best.error) best = { crowding, error }
  }
  return best.crowding
}

/** The slow periods are taken to have slowed the work too if that gives back the measured latency, and does so better. */
export function withSlowPeriods(baseline: Baseline, best: Alternative): Alternative {
  if (best.slowPeriods === 'everywhere' || !hasSlowPeriods(baseline)) return best
  const everywhere: Alternative = { ...best, slowPeriods: 'everywhere' }
  const slowed = replayOf(baseline, everywhere)
  return slowed.agrees && errorOf(slowed) < errorOf(replayOf(baseline, best)) ? everywhere : best
}

const draws = 8
/** Predictions matter most where the limit is about this busy. */
const busyUtilization = 0.75

/**
 * The log does not say which long requests were long at the limit, so that is drawn, and one draw can move a predicted
 * p99 by a tenth. This picks the draw whose mean and p99 under heavy traffic are nearest to those of all the draws.
 */
export function withTypicalDraw(baseline: Baseline, best: Alternative): Alternative {
  const { server, split, share, utilization } = best
  if (split === 'proportional' || share >= 1 || !utilization) return best
  const arrivals = baseline.served.arrivals.map((time) => time * Math.min(1, utilization / busyUtilization))
  const nodes = loggedNodesFor(server, baseline.served)
  const outcomes = range(0, draws).map((draw) => {
    const { latencies } = simulate(server, { ...recover(baseline, { ...best, draw }), arrivals, nodes })
    return [Math.log(mean(latencies)), Math.log(sampleQuantile(latencies, 0.99))]
  })
  const centre = [0, 1].map((j) => mean(outcomes.map((outcome) => outcome[j])))
  const distances = outcomes.map((outcome) => Math.hypot(outcome[0] - centre[0], outcome[1] - centre[1]))
  return { ...best, draw: Math.max(0, distances.indexOf(Math.min(...distances))) }
}
