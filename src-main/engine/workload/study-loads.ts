/** What the studies that replay a workload over several loads have in common. */
import { formatCount, formatPercent } from '@shared/units'
import { measuredLoad, defaultLoad, type Workload, type WorkloadInfo } from '@shared/workload'

const sweep = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]

export interface StudyLoads {
  load: number
  /** In rising order, `load` among them. */
  loads: number[]
  warnings: string[]
}

export function loadOfEach(info: WorkloadInfo, servers: number): number | null {
  const whole = measuredLoad(info)
  return whole === null ? null : whole / servers
}

export function studyLoads(asked: number | undefined, measured: number | null): StudyLoads {
  const usable = measured !== null && measured >= 0.05 && measured <= 0.99
  const load = asked ?? (usable ? measured : defaultLoad)
  const warnings =
    asked === undefined && measured !== null && !usable
      ? [
          `As measured, the load is ${formatPercent(measured)} of what can be served, so the traffic was run ${measured < load ? 'faster' : 'slower'} to reach ${formatPercent(load)}.`,
        ]
      : []
  return {
    load,
    loads: [...sweep.filter((other) => Math.abs(other - load) > 0.02), load].sort((a, b) => a - b),
    warnings,
  }
}

/** The start of a workload, for a study that plays it dozens of times. */
export function firstRequests(workload: Workload, most: number): Workload {
  const { gaps, service, classes, info } = workload
  if (gaps.length <= most) return workload
  const note = `Only the first ${formatCount(most)} of the window's ${formatCount(gaps.length)} requests were replayed; choose another window to see the rest.`
  return {
    gaps: gaps.subarray(0, most),
    service: service.subarray(0, most),
    classes: classes?.subarray(0, most),
    info: { ...info, warnings: [...info.warnings, note] },
  }
}
