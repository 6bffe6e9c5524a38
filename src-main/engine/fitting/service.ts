/**
 * Fits a phase-type distribution to the service times: the smallest that keeps their mean and variance and matches
 * their p99 latency in M/G/1. A stated distribution is not fitted but used as it is.
 */
import { isHeavy, type Distribution } from '@shared/distributions'
import type { ServiceFit } from '@shared/studies/fit/schema'
import { formatNumber, formatPercent } from '@shared/units'
import type { Workload, WorkloadInfo } from '@shared/workload'
import { dot, range, times, type Vector } from '../linalg/vector'
import { fromPh, toPh } from '../models/convert'
import { renewal } from '../models/map'
import { matchThreeMoments, matchTwoMoments } from '../models/moment-match'
import { exponential, phScv, phWithMean, type Ph } from '../models/ph'
import { responseAtLoad } from '../queues/model-curves'
import { matchedValues } from '../simulation/matched-draws'
import { Random } from '../simulation/random'
import { mean, rawMoment, scv } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { aggregate } from './aggregation'
import { candidateShapes } from './erlang-branches'
import { fitMixtures, mixturePh, type ErlangMixture } from './hyper-erlang'
import { poissonP99 } from './poisson-latency'
import { withLongValuesApart } from './service-tail'

/** The maximum order of a fitted mixture. */
const maxFittedPhases = 4
/** The maximum order of a match of three moments. */
const maxMatchedPhases = 8
/** The Erlang order for nearly constant service. More phases would slow every solve and change the wait by under 5%. */
const maxRegularPhases = 20
/** The utilisations at which a candidate's p99 latency is checked against the sample's. */
const checkLoads = [0.4, 0.1, 0.04, 0.2, 0.55, 0.7]
/** A relative error in the p99 that is accepted. */
const goodEnough = 0.05
/** Every phase multiplies the cost of a solve, so each must take this much off the error. */
const phasePrice = 0.008

/** Raises the branch means to a power until the mixture has the SCV asked for; null if no power does. */
function withScv(mixture: ErlangMixture, target: number): Ph | null {
  const { shapes, weights, rates } = mixture
  const meansAt = (power: number): Vector => rates.map((rate, b) => (shapes[b] / rate) ** power)
  const scvAt = (power: number): number => {
    const means = meansAt(power)
    return (
      dot(
        weights,
        means.map((value, b) => value * value * (1 + 1 / shapes[b])),
      ) /
        dot(weights, means) ** 2 -
      1
    )
  }
  let low = 0
  let high = 2
  if (!(scvAt(low) <= target && scvAt(high) >= target)) return null
  while (high - low > 1e-13)
    [low, high] = scvAt((low + high) / 2) < target ? [(low + high) / 2, high] : [low, (low + high) / 2]
  return mixturePh({ ...mixture, rates: meansAt(low).map((value, b) => shapes[b] / value) })
}

/** Distributions with the SCV `target`, smallest first; generated lazily, because a small one is often enough. */
function* candidates(sample: Float64Array, target: number, random: Random): Generator<Ph | null> {
  const trace = aggregate(sample, { method: 'logarithmic', bins: 120 })
  const byMoments = [
    matchThreeMoments(
      [rawMoment(sample, 1), rawMoment(sample, 2) + (target - scv(sample)), rawMoment(sample, 3)],
      maxMatchedPhases,
    ),
    matchTwoMoments(1, target, maxRegularPhases),
  ]
  const inClosedForm = [...byMoments, ...withLongValuesApart(sample, target)]
  for (const order of range(1, maxRegularPhases + 1)) {
    yield* inClosedForm.filter((ph) => ph?.alpha.length === order)
    if (order < 2 || order > maxFittedPhases) continue
    for (const { model } of fitMixtures(trace, candidateShapes(order, random), 100).slice(0, 3))
      yield withScv(model, target)
  }
}

