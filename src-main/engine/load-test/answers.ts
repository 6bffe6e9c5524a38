/** The questions asked of a closed load test, answered in users. */
import type { Target } from '@shared/target'
import { clamp } from '@shared/clamp'
import { times } from '../linalg/vector'
import {
  LoadTestPredictor,
  maxUsers,
  type ClosedPrediction,
  type LoadTestModel,
  type Prediction,
  type PredictionOptions,
} from './predict'

export interface LoadTestPrediction extends ClosedPrediction {
  /** Both are null when the server's limit is unknown. */
  kneeUsers: number | null
  maxThroughput: number | null
}

export function predictLoadTest(model: LoadTestModel, users: number, options?: PredictionOptions): LoadTestPrediction {
  const predictor = new LoadTestPredictor(model, options)
  return { ...predictor.at(users), kneeUsers: predictor.kneeUsers, maxThroughput: predictor.maxThroughput }
}

/** What Poisson arrivals would give at the rate at which a closed test sends; null if the queue would not settle. */
export function predictOpenTraffic(
  model: LoadTestModel,
  { throughput, rejectedShare }: Prediction,
  options?: PredictionOptions,
): Prediction | null {
  return new LoadTestPredictor(model, options).open(throughput / (1 - rejectedShare))
}

/** Points of the curves, as multiples of the knee. They are closest where the curves bend. */
const curveGrid = [0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2]

/** Throughput and latency from one user to twice the knee, and at each of `through` (the tested and the planned users). */
export function loadTestCurve(
  model: LoadTestModel,
  through: readonly number[],
  options?: PredictionOptions,
): ClosedPrediction[] {
  const predictor = new LoadTestPredictor(model, options)
  const knee = predictor.kneeUsers ?? Math.max(1, ...through) / 2
  const users = [1, ...curveGrid.map((share) => share * knee), ...through].map((each) =>
    clamp(Math.round(each), 1, maxUsers),
  )
  return [...new Set(users)].sort((a, b) => a - b).map((each) => predictor.at(each))
}

/**
 * The most users that meet a target, exactly up to 200 and to within 0.5% above. It is 0 if one user misses the target,
 * and null if the search finds no number that does, as with an unknown limit.
 */
export function maxUsersMeeting(model: LoadTestModel, target: Target, options?: PredictionOptions): number | null {
  const levels = target.metric === 'quantile' ? [target.level] : []
  const predictor = new LoadTestPredictor(model, { ...options, levels })
  function meets(users: number): boolean {
    const { meanLatency, quantiles, rejectedShare } = predictor.at(users)
    return { mean: meanLatency, quantile: quantiles[0], loss: rejectedShare }[target.metric] <= target.limit
  }
  if (!meets(1)) return 0
  const { kneeUsers } = predictor
  const { queueLimit } = model.server
  if (kneeUsers === null || (target.metric === 'loss' && queueLimit === null)) return null
  let low = 1
  let high = clamp(Math.ceil(kneeUsers), 2, maxUsers)
  while (meets(high)) {
    // Behind a queue limit latency stops growing, and more users only have more of their requests rejected.
    if (high === maxUsers || (queueLimit !== null && predictor.at(high).rejectedShare > 0.5)) return null
    low = high
    high = Math.min(2 * high, maxUsers)
  }
  while (high - low > Math.max(1, 0.005 * low)) {
    const middle = Math.round((low + high) / 2)
    if (meets(middle)) low = middle
    else high = middle
  }
  return low
}

export type Range = [low: number, high: number]

/** Standard errors, as shares of the means that they belong to. */
export interface RelativeErrors {
  work: number
  thinkTime: number
}

/**
 * About 95% ranges for a prediction, from the doubt about the mean work and the mean think time. Each is moved by 1.96
 * standard errors either way, and their effects, taken as independent, add in squares. The server is taken as known.
 */
export function loadTestRange(
  model: LoadTestModel,
  users: number,
  errors: RelativeErrors,
  options?: PredictionOptions,
): { throughput: Range; meanLatency: Range; quantiles: Range[] } {
  const predict = (change: Partial<LoadTestModel>): Prediction =>
    new LoadTestPredictor({ ...model, ...change }, options).at(users)
  const centre = predict({})
  const moved = [-1.96, 1.96].flatMap((z) => [
    predict({ work: times(model.work, Math.exp(z * errors.work)) }),
    predict({ thinkTime: model.thinkTime * Math.exp(z * Math.min(1, errors.thinkTime)) }),
  ])
  function rangeOf(figure: (prediction: Prediction) => number): Range {
    const value = figure(centre)
    const shifts = moved.map((each) => (value > 0 && figure(each) > 0 ? Math.log(figure(each) / value) : 0))
    const reach = (sign: number): number => sign * Math.hypot(...shifts.filter((shift) => sign * shift > 0))
    return [value * Math.exp(reach(-1)), value * Math.exp(reach(1))]
  }
  return {
    throughput: rangeOf(({ throughput }) => throughput),
    meanLatency: rangeOf(({ meanLatency }) => meanLatency),
    quantiles: centre.quantiles.map((_, i) => rangeOf(({ quantiles }) => quantiles[i])),
  }
}
