/**
 * The calibration's objective: the error of a multi-scale model's latency against replay, at the tuning utilisations.
 */
import { tolerance } from '@shared/accuracy'
import { allocate, dot, indicesOfPositive, pick, withScratch, type Vector } from '../../linalg/vector'
import { phWithMean, type Ph } from '../../models/ph'
import type { ResponsePoint } from '../../queues/model-curves'
import type { Objective } from './least-squares'
import { logCycleRate, multiScaleMap, startOfPart, timeScaleIndices, type MultiScale } from './multi-scale'
import { searchArrivals, solveForSearch, type Slopes } from './search-queue'
import { figures, type CalibrationTarget, type Figure } from './targets'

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
    const { load, correction } = target
    const p99 = load * (correction?.roughP99 ?? target.p99)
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

const errorScale = ({ weight }: CalibrationTarget, figure: Figure): number => weight / Math.log(1 + tolerance[figure])

const logError = (latency: number, target: CalibrationTarget, figure: Figure): number =>
  (target.correction?.logReal(latency, figure) ?? Math.log(latency)) - Math.log(target[figure])

/** The weighted log ratios of model to replay, mean and p99 in turn, where 1 is the edge of the tolerance. */
export function scaledErrors(latencies: readonly ResponsePoint[], targets: readonly CalibrationTarget[]): number[] {
  return targets.flatMap((target, i) =>
    figures.map((figure) => errorScale(target, figure) * logError(latencies[i][figure], target, figure)),
  )
}

/** The step of the finite differences. */
const differenceStep = 1e-6

function flattened({ D0, D1, flow, serviceScale }: Slopes): Vector {
  const rates = allocate(2 * (D0.data.length + flow.length))
  if (serviceScale) rates.set(serviceScale, rates.length - flow.length)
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
        const figure = figures[f]
        const [below, above] = [1, 1 + differenceStep].map((by) => logError(by * latencies[i][figure], target, figure))
        const factor = (errorScale(target, figure) * latencies[i].factors[f] * (above - below)) / differenceStep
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

/** What holds a descent back, besides the targets. */
export interface Restraints {
  /** The trace's length in requests. Slower layers are penalised, since the trace says nothing of them. */
  longestScale: number
  /** The weight of a penalty that keeps the parameters near their start. */
  ridgeWeight: number
}

/** The weight of a penalty that keeps the marks near 1. */
const markWeight = 0.02
/**
 * A layer that switches many times for each request changes no latency, and takes long to simulate. It is penalised
 * where the log of its cycles for each request is over this, and not allowed where that is over this plus 1.
 */
const maxLogCycleRate = 0.5

function penaltiesOf(start: MultiScale, point: number[], { longestScale, ridgeWeight }: Restraints): number[] {
  return [
    ...point.map((value, k) => ridgeWeight * (value - start.point[k])),
    ...timeScaleIndices(start).map((k) => Math.max(0, point[k] - Math.log(longestScale))),
    ...start.layers.map((_, l) => Math.max(0, logCycleRate(point.slice(startOfPart(l))) - maxLogCycleRate)),
    ...point.slice(startOfPart(start.layers.length + start.bursts.length)).map((mark) => markWeight * mark),
  ]
}

export function objectiveOf(
  start: MultiScale,
  service: Ph,
  targets: readonly CalibrationTarget[],
  restraints: Restraints,
): Objective {
  return (point, ceiling = Infinity) => {
    const model = { ...start, point }
    if (start.layers.some((_, l) => logCycleRate(point.slice(startOfPart(l))) > maxLogCycleRate + 1)) return null
    let cost = 0
    const latencies = latenciesOf(model, service, targets, (latency, target) => {
      for (const error of scaledErrors([latency], [target])) cost += sharpened(error) ** 2
      return cost > ceiling
    })
    if (!latencies) return null
    const errors = scaledErrors(latencies, targets)
    const penalties = penaltiesOf(start, point, restraints)
    function penaltySlopes(): number[][] {
      const nudged = point.map((value, k) => penaltiesOf(start, point.with(k, value + differenceStep), restraints))
      return penalties.map((penalty, i) => nudged.map((there) => (there[i] - penalty) / differenceStep))
    }
    return {
      residuals: [...errors, ...penalties],
      reshape: (residual, i) => (i < errors.length ? sharpened(residual) : residual),
      jacobian: () => [...errorSlopes(model, latencies, targets), ...penaltySlopes()],
    }
  }
}
