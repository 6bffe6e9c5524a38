/** The names of priority classes. */
import { sum } from 'simple-statistics'
import type { WorkloadInfo } from '../../workload'
import { timeScaleOf } from '../time-scale'
import type { RequestClass } from './schema'

/** A boundary between classes, in seconds or, where those are unknown, in mean service times. */
export function boundaryText(seconds: number, classes: RequestClass[], workload: WorkloadInfo): string {
  const scale = timeScaleOf(workload)
  return scale.text(scale.value(seconds, sum(classes.map(({ share, meanService }) => share * meanService))))
}

export function className(classes: RequestClass[], k: number, workload: WorkloadInfo): string {
  const { label, upTo } = classes[k]
  const from = classes[k - 1]?.upTo
  const text = (seconds: number): string => boundaryText(seconds, classes, workload)
  if (label !== null) return label
  if (upTo === null) return from ? `Over ${text(from)}` : 'All requests'
  return from ? `${text(from)} to ${text(upTo)}` : `Up to ${text(upTo)}`
}
