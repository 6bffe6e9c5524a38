/** Characterises a stretch of a trace. */
import { limits } from '@shared/limits'
import type { TraceColumns, TraceSummary } from '@shared/trace'
import type { Profile, TimeRange, WindowProfile } from '@shared/trace-profile'
import type { WorkloadSelection } from '@shared/workload'
import { describeActivity, timelineOf } from '../../statistics/activity'
import { correlogram } from '../../statistics/correlation'
import { halved, varianceTimeHurst, waveletHurst } from '../../statistics/hurst'
import { describeMarginal } from '../../statistics/marginal'
import { mean, variance } from '../../statistics/moments'
import { cutColumns, gapsOf, workloadWithColumns, type NamedTrace } from '../../workload/workload'

const gapLags = [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000]
const crossLags = [-20, -10, -5, -3, -2, -1, 0, 1, 2, 3, 5, 10, 20]

/** Long memory is read from slots that hold this many requests on average, above the scale of single gaps. */
const leastForHurst = { requests: 16, slots: 128 }

/** The index of dispersion at widths that double, and the Hurst parameter from those that the clock resolves. */
function overScales(times: Float64Array, tick: number): Pick<Profile, 'dispersion' | 'hurst'> {
  const span = times[times.length - 1] - times[0]
  let counts: Float64Array = new Float64Array(2 ** Math.min(18, Math.ceil(Math.log2(times.length))))
  const perSecond = counts.length / span
  for (let k = 0; k < times.length - 1; k++)
    counts[Math.min(counts.length - 1, Math.floor((times[k] - times[0]) * perSecond))]++
  const result: Pick<Profile, 'dispersion' | 'hurst'> = { dispersion: [], hurst: null }
  for (; counts.length >= 16; counts = halved(counts)) {
    const [width, average] = [span / counts.length, mean(counts)]
    result.dispersion.push([width, (variance(counts) * counts.length) / (counts.length - 1) / average])
    if (result.hurst || width < tick || average < leastForHurst.requests || counts.length < leastForHurst.slots)
      continue
    const [varianceTime, wavelet] = [varianceTimeHurst(counts), waveletHurst(counts)]
    if (Number.isFinite(varianceTime + wavelet)) result.hurst = { varianceTime, wavelet, from: width, to: span / 16 }
  }
  return result
}

/** Slots that cut across the intervals of counts, or the ticks of batches, would show a ripple that is not there. */
const grainOf = ({ countInterval, clock }: TraceSummary): number =>
  countInterval ?? (clock?.spread === 'batch' ? clock.tick : 0)

/** `work` lines up with the gaps; without it, the sizes stand for the service times, which are linear in them. */
function profileOf(columns: TraceColumns, window: TimeRange, summary: TraceSummary, work?: Float64Array): Profile {
  const [{ times, sizes, durations }, { clock }] = [columns, summary]
  const gaps = gapsOf(columns)
  const within = (lags: number[]): number[] => lags.filter((lag) => Math.abs(lag) <= gaps.length / 10)
  const partner = work ?? sizes?.subarray(1)
  const cross = partner && correlogram(gaps, partner, within(crossLags))
  const gapCorrelation = correlogram(gaps, gaps, within(gapLags)) ?? { points: [], band: 0 }
  const logged =
    durations && new Float64Array(durations.includes(NaN) ? durations.filter((each) => each >= 0) : durations)
  return {
    timeline: timelineOf(times, window, grainOf(summary)),
    gaps: describeMarginal(gaps),
    sizes: sizes ? describeMarginal(sizes) : null,
    durations: logged?.length ? describeMarginal(logged) : null,
    gapCorrelation,
    crossCorrelation: cross ? { ...cross, of: work ? 'service times' : 'sizes' } : null,
    ...overScales(times, clock?.spread ? clock.tick : 0),
  }
}

/** The profile is of the proposed window, if there is one: over a whole log, one night's silence would swamp it. */
export function characterise(columns: TraceColumns, summary: TraceSummary): Pick<TraceSummary, 'activity' | 'profile'> {
  const { times } = columns
  const end = summary.countInterval ? summary.span : times[times.length - 1]
  if (times.length <= limits.minIntervalsToFit || !(summary.span > 0 && times[times.length - 1] - times[0] > 1e-12))
    return { activity: null, profile: null }
  const activity = describeActivity(times, end, grainOf(summary))
  const steady = activity.proposed ? cutColumns({ summary, columns }, activity.proposed) : columns
  return { activity, profile: profileOf(steady, activity.proposed ?? activity, summary) }
}

export function profileWindow({
  trace,
  selection,
}: {
  trace: NamedTrace
  selection: WorkloadSelection
}): WindowProfile {
  const { workload, columns } = workloadWithColumns(trace, selection)
  const { info, service } = workload
  return {
    workload: info,
    profile: profileOf(columns, info.window, trace.summary, info.service.law ? undefined : service),
  }
}
