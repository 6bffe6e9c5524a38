/**
 * The calibration's objective: the error of a multi-scale model's latency against replay, at the tuning utilisations.
 */
import { practicalCount, practicalSlowdown, tolerance, tuningLoads } from '@shared/accuracy'
import { Refusal } from '@shared/refusal'
import { queueAt, responseOf, type ResponsePoint } from '../../queues/model-curves'
import { add, asRow, leftMultiply, scale, type Matrix } from '../../linalg/matrix'
import { dot } from '../../linalg/vector'
import { phaseShares } from '../../models/map'
import type { Ph } from '../../models/ph'
import type { MapPh1 } from '../../queues/map-ph-1'
import { responseSlopes, type Slopes } from '../../queues/sensitivity'
import type { Objective } from './least-squares'
import { multiScaleMap, timeScaleIndices, type MultiScale } from './multi-scale'

/** The replayed mean and p99 latency that the model should match at one utilisation. */
export interface CalibrationTarget extends ResponsePoint {
  load: number
  /** 1 in the practical range. Beyond it a finite trace's latency levels off and a model's does not, so it is small. */
  weight: number
}

/**
 * Targets at every tuning utilisation where latency rises steeply, every other one elsewhere, and a few beyond the
 * practical range.
 */
export function targetsOf(replay: readonly ResponsePoint[]): CalibrationTarget[] {
  const practical = practicalCount(replay.map(({ mean }) => mean))
  const isSteep = (i: number): boolean =>
    replay[i + 1].mean > 1.3 * replay[i - 1].mean || replay[i + 1].p99 > 1.4 * replay[i - 1].p99
  const weightAt = (i: number): number => {
    if (i < practical) return i % 2 === 0 || i === practical - 1 || isSteep(i) ? 1 : 0
    // The range ends somewhere before the first utilisation beyond it, so that one still counts.
    if (i === practical) return Math.max(0.1, practicalSlowdown / replay[i].mean)
    return (i - practical) % 5 === 0 ? 0.04 : 0
  }
  return replay
    .map(({ mean, p99 }, i) => ({ load: tuningLoads[i], mean, p99, weight: weightAt(i) }))
    .filter(({ weight }) => weight > 0)
}

/** The index of the last target with a weight over a half; -1 if there is none. */
export const lastPractical = (targets: readonly CalibrationTarget[]): number =>
  targets.findLastIndex(({ weight }) => weight > 0.5)

/** Every other target of the practical range, counted from its end: enough to tell good starts from bad. */
export function coarsened(targets: readonly CalibrationTarget[]): CalibrationTarget[] {
  const last = lastPractical(targets)
  return last < 8 ? [...targets] : targets.filter((_, i) => i >= last - 1 || (last - i) % 2 === 1)
}

interface Solved extends ResponsePoint {
  queue: MapPh1
}

/** The model's queue at each target; null where one cannot be solved. */
export function latenciesOf(model: MultiScale, service: Ph, targets: readonly CalibrationTarget[]): Solved[] | null {
  if (model.point.some((value) => !(Math.abs(value) < 25))) return null
  const arrivals = multiScaleMap(model)
  try {
    return targets.map(({ load }) => {
      const queue = queueAt(arrivals, service, load)
      return { queue, ...responseOf(queue) }
    })
  } catch (error) {
    if (error instanceof Refusal) return null
    throw error
  }
}

const figures = ['mean', 'p99'] as const
const errorScale = ({ weight }: CalibrationTarget, figure: keyof ResponsePoint): number =>
  weight / Math.log(1 + tolerance[figure])

/** The weighted log ratios of model to replay, mean and p99 in turn, where 1 is the edge of the tolerance. */
export function scaledErrors(latencies: readonly ResponsePoint[], targets: readonly CalibrationTarget[]): number[] {
  return targets.flatMap((target, i) =>
    figures.map((figure) => errorScale(target, figure) * Math.log(latencies[i][figure] / target[figure])),
  )
}

/** The step of the finite differences. */
const differenceStep = 1e-6

/**
 * The derivatives of the model's rates by each parameter, by finite differences since the matrices are cheap to build.
 */
function directionsOf(model: MultiScale): Slopes[] {
  const ratesAt = (point: number[]): Slopes => {
    const map = multiScaleMap({ ...model, point })
    return { ...map, flow: leftMultiply(phaseShares(map), map.D1) }
  }
  const here = ratesAt(model.point)
  const slope = (from: Matrix, to: Matrix): Matrix => scale(add(to, from, -1), 1 / differenceStep)
  return model.point.map((value, k) => {
    const { D0, D1, flow } = ratesAt(model.point.with(k, value + differenceStep))
    return { D0: slope(here.D0, D0), D1: slope(here.D1, D1), flow: slope(asRow(here.flow), asRow(flow)).data }
  })
}

/** The derivatives of `missesOf` by the model's parameters. */
function errorSlopes(
  model: MultiScale,
  latencies: readonly Solved[],
  targets: readonly CalibrationTarget[],
): number[][] {
  const directions = directionsOf(model)
  return targets.flatMap((target, i) =>
    responseSlopes(latencies[i].queue, latencies[i].p99).map(({ D0, D1, flow }, f) => {
      const factor = (target.load * errorScale(target, figures[f])) / latencies[i][figures[f]]
      return directions.map((by) => factor * (dot(D0.data, by.D0.data) + dot(D1.data, by.D1.data) + dot(flow, by.flow)))
    }),
  )
}

/**
 * Reshapes a residual. Plain least squares spreads the error evenly, but the worst utilisation decides whether a model
 * is trusted, so the cost grows as the fourth power of the error up to the tolerance. Far beyond, it is quadratic
 * again: a p99 set by a few huge requests, which no arrival model can match, must not drag the mean with it.
 */
const sharpened = (error: number): number => error * Math.sqrt(1 + (6 * error * error) / (1 + 0.5 * error * error))

/** The weight of the ridge penalty that keeps the parameters near their start. */
const ridgeWeight = 0.015

/**
 * `longestScale` is the trace's length in requests. Slower layers are penalised, since the trace says nothing of them.
 */
export function objectiveOf(
  start: MultiScale,
  service: Ph,
  targets: readonly CalibrationTarget[],
  longestScale: number,
): Objective {
  const unit = (k: number, slope: number): number[] => start.point.map((_, j) => (j === k ? slope : 0))
  const timeScales = timeScaleIndices(start)
  return (point) => {
    const model = { ...start, point }
    const latencies = latenciesOf(model, service, targets)
    if (!latencies) return null
    const errors = scaledErrors(latencies, targets)
    const tooSlow = timeScales.map((k) => Math.max(0, point[k] - Math.log(longestScale)))
    return {
      residuals: [
        ...errors.map(sharpened),
        ...point.map((value, k) => ridgeWeight * (value - start.point[k])),
        ...tooSlow,
      ],
      jacobian: () => [
        ...errorSlopes(model, latencies, targets).map((row, i) => {
          const steepness = (sharpened(errors[i] + differenceStep) - sharpened(errors[i])) / differenceStep
          return row.map((slope) => steepness * slope)
        }),
        ...point.map((_, k) => unit(k, ridgeWeight)),
        ...timeScales.map((k, l) => unit(k, Number(tooSlow[l] > 0))),
      ],
    }
  }
}
