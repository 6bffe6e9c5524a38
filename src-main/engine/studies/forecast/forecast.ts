/** When the peak hour of growing traffic first misses the target. docs/forecast.md has the method. */
import { clamp } from '@shared/clamp'
import { finiteOrNull } from '@shared/finite'
import type { Ranged } from '@shared/learned-server'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { capacitySettingsSchema, isRare, targetsOf, type Plan } from '@shared/studies/capacity/schema'
import type { ForecastAnswer, ForecastSettings, Verdict } from '@shared/studies/forecast/schema'
import { isoDayAfter, reasonsOf } from '@shared/studies/forecast/wording'
import { isOverallLatency, metricName } from '@shared/target'
import { formatCount } from '@shared/units'
import { windowWarnings } from '@shared/windows'
import type { WorkloadInfo } from '@shared/workload'
import { range } from '../../linalg/vector'
import { statisticFor, statisticOf } from '../../simulation/statistic'
import { hoursOf, secondsInHour, startOfHour } from '../../statistics/hours'
import type { Rows } from '../capacity/problem'
import { batchOf, peakBatches } from './busy-hours'
import { intervalOf } from './growth-draws'
import { peakLimit, type PeakLimit } from './limit'
import { monthlyNeeds } from './months'
import { runOut, withinHorizon } from './run-out'
import { peakAfter, trafficOutlook, type TrafficOutlook } from './traffic'

const unknown: Ranged = { estimate: null, range: [null, null] }
/** The points of the chart's forecast. */
const outlookPoints = 24

function measuredAtPeak(
  { columns }: Rows,
  { hours, recentHour }: TrafficOutlook,
  plan: Plan,
): ForecastAnswer['atPeak'] {
  const latencies = batchOf(columns, hours, [recentHour]).columns.durations?.filter((duration) => duration >= 0)
  if (!latencies || !plan.server) return null
  const measured = targetsOf(plan).flatMap((target, index) => {
    if (target.metric === 'loss' || !isOverallLatency(target) || isRare(target, 4 * latencies.length)) return []
    const value = statisticOf([{ latencies }], statisticFor(target))
    return { target: index, value, ratio: value / target.limit }
  })
  const worst = measured.sort((a, b) => b.ratio - a.ratio).at(0)
  const start = startOfHour(hours, recentHour)
  return worst ? { start, target: worst.target, value: worst.value, meets: worst.ratio <= 1 } : null
}

function verdictOf({ forecast, peaks }: TrafficOutlook, limit: PeakLimit | null, hasHours: boolean): Verdict {
  if (!hasHours) return 'needs-hours'
  if (limit?.kind === 'none') return 'no-boundary'
  if (limit?.kind === 'found' && limit.rate <= peaks.typical) return 'missed'
  if (!forecast.growthRange) return limit ? 'needs-growth' : 'needs-service'
  if (forecast.growthRange[0] <= 1) return 'no-growth'
  return !limit ? 'needs-service' : limit.kind === 'at-least' ? 'needs-limit' : 'runs-out'
}

type Timing = Pick<ForecastAnswer, 'maxPeakRate' | 'headroom' | 'runsOutInDays'>

function timingOf(outlook: TrafficOutlook, limit: PeakLimit | null, verdict: Verdict, end: number): Timing {
  if (!limit || limit.kind === 'none') return { maxPeakRate: unknown, headroom: unknown, runsOutInDays: unknown }
  const { peaks, draws, slope } = outlook
  const rates = limit.kind === 'found' ? limit.draws : draws.map(() => Math.log(limit.rate))
  const days = slope === null && verdict !== 'missed' ? unknown : runOut(outlook, { ...limit, draws: rates }, end)
  const ranged = (estimate: number, logs: number[]): Ranged => {
    const [low, high] = intervalOf(logs.map(Math.exp), estimate)
    return limit.kind === 'found'
      ? { estimate, range: [low, finiteOrNull(high)] }
      : { estimate: null, range: [estimate, null] }
  }
  const multiples = rates.map((rate, k) => rate - Math.log(peaks.typical) - draws[k].level)
  const isDated = verdict === 'runs-out' || verdict === 'missed'
  return {
    maxPeakRate: ranged(limit.rate, rates),
    headroom: ranged(limit.rate / peaks.typical, multiples),
    runsOutInDays: isDated ? days : { estimate: null, range: [days.range[0], null] },
  }
}

