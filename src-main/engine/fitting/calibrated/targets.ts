/** What the calibration aims at: replay's latency at a choice of the tuning utilisations. */
import { practicalCount, practicalSlowdown, tuningLoads } from '@shared/accuracy'
import type { ResponsePoint } from '../../queues/model-curves'

export const figures = ['mean', 'p99'] as const
export type Figure = (typeof figures)[number]

/** The replayed mean and p99 latency that the model should match at one utilisation. */
export interface CalibrationTarget extends ResponsePoint {
  load: number
  /** 1 in the practical range. Beyond it a finite trace's latency levels off and a model's does not, so it is small. */
  weight: number
  /** Absent while the search's queue is taken to be the real server. */
  correction?: Correction
}

/** Translates the latency of the search's queue to the real server, for models near the one that it was made for. */
export interface Correction {
  /** That model's p99 in the search's queue, which is the next solve's first guess. */
  roughP99: number
  logReal(rough: number, figure: Figure): number
}

const isFarApart = (low: CalibrationTarget, high: CalibrationTarget): boolean =>
  Math.min(low.weight, high.weight) > 0.5 && figures.some((figure) => high[figure] > 1.5 * low[figure])

/** Keeps a model from sagging between two targets that lie far apart. It is interpolated, and so uses no further replay. */
const between = (low: CalibrationTarget, high: CalibrationTarget): CalibrationTarget => ({
  load: (low.load + high.load) / 2,
  mean: Math.sqrt(low.mean * high.mean),
  p99: Math.sqrt(low.p99 * high.p99),
  weight: Math.min(low.weight, high.weight),
})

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
  const all = replay.map(({ mean, p99 }, i) => ({ load: tuningLoads[i], mean, p99, weight: weightAt(i) }))
  return all
    .flatMap((target, i) =>
      i % 2 === 1 && isFarApart(all[i - 1], target) ? [between(all[i - 1], target), target] : target,
    )
    .filter(({ weight }) => weight > 0)
}

/** The index of the last target with a weight over a half; -1 if there is none. */
export const lastPractical = (targets: readonly CalibrationTarget[]): number =>
  targets.findLastIndex(({ weight }) => weight > 0.5)

/** Every other target of the practical range, counted from its end, and the first: enough to tell good starts from bad. */
export function coarsened(targets: readonly CalibrationTarget[]): CalibrationTarget[] {
  const last = lastPractical(targets)
  return last < 8 ? [...targets] : targets.filter((_, i) => i === 0 || i >= last - 1 || (last - i) % 2 === 1)
}

/** About seven targets, evenly spread from the end of the practical range: enough to bring a start near them all. */
export function sparse(targets: readonly CalibrationTarget[]): CalibrationTarget[] {
  const last = lastPractical(targets)
  const stride = Math.floor(last / 5)
  return stride < 2
    ? [...targets]
    : targets.filter((_, i) => i === 0 || (i >= stride && i <= last && (last - i) % stride === 0))
}
