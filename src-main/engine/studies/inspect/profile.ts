/** Profiles a time range of a trace: its rate over time, distributions, correlations and burstiness. */
import { limits } from '@shared/limits'
import type { Overview } from '@shared/overview'
import { nodeNames, type TraceColumns, type TraceSummary } from '@shared/trace'
import type { Profile, TimeRange, WindowProfile } from '@shared/trace-profile'
import type { WorkloadSelection } from '@shared/workload'
import { release } from '../../linalg/release'
import { describeActivity, requestTimeline } from '../../statistics/activity'
import { correlogram } from '../../statistics/correlation'
import { pairSums, varianceTimeHurst, waveletHurst } from '../../statistics/hurst'
import { describeMarginal } from '../../statistics/marginal'
import { mean, variance } from '../../statistics/moments'
import { cutColumns, interarrivalTimes, workloadWithColumns, type NamedTrace } from '../../workload/workload'
import { overviewOf } from './overview'

const gapLags = [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000]
const crossLags = [-20, -10, -5, -3, -2, -1, 0, 1, 2, 3, 5, 10, 20]

/** The Hurst parameter is estimated from at least this many slots, holding at least this many requests on average. */
const minForHurst = { requests: 16, slots: 128 }

/**
 * The index of dispersion of counts at doubling slot widths, and the Hurst parameter from widths of a clock tick or
 * more.
 */
function overScales(times: Float64Array, tick: number): Pick<Profile, 'dispersion' | 'hurst'> {
  const span = times[times.length - 1] - times[0]
  let counts: Float64Array = new Float64Array(2 ** Math.min(18, Math.ceil(Math.log2(times.length))))
  const perSecond = counts.length / span
  for (let k = 0; k < times.length - 1; k++)
    counts[Math.min(counts.length - 1, Math.floor((times[k] - times[0]) * perSecond))]++
  const result: Pick<Profile, 'dispersion' | 'hurst'> = { dispersion: [], hurst: null }
  for (; counts.length >= 16; counts = pairSums(counts)) {
    const width = span / counts.length
    const average = mean(counts)
    result.dispersion.push([width, (variance(counts) * counts.length) / (counts.length - 1) / average])
    if (result.hurst || width < tick || average < minForHurst.requests || counts.length < minForHurst.slots) continue
    const varianceTime = varianceTimeHurst(counts)
    const wavelet = waveletHurst(counts)
    if (Number.isFinite(varianceTime + wavelet)) result.hurst = { varianceTime, wavelet, from: width, to: span / 16 }
  }
  return result
}

/**
 * The width, in seconds, that timeline slots must be a multiple of, or 0 for any. Slots that cut across count intervals
 * or batched clock ticks would show a false ripple.
 */
const grainOf = ({ countInterval, clock }: TraceSummary): number =>
  countInterval ?? (clock?.spread === 'batch' ? clock.tick : 0)

/**
 * `serviceTimes` lines up with the interarrival times. Without it the sizes are used, as service time is linear in
 * size.
 */
function profileOf(
  columns: TraceColumns,
  window: TimeRange,
  summary: TraceSummary,
  serviceTimes?: Float64Array,
): Profile {
  const { times, sizes, durations } = columns
  const { clock } = summary
  const gaps = interarrivalTimes(columns)
  const within = (lags: number[]): number[] => lags.filter((lag) => Math.abs(lag) <= gaps.length / 10)
  const correlatedWith = serviceTimes ?? sizes?.subarray(1)
  const cross = correlatedWith && correlogram(gaps, correlatedWith, within(crossLags))
  const gapCorrelation = correlogram(gaps, gaps, within(gapLags)) ?? { points: [], band: 0 }
  const ofGaps = describeMarginal(gaps)
  release(gaps)
  const logged =
    durations && new Float64Array(durations.includes(NaN) ? durations.filter((each) => each >= 0) : durations)
  const ofDurations = logged?.length ? describeMarginal(logged) : null
  if (logged) release(logged)
  return {
    timeline: requestTimeline(times, window, grainOf(summary)),
    gaps: ofGaps,
    sizes: sizes ? describeMarginal(sizes) : null,
    durations: ofDurations,
    gapCorrelation,
    crossCorrelation: cross ? { ...cross, of: serviceTimes ? 'service times' : 'sizes' } : null,
    ...overScales(times, clock?.spread ? clock.tick : 0),
  }
}

/**
 * Finds a trace's steady periods, and profiles the proposed one if there is one: an idle night would swamp the whole
 * log.
 */
function steadyProfile(columns: TraceColumns, summary: TraceSummary): Pick<TraceSummary, 'activity' | 'profile'> {
  const { times } = columns
  const end = summary.countInterval ? summary.span : times[times.length - 1]
  if (times.length <= limits.minIntervalsToFit || !(summary.span > 0 && times[times.length - 1] - times[0] > 1e-12))
    return { activity: null, profile: null }
  const activity = describeActivity(times, end, grainOf(summary))
  const steady = activity.proposed ? cutColumns({ summary, columns }, activity.proposed) : columns
  return { activity, profile: profileOf(steady, activity.proposed ?? activity, summary) }
}

/** The summary with all that is worked out from the columns: the steady periods, the profile and the overview. */
export function characterise(columns: TraceColumns, read: TraceSummary): TraceSummary {
  const summary = { ...read, ...steadyProfile(columns, read) }
  const overview = overviewOf({ trace: { name: '', columns, summary } })
  const reasons = { ...summary.reasons, ...(!overview.measured && { measured: 'The file has no durations.' }) }
  return { ...summary, reasons, ...overview }
}

export function profileWindow({
  trace,
  selection,
}: {
  trace: NamedTrace
  selection: WorkloadSelection
}): WindowProfile & Overview {
  const { workload, columns } = workloadWithColumns(trace, selection)
  const { info, service } = workload
  return {
    workload: info,
    ...overviewOf({
      trace,
      window: selection.window,
      filter: { node: nodeNames(trace.summary).length > 0 ? selection.node : undefined },
    }),
    profile: profileOf(columns, info.window, trace.summary, info.service.law ? undefined : service),
  }
}
