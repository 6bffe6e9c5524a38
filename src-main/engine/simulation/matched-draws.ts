/**
 * Service times for a distribution that the user stated. Independent draws would have a mean and a variance of their
 * own, so these are stratified and matched to the stated moments. The seed decides only their order.
 */
import { isHeavy, type Distribution } from '@shared/distributions'
import { range, times, vectorOf } from '../linalg/vector'
import { distributionMoments } from '../models/convert'
import { mean, scv } from '../statistics/moments'
import { Random } from './random'
import { distributionSampler, drawn } from './sampling'

/** The minimum number of draws that stand in for a distribution whose quantiles have no closed form. */
const minDraws = 300_000

/** The largest change of exponent by which the variance is corrected. A larger one would change the shape. */
const maxPowerChange = 0.15

/** The mean of each of `count` equally likely slices of the distribution, in rising order. */
function sliceMeans(distribution: Distribution, count: number): Float64Array {
  /** `above(u)` is the integral of the quantile function over the top share u of the distribution. */
  const exactly = (above: (u: number) => number): Float64Array =>
    vectorOf(count, (k) => count * (above((count - k) / count) - above((count - k - 1) / count)))
  if (distribution.kind === 'exponential') return exactly((u) => (u && u * (1 - Math.log(u))) / distribution.rate)
  if (distribution.kind === 'pareto') {
    const power = 1 - 1 / distribution.shape
    return exactly((u) => (distribution.location * u ** power) / power)
  }
  const each = Math.ceil(minDraws / count)
  const sorted = drawn(distributionSampler(distribution, new Random(1, 2)), count * each).sort()
  return each === 1 ? sorted : vectorOf(count, (k) => mean(sorted.subarray(k * each, (k + 1) * each)))
}

/** Raises the values to the power that gives them the SCV asked for, by the secant method; unchanged if none near 1 does. */
function withScv(values: Float64Array, target: number): Float64Array {
  let before = { power: 1, error: Math.log(scv(values) / target) }
  let power = 1 - 0.1 * before.error
  for (let step = 0; step < 12 && Math.abs(power - 1) < maxPowerChange; step++) {
    const raised = values.map((value) => value ** power)
    const error = Math.log(scv(raised) / target)
    if (Math.abs(error) < 1e-6) return raised
    const next = power - (error * (power - before.power)) / (error - before.error)
    before = { power, error }
    power = next
  }
  return values
}

/** `count` values in rising order, with the distribution's mean and, where so many values can have it, its variance. */
export function matchedValues(distribution: Distribution, count: number): Float64Array {
  const moments = distributionMoments(distribution)
  if (moments.scv === 0) return new Float64Array(count).fill(moments.mean)
  const slices = sliceMeans(distribution, count)
  const values = isHeavy(distribution) ? slices : withScv(slices, moments.scv)
  return times(values, moments.mean / mean(values))
}

/**
 * Service times for `plays` replays of `length` requests, as a Latin hypercube (McKay, Beckman and Conover 1979): over
 * the plays, each request gets one value from every slice of the distribution.
 */
export function matchedDraws(distribution: Distribution, length: number, plays: number, random: Random): Float64Array {
  const values = matchedValues(distribution, length * plays)
  const slices = range(0, plays).map((slice) => random.shuffled(values.subarray(slice * length, (slice + 1) * length)))
  for (let k = 0; k < length; k++) {
    for (let play = 0; play < plays; play++) {
      const slice = random.shuffleStep(slices, play)
      values[play * length + k] = slice[k]
    }
  }
  return values
}
