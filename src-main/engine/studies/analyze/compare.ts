/** Compares fitted models with a replay of the trace: their errors, how far each can be trusted, and which is best. */
import { practicalCount, reportLoads, saturationLoads, tolerance } from '@shared/accuracy'
import { kneeSlowdownOf, type ComparedModel, type Analysis } from '@shared/studies/analyze/schema'
import type { Fit } from '@shared/studies/fit/schema'
import type { LatencyCurve } from '@shared/studies/server/latency-chart'
import { meanServiceAt, type WorkloadInfo } from '@shared/workload'
import type { ResponsePoint } from '../../queues/model-curves'
import { inSecondsAt, replayCurves } from './curves'
import type { SweepPoint } from './replay-sweep'

/** A fitted model with its predicted latency at each of `reportLoads`, in the unit of the sweep. */
export interface CandidateModel {
  name: string
  itemId: number
  fit: Fit
  points: ResponsePoint[]
}

/**
 * The knee: the utilisation at which the mean latency reaches `slowdown` service times, or null if it never does.
 * Interpolates log latency, starting from one service time at zero utilisation.
 */
function kneeUtilization(sweep: readonly SweepPoint[], slowdown: number): number | null {
  const loads = [...reportLoads, ...saturationLoads]
  const i = sweep.findIndex(({ mean }) => mean >= slowdown)
  if (i < 0) return null
  const [load, mean] = i === 0 ? [0, 1] : [loads[i - 1], sweep[i - 1].mean]
  return load + ((loads[i] - load) * Math.log(slowdown / mean)) / Math.log(sweep[i].mean / mean)
}

/** The model that is trusted furthest comes first; of those trusted equally far, the one with the least error. */
const byTrust = (a: ComparedModel, b: ComparedModel): number =>
  (b.trustedUpTo ?? 0) - (a.trustedUpTo ?? 0) || a.worstError - b.worstError

/** A model is not recommended if its worst factor is over this many times that of another. */
const farWorse = 2

/** The largest factor by which a model's mean or p99 is above or below replay's. */
const worstFactor = (points: readonly ResponsePoint[], replay: readonly ResponsePoint[]): number =>
  Math.max(
    ...replay
      .flatMap(({ mean, p99 }, i) => [points[i].mean / mean, points[i].p99 / p99])
      .map((ratio) => Math.max(ratio, 1 / ratio)),
  )

/**
 * `whole` may go on through `saturationLoads`, where the knee of many workers often lies. `curve` is the learned
 * server's. Its knee is taken where it has one, so that an analysis names one knee only.
 */
export function compareWithReplay(
  info: WorkloadInfo,
  whole: readonly SweepPoint[],
  candidates: readonly CandidateModel[],
  { curve, workers = 1 }: { curve?: LatencyCurve | null; workers?: number } = {},
): Pick<Analysis, 'loads' | 'meanService' | 'practicalUpTo' | 'takeOffLoad' | 'replay' | 'models' | 'recommended'> {
  const sweep = whole.slice(0, reportLoads.length)
  const meanService = reportLoads.map((load) => meanServiceAt(info, load * workers))
  const inSeconds = inSecondsAt(info, reportLoads, workers)
  const practical = practicalCount(sweep.map(({ mean }) => mean))

  const models = candidates.map(({ name, itemId, points, fit }): ComparedModel => {
    const { spec, order, converged, logLikelihood, seconds } = fit
    const errors = (key: keyof ResponsePoint): number[] =>
      points.slice(0, practical).map((point, i) => Math.abs(point[key] / sweep[i][key] - 1))
    const meanErrors = errors('mean')
    const p99Errors = errors('p99')
    const firstMiss = meanErrors.findIndex((error, i) => error > tolerance.mean || p99Errors[i] > tolerance.p99)
    return {
      name,
      spec,
      itemId,
      order,
      converged,
      logLikelihood,
      seconds,
      ...(spec === 'Calibrated' && { tunedFor: fit.workers ?? 1 }),
      ...(fit.marked && { marked: true }),
      ...(fit.equivalent && { equivalent: true }),
      meanResponse: inSeconds(points, ({ mean }) => mean),
      p99: inSeconds(points, ({ p99 }) => p99),
      worstError: Math.max(...meanErrors),
      worstP99Error: Math.max(...p99Errors),
      trustedUpTo: firstMiss === 0 ? null : reportLoads[(firstMiss < 0 ? practical : firstMiss) - 1],
    }
  })

  // Where nothing waits every model is right, so one can be trusted furthest and still miss the whole rise in latency.
  const factors = candidates.map(({ points }) => worstFactor(points, sweep.slice(0, practical)))
  const isFarWorse = (i: number): boolean => factors.some((other) => factors[i] > farWorse * other)

  return {
    loads: reportLoads,
    meanService,
    practicalUpTo: reportLoads[practical - 1],
    takeOffLoad:
      curve?.kneeRate && curve.maxRate
        ? curve.kneeRate / curve.maxRate
        : kneeUtilization(workers > 1 ? whole : sweep, kneeSlowdownOf({ workload: info, workers })),
    replay: replayCurves(sweep, inSeconds),
    models,
    recommended: models.filter((_, i) => !isFarWorse(i)).sort(byTrust)[0]?.name ?? '',
  }
}
