import { meanServiceAt } from '../../workload'
import { inSeconds, timeScaleOf, type TimeScale } from '../time-scale'
import type { HeavyTailsAnswer } from './schema'

/** How waits and service times are shown: in seconds, or in mean service times for a log that has none. */
export function shownTimes({
  workload,
  meanService,
  load,
}: HeavyTailsAnswer): TimeScale & { of(seconds: number): number } {
  const scale = workload ? timeScaleOf(workload) : inSeconds
  const unit = meanService ?? (workload ? meanServiceAt(workload, load ?? 0.5) : 1)
  return { ...scale, of: (seconds) => scale.value(seconds, unit) }
}