interface Fitted {
  ph: Ph
  /** The largest relative error in the p99 latency of M/G/1. */
  error: number
}

function bestFittingPh(sample: Float64Array, targetScv = scv(sample)): Fitted {
  const random = new Random(1, 21)
  const reference = checkLoads.map((load) => poissonP99(sample, load))
  const poisson = renewal(exponential(1))
  let best = { ph: exponential(1), error: Infinity }
  for (const ph of candidates(sample, targetScv, random)) {
    if (!ph) continue
    const toBeat = best.error - phasePrice * (ph.alpha.length - best.ph.alpha.length)
    if (toBeat <= 0) break
    let error = 0
    for (let i = 0; i < checkLoads.length && error < toBeat; i++)
      error = Math.max(error, Math.abs(responseAtLoad(poisson, ph, checkLoads[i]).p99 / reference[i] - 1))
    if (error < toBeat) best = { ph, error }
    if (best.error < goodEnough) break
  }
  return best
}

/** A trace holds too few of its largest requests for them to average out: this many, or 2% of a short one. */
const fewLargest = 30

/** The service times with their few largest cut down to the next. */
function withoutLargest(service: Float64Array): Float64Array {
  const cap = sampleQuantile(service.slice(), 1 - Math.min(0.02, fewLargest / service.length))
  return cap > 0 ? service.map((time) => Math.min(time, cap)) : service
}

/** Whether the service times vary much, and their few largest hold a notable part of that. */
export const hasFewLargest = (service: Float64Array): boolean =>
  scv(service) > 1 && scv(withoutLargest(service)) < 0.85 * scv(service)

/** The distribution, of mean 1, of the service times without their few largest. */
export function shapeWithoutLargest(service: Float64Array): Ph {
  const body = withoutLargest(service)
  return bestFittingPh(times(body, 1 / mean(body))).ph
}

/** The number of values that stand in for a power tail. */
const powerTailValues = 100_000

/** The stated distribution itself if it is phase-type, or else a surrogate with its mean and any finite variance. */
function statedPh(stated: Distribution, { mean: average, scv: target }: WorkloadInfo['service']): Fitted {
  if (stated.kind === 'exponential') return { ph: exponential(1), error: 0 }
  if (stated.kind === 'moments') return { ph: matchTwoMoments(1, stated.scv, maxRegularPhases), error: 0 }
  if (!isHeavy(stated)) return { ph: toPh(stated), error: 0 }
  return bestFittingPh(times(matchedValues(stated, powerTailValues), 1 / average), target)
}

function warningsFor({ service }: WorkloadInfo, { ph, error }: Fitted): string[] {
  const order = ph.alpha.length
  const fittedScv = formatNumber(phScv(ph))
  if (service.scv < phScv(ph) * (1 - 1e-9) - 1e-6)
    return [
      `The service times are ${service.scv === 0 && service.stated ? '' : 'nearly '}constant, and the closest distribution of ${order} phases still has an SCV of ${fittedScv}, so the models overstate latency a little.`,
    ]
  if (service.law && isHeavy(service.law))
    return [
      `The models cannot hold a power tail, so they use a surrogate of ${order} phases with the same mean and an SCV of ${fittedScv}: under Poisson traffic its p99 is off by up to ${formatPercent(error)}.`,
    ]
  if (error <= 0.25) return []
  return [
    `The fitted distribution keeps the mean and variance of the service times, but not their shape: under Poisson traffic its p99 is off by up to ${formatPercent(error)}.`,
  ]
}

export function fitService({ service, info }: Workload): ServiceFit {
  const { law } = info.service
  const fitted = law ? statedPh(law, info.service) : bestFittingPh(times(service, 1 / mean(service)))
  const { ph } = fitted
  return {
    law: fromPh(phWithMean(ph, info.service.mean)),
    order: ph.alpha.length,
    scv: phScv(ph),
    warnings: warningsFor(info, fitted),
  }
}
