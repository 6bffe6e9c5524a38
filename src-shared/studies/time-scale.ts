/** How a study shows latencies. Where the service times have no known scale, seconds would be made up. */
import { formatNumber, formatSeconds } from '../units'
import type { WorkloadInfo } from '../workload'

export interface TimeScale {
  /** True when latencies are shown in mean service times. */
  relative: boolean
  unit: 'seconds' | 'number'
  /** The number to show for a latency, given the mean service time at its utilisation. */
  value(seconds: number, meanService: number): number
  /** Such a number in a sentence. */
  text(value: number): string
  /** The label of an axis or the title of a table, with the unit where its numbers do not show it. */
  label(text: string): string
}

export const inSeconds: TimeScale = {
  relative: false,
  unit: 'seconds',
  value: (seconds) => seconds,
  text: formatSeconds,
  label: (text) => text,
}

const inServiceTimes: TimeScale = {
  relative: true,
  unit: 'number',
  value: (seconds, meanService) => seconds / meanService,
  text: (value) => `${formatNumber(value)} service time${formatNumber(value) === '1' ? '' : 's'}`,
  label: (text) => `${text}, in service times`,
}

export const timeScaleOf = ({ service }: WorkloadInfo): TimeScale => (service.scaleKnown ? inSeconds : inServiceTimes)

export const noScaleSentence =
  "No service time is known, so latencies are in multiples of it, and today's utilisation is unknown. For milliseconds and requests a second, give the mean service time or use a log with durations."
