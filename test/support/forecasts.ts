/** Forecasts in this process, and the seeded cases on which their accuracy is measured. */
import { Random } from '@main/engine/simulation/random'
import { studyForecast } from '@main/engine/studies/forecast/forecast'
import { studyServer } from '@main/engine/studies/server/learn'
import { workloadWithColumns } from '@main/engine/workload/workload'
import { importTrace } from '@main/import/import-trace'
import { importSettingsSchema } from '@shared/import-settings'
import { forecastSettingsSchema } from '@shared/studies/forecast/schema'
import { presentForecast } from '@shared/studies/forecast/present'
import { infoOnServer } from '@shared/studies/server/info'
import { day, daysUntil, hourlyRate, plainWeeks, rateOf, trendRate, trueMaxRate, type Weeks } from './growing-log'

export const traceOf = (path: string, more = {}) =>
  importTrace(importSettingsSchema.parse({ files: [path], ...more }), () => {})

/** With `learn`, the server is learned from the trace's durations. */
export function forecastOf(trace, given: object, { learn = false } = {}) {
  const settings = forecastSettingsSchema.parse({ workload: { window: 'all' }, ...given })
  const { summary } = trace
  const rows = { ...workloadWithColumns(trace, settings.workload), summary }
  const { info: plain } = rows.workload
  const info = learn ? infoOnServer(plain, summary, studyServer({ rows, seed: 1 })) : plain
  const result = studyForecast({ rows, info, settings })
  const header = { id: 0, kind: 'forecast' as const, name: '', createdAt: '', version: '', inputs: [] }
  return { ...result, shown: presentForecast({ ...header, settings, result }) }
}

export const p99 = (limit: number) => ({ metric: 'quantile', level: 0.99, limit })

const oddKinds = {
  'a launch day': (at) => [{ from: at, to: at + 1, factor: 2 }],
  'an outage': (at) => [{ from: at + 0.4, to: at + 0.8, factor: 0 }],
  'a holiday': (at) => [{ from: at, to: at + 1, factor: 0.4 }],
  'a spike of two hours': (at) => [{ from: at + 0.5, to: at + 0.58, factor: 2.2 }],
  'a campaign that fades': (at) => [1.7, 1.35, 1.15].map((factor, k) => ({ from: at + k, to: at + k + 1, factor })),
  'two days missing': (at) => [{ from: at, to: at + 2, factor: 0 }],
}

/** Four weeks with two odd events, and the truth about them. */
export function seededCase(seed: number, { peakRates = [0.15, 0.4] } = {}) {
  const random = new Random(seed, 904)
  const between = (low, high) => low + (high - low) * random.uniform()
  const oneOf = (values) => values[random.below(values.length)]
  const events = [0, 1].flatMap(() => oneOf(Object.values(oddKinds))(1 + random.below(25)))
  const shape = {
    ...plainWeeks,
    seed,
    events,
    offset: 3600 * random.below(168),
    peakRate: peakRates[0] * (peakRates[1] / peakRates[0]) ** random.uniform(),
    growthPerWeek: between(1.015, 1.07),
    peakHour: between(0, 24),
    night: between(0.05, 0.4),
    weekend: between(0.3, 1.1),
    noise: between(0.005, 0.04),
    correlation: between(0, 0.6),
    workers: oneOf([1, 2, 4, 8, 16]),
    scv: oneOf([1, 1, 0.3, 2]),
  }
  const lastPeak = shape.peakRate * shape.growthPerWeek ** 4
  const utilization = between(0.3, 0.5) + 0.01 * shape.workers
  const weeks: Weeks = { ...shape, meanWork: (utilization * shape.workers) / lastPeak }
  // Wide enough of the service times' own p99, and of the waiting in a small pool, to leave some headroom.
  const ownP99 = { 1: 4.6, 0.3: 2.9, 2: 6.6 }[weeks.scv] ?? 0
  const limit = weeks.meanWork * ownP99 * between(1.4, 2) * (1 + 1.8 / weeks.workers)
  const maxRate = trueMaxRate(weeks, limit)
  const rate = rateOf(weeks)
  const lastWeek = Array.from({ length: 168 }, (_, hour) => (weeks.days - 7) * day + 3600 * hour)
  return {
    weeks,
    limit,
    maxRate,
    peakRate: Math.max(...lastWeek.map((start) => hourlyRate(rate, start))),
    /** When the bare trend and cycle reach the limit, and when they do with the days' noise. */
    trendDays: daysUntil(weeks, (time) => trendRate(weeks, time), maxRate),
    noisyDays: daysUntil(weeks, rate, maxRate),
  }
}

/** The settings that state the mean and the SCV of a case's service times, but not their shape. */
export function statedService({ meanWork, scv, workers }: Weeks) {
  const law = scv === 1 ? { kind: 'exponential', rate: 1 / meanWork } : { kind: 'moments', mean: meanWork, scv }
  return { workload: { window: 'all', service: { kind: 'distribution', law } }, servers: workers }
}
