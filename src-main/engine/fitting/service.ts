/**
 * Fits a phase-type distribution to the service times: the smallest that keeps their mean and variance and matches
 * their p99 latency in M/G/1.
 */
import type { ServiceFit } from '@shared/studies/fit/schema'
import { formatNumber, formatPercent } from '@shared/units'
import type { Workload } from '@shared/workload'
import { dot, largest, range, times, vectorOf, type Vector } from '../linalg/vector'
import { fromPh } from '../models/convert'
import { renewal } from '../models/map'
import { matchThreeMoments, matchTwoMoments } from '../models/moment-match'
import { exponential, phScv, phWithMean, type Ph } from '../models/ph'
import { responseAtLoad } from '../queues/model-curves'
import { Random } from '../simulation/random'
import { replay } from '../simulation/replay'
import { mean, rawMoment, scv } from '../statistics/moments'
import { aggregate } from './aggregation'
import { candidateShapes } from './erlang-branches'
import { fitMixtures, mixturePh, type ErlangMixture } from './hyper-erlang'

/** The maximum order of a fitted mixture. */
const maxFittedPhases = 8
/** The Erlang order for nearly constant service. More phases would slow every solve and change the wait by under 5%. */
const maxRegularPhases = 20
/** The utilisations at which a candidate's p99 latency is checked against simulation. */
const checkLoads = [0.1, 0.4, 0.7]
/** The minimum number of requests in that simulation. */
const checkRequests = 500_000
/** A relative error in the p99 that is accepted; about the noise of the simulation itself. */
const goodEnough = 0.04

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

/** Distributions with the sample's variance, smallest first; generated lazily, because a small one is often enough. */
function* candidates(sample: Float64Array, random: Random): Generator<Ph | null> {
  const target = scv(sample)
  const trace = aggregate(sample, { method: 'logarithmic', bins: 120 })
  const byMoments = [
    matchThreeMoments(
      ([1, 2, 3] as const).map((power) => rawMoment(sample, power)),
      maxFittedPhases,
    ),
    matchTwoMoments(1, target, maxRegularPhases),
  ]
  for (const order of range(1, maxRegularPhases + 1)) {
    yield* byMoments.filter((ph) => ph?.alpha.length === order)
    if (order < 2 || order > maxFittedPhases) continue
    for (const { model } of fitMixtures(trace, candidateShapes(order, random), 100).slice(0, 3))
      yield withScv(model, target)
  }
}

/** The p99 of M/G/1 with the sample as its service times, by simulation. Every value is used equally often. */
function poissonP99(sample: Float64Array, random: Random): number[] {
  const length = sample.length * Math.ceil(checkRequests / sample.length)
  const service = random.shuffled(vectorOf(length, (k) => sample[k % sample.length]))
  return replay({ gaps: service.map(() => random.exponential()), service }, checkLoads).map(({ p99 }) => p99)
}

function bestFittingPh(sample: Float64Array): { ph: Ph; error: number } {
  const random = new Random(1, 21)
  const reference = poissonP99(sample, random)
  const poisson = renewal(exponential(1))
  let best = { ph: exponential(1), error: Infinity }
  for (const ph of candidates(sample, random)) {
    if (!ph) continue
    const error = largest(
      checkLoads.map((load, i) => Math.abs(responseAtLoad(poisson, ph, load).p99 / reference[i] - 1)),
    )
    // Every phase multiplies the cost of a solve, so a larger distribution must be clearly better.
    if (error < best.error - (ph.alpha.length > best.ph.alpha.length ? goodEnough / 2 : 0)) best = { ph, error }
    if (best.error < goodEnough) break
  }
  return best
}

export function fitService({ service, info }: Workload): ServiceFit {
  const given = info.service.law
  const { ph, error } =
    given?.kind === 'exponential' ? { ph: exponential(1), error: 0 } : bestFittingPh(times(service, 1 / mean(service)))
  const order = ph.alpha.length
  const fittedScv = phScv(ph)
  const warnings = []
  if (given?.kind !== 'exponential' && scv(service) < fittedScv - 1e-6) {
    warnings.push(
      `The service times are nearly constant, and the closest distribution of ${order} phases still has an SCV of ${formatNumber(fittedScv)}, so the models overstate latency a little.`,
    )
  } else if (error > 0.25) {
    warnings.push(
      `The fitted distribution keeps the mean and variance of the service times, but not their shape: under Poisson traffic its p99 is off by up to ${formatPercent(error)}.`,
    )
  }
  return { law: fromPh(phWithMean(ph, info.service.mean)), order, scv: fittedScv, warnings }
}