function rareTargetWarnings(limit: PeakLimit | null): string[] {
  const rare = limit && targetsOf(limit.problem.plan).find((target) => isRare(target, 2 * limit.requests))
  if (!rare || limit.kind !== 'found') return []
  return [
    `The peak hours are replayed ${formatCount(limit.requests)} requests at a time, too few to show the ${metricName(rare)} well, so the target may be missed sooner than the range says.`,
  ]
}

/** `info` describes the rows, with their server if one was learned. */
export function studyForecast(
  { info, settings, ...input }: { rows: Rows; info: WorkloadInfo; settings: ForecastSettings },
  report?: OnProgress,
): ForecastAnswer {
  const rows = { ...input.rows, workload: { ...input.rows.workload, info } }
  const { columns, summary } = rows
  if (info.server?.closed)
    throw new Refusal(
      'This log is a closed load test, whose traffic has no cycle or growth; forecast from a production log, or plan for more users with the capacity study.',
    )
  const { end } = info.window
  const outlook = trafficOutlook(
    hoursOf(columns.times, info.window, summary),
    settings.growthRate,
    settings.workload.seed,
  )
  const { forecast, slope } = outlook

  report?.({ stage: 'Replaying the peak hours', fraction: 0.6 })
  const hasHours = (summary.countInterval ?? 0) <= secondsInHour
  const hasService = info.service.scaleKnown || settings.meanService !== undefined
  const limit =
    hasHours && hasService
      ? peakLimit(rows, peakBatches(columns, outlook), capacitySettingsSchema.parse(settings))
      : null
  const plan = limit?.problem.plan ?? null
  const verdict = verdictOf(outlook, limit, hasHours)
  const timing = timingOf(outlook, limit, verdict, end)
  const atPeak = plan && measuredAtPeak(rows, outlook, plan)
  // An hour that missed the target has shown that it can be missed any day.
  if (atPeak?.meets === false && limit?.kind !== 'none')
    timing.runsOutInDays = { ...timing.runsOutInDays, range: [0, timing.runsOutInDays.range[1]] }

  report?.({ stage: 'Planning month by month', fraction: 0.85 })
  const grows = (forecast.growthRange?.[0] ?? 0) > 1
  const { estimate, range: days } = timing.runsOutInDays
  const ahead = clamp(estimate ? 1.1 * Math.min(days[1] ?? Infinity, 1.6 * estimate) : 60, 28, 730)
  const multiple = timing.headroom.estimate
  const unsteady = windowWarnings(summary, info.window)
  const answer: ForecastAnswer = {
    ...forecast,
    ...timing,
    workload: info,
    verdict,
    plan,
    assumed: {
      target: settings.target.limit === undefined,
      workers: !info.server && settings.servers === undefined,
      serviceShape: !info.server && settings.workload.service.kind === 'auto' && settings.serviceScv === undefined,
    },
    runsOutOn: {
      estimate: isoDayAfter(info, estimate),
      range: [isoDayAfter(info, days[0]), isoDayAfter(info, days[1])],
    },
    runsOutIfLinear: verdict === 'runs-out' && multiple && slope ? withinHorizon((multiple - 1) / slope) : null,
    atPeak,
    months: hasHours ? monthlyNeeds(outlook, limit, info, grows) : [],
    outlook: range(0, slope === null ? 0 : outlookPoints + 1)
      .map((k) => (k * ahead) / outlookPoints)
      .map((after) => ({ days: after, ...peakAfter(outlook, after) })),
    reasons: limit?.kind === 'none' ? { headroom: limit.reason } : {},
    // A forecast does not take the log for one steady period, so warnings against doing so are dropped.
    warnings: [
      ...rareTargetWarnings(limit),
      ...(plan ? info : summary).warnings.filter((text) => !unsteady.includes(text)),
    ],
  }
  return { ...answer, reasons: reasonsOf(answer) }
}
