/** Turns the points of a sweep, which are in mean service times, into curves in seconds. */
import { ownTimeOf, type ReplayCurves } from '@shared/studies/analyze/schema'
import { meanServiceAt, type WorkloadInfo } from '@shared/workload'
import type { SweepPoint } from './replay-sweep'

type InSeconds = <Point>(points: readonly Point[], value: (point: Point) => number) => number[]

/** For points that line up with `loads`. */
export const inSecondsAt =
  (info: WorkloadInfo, loads: readonly number[], workers: number): InSeconds =>
  (points, value) =>
    points.map((point, i) => value(point) * (info.server ? ownTimeOf(info) : meanServiceAt(info, loads[i] * workers)))

export const replayCurves = (sweep: readonly SweepPoint[], inSeconds: InSeconds): Required<ReplayCurves> => ({
  meanResponse: inSeconds(sweep, ({ mean }) => mean),
  meanLow: inSeconds(sweep, ({ mean, noise }) => mean / noise),
  meanHigh: inSeconds(sweep, ({ mean, noise }) => mean * noise),
  p50: inSeconds(sweep, ({ p50 }) => p50),
  p95: inSeconds(sweep, ({ p95 }) => p95),
  p99: inSeconds(sweep, ({ p99 }) => p99),
  p999: inSeconds(sweep, ({ p999 }) => p999),
  quarterLow: inSeconds(sweep, ({ quarters }) => Math.min(...quarters)),
  quarterHigh: inSeconds(sweep, ({ quarters }) => Math.max(...quarters)),
  independentService: inSeconds(sweep, ({ independentService }) => independentService),
})
