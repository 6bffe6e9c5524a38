/** The phase-type law of the service times: the smallest that keeps their mean and variance and gives their waits. */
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

const mostFittedPhases = 8
/** Nearly constant service takes this many equal phases. More would slow every solve for a change of under 5% in the wait. */
const mostRegularPhases = 20
const checkLoads = [0.1, 0.4, 0.7]
const checkRequests = 500_000
/** About the noise of the check itself. */
const goodEnough = 0.04

/** Stretches the branch means by a power until the mixture has the SCV asked for; null if no power does. */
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
  let [low, high] = [0, 2]
  if (!(scvAt(low) <= target && scvAt(high) >= target)) return null
  while (high - low > 1e-13)
    [low, high] = scvAt((low + high) / 2) < target ? [(low + high) / 2, high] : [low, (low + high) / 2]
  return mixturePh({ ...mixture, rates: meansAt(low).map((value, b) => shapes[b] / value) })
}

/** Laws with the sample's variance, smallest first; made one at a time, because a small one often does. */
function* candidates(sample: Float64Array, random: Random): Generator<Ph | null> {
  const target = scv(sample)
  const trace = aggregate(sample, { method: 'logarithmic', bins: 120 })
  const byMoments = [
    matchThreeMoments(
      ([1, 2, 3] as const).map((power) => rawMoment(sample, power)),
      mostFittedPhases,
    ),
    matchTwoMoments(1, target, mostRegularPhases),
  ]
  for (const order of range(1, mostRegularPhases + 1)) {
    yield* byMoments.filter((law) => law?.alpha.length === order)
    if (order < 2 || order > mostFittedPhases) continue
    for (const { model } of fitMixtures(trace, candidateShapes(order, random), 100).slice(0, 3))
      yield withScv(model, target)
  }
}

/** The p99 of M/G/1 with the sample as its service law, by simulation. Every value is used equally often. */
function poissonP99(sample: Float64Array, random: Random): number[] {
  const length = sample.length * Math.ceil(checkRequests / sample.length)
  const service = random.shuffled(vectorOf(length, (k) => sample[k % sample.length]))
  return replay({ gaps: service.map(() => random.exponential()), service }, checkLoads).map(({ p99 }) => p99)
}

function fittedLaw(sample: Float64Array): { law: Ph; error: number } {
  const random = new Random(1, 21)
  const reference = poissonP99(sample, random)
  const poisson = renewal(exponential(1))
  let best = { law: exponential(1), error: Infinity }
  for (const law of candidates(sample, random)) {
    if (!law) continue
    const error = largest(
      checkLoads.map((load, i) => Math.abs(responseAtLoad(poisson, law, load).p99 / reference[i] - 1)),
    )
    // Every phase multiplies the cost of a solve, so a larger law must be clearly better.
    if (error < best.error - (law.alpha.length > best.law.alpha.length ? goodEnough / 2 : 0)) best = { law, error }
    if (best.error < goodEnough) break
  }
  return best
}

export function fitService({ service, info }: Workload): ServiceFit {
  const given = info.service.law
  const { law, error } =
    given?.kind === 'exponential' ? { law: exponential(1), error: 0 } : fittedLaw(times(service, 1 / mean(service)))
  const [order, lawScv] = [law.alpha.length, phScv(law)]
  const warnings = []
  if (given?.kind !== 'exponential' && scv(service) < lawScv - 1e-6) {
    warnings.push(
      `The service times are nearly constant, and the closest law of ${order} phases still has an SCV of ${formatNumber(lawScv)}, so the models overstate delay a little.`,
    )
  } else if (error > 0.25) {
    warnings.push(
      `The service law keeps the mean and variance of the service times, but not their shape: under Poisson traffic its p99 is off by up to ${formatPercent(error)}.`,
    )
  }
  return { law: fromPh(phWithMean(law, info.service.mean)), order, scv: lawScv, warnings }
}
