/** A closed load test's throughput and latency against its number of users. */
import { clamp } from '@shared/clamp'
import {
  LoadTestPredictor,
  maxUsers,
  type ClosedPrediction,
  type LoadTestModel,
  type PredictionOptions,
} from './predict'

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
