/**
 * The calibration's objective: the error of a multi-scale model's latency against replay, at the tuning utilisations.
 */
import { practicalCount, practicalSlowdown, tolerance, tuningLoads } from '@shared/accuracy'
import { allocate, dot, indicesOfPositive, pick, withScratch, type Vector } from '../../linalg/vector'
import { phWithMean, type Ph } from '../../models/ph'
import type { ResponsePoint } from '../../queues/model-curves'
import type { Objective } from './least-squares'
import { multiScaleMap, timeScaleIndices, type MultiScale } from './multi-scale'
import { searchArrivals, solveForSearch, type Slopes } from './search-queue'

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

/** About seven targets, evenly spread from the end of the practical range: enough to bring a start near them all. */
export function sparse(targets: readonly CalibrationTarget[]): CalibrationTarget[] {
  const last = lastPractical(targets)
  const stride = Math.floor(last / 5)
  return stride < 2 ? [...targets] : targets.filter((_, i) => i <= last && (last - i) % stride === 0)
}

interface Solved extends ResponsePoint {
  /** The derivatives of the logarithms of the mean and of the p99 are these times `factors`. */
  slopes(): Slopes[]
  factors: number[]
}

/**
 * The model's latency at each target, in mean service times; null where one cannot be solved, or `isHopeless` says so.
 * The highest utilisation goes first, since its error is most often the largest.
 */
export function latenciesOf(
  model: MultiScale,
  service: Ph,
  targets: readonly CalibrationTarget[],
  isHopeless?: (latency: ResponsePoint, target: CalibrationTarget) => boolean,
): Solved[] | null {
  if (model.point.some((value) => !(Math.abs(value) < 25))) return null
  const arrivals = searchArrivals(multiScaleMap(model))
  const solved: Solved[] = []
  let longestTime = 0
  for (const target of targets.toReversed()) {
    // Arrivals keep their rate of 1, so the mean service time is the utilisation.
    const { load } = target
    const p99 = load * target.p99
    const queue = solveForSearch(arrivals, phWithMean(service, load), {
      p99,
      longestTime: Math.max(0.7 * longestTime, p99 / 3),
    })
    if (!queue) return null
    longestTime = queue.longestTime
    const factors = [1 / queue.mean, 1 / queue.p99]
    solved.unshift({ mean: queue.mean / load, p99: queue.p99 / load, slopes: queue.slopes, factors })
    if (isHopeless?.(solved[0], target)) return null
  }
  return solved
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

function flattened({ D0, D1, flow }: Slopes): Vector {
  const rates = allocate(2 * D0.data.length + flow.length)
  rates.set(D0.data)
  rates.set(D1.data, D0.data.length)
  rates.set(flow, 2 * D0.data.length)
  return rates
}

/**
 * The derivatives of `scaledErrors` by the model's parameters. Those of the model's rates are finite differences, since
 * its matrices are cheap to build, and are kept only for the few rates that are not zero.
 */
function errorSlopes(
  model: MultiScale,
  latencies: readonly Solved[],
  targets: readonly CalibrationTarget[],
): number[][] {
  const ratesAt = (point: number[]): Vector => flattened(searchArrivals(multiScaleMap({ ...model, point })))
  const here = ratesAt(model.point)
  const used = indicesOfPositive(here)
  const directions = model.point.map((value, k) => {
    const direction = allocate(used.length)
    withScratch(() => {
      const there = ratesAt(model.point.with(k, value + differenceStep))
      used.forEach((at, i) => (direction[i] = (there[at] - here[at]) / differenceStep))
    })
    return direction
  })
  return targets.flatMap((target, i) =>
    withScratch(() =>
      latencies[i].slopes().map((slopes, f) => {
        const byRate = pick(flattened(slopes), used)
        const factor = errorScale(target, figures[f]) * latencies[i].factors[f]
        return directions.map((direction) => factor * dot(byRate, direction))
      }),
    ),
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
  return (point, ceiling = Infinity) => {
    const model = { ...start, point }
    let cost = 0
    const latencies = latenciesOf(model, service, targets, (latency, target) => {
      for (const error of scaledErrors([latency], [target])) cost += sharpened(error) ** 2
      return cost > ceiling
    })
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
