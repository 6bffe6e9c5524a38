/** What the studies that replay a workload at several utilisations have in common. */
import { Refusal } from '@shared/refusal'
import type { Server } from '@shared/server'
import { serverText } from '@shared/studies/server/wording'
import { formatCount, formatPercent } from '@shared/units'
import { measuredLoad, defaultLoad, type Workload, type WorkloadInfo } from '@shared/workload'

const sweep = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]

export interface StudyLoads {
  load: number
  /** In rising order, `load` among them. */
  loads: number[]
  warnings: string[]
}

/** The measured utilisation of each worker; null if the service times have no known scale. */
export function utilizationPerWorker(info: WorkloadInfo, workers: number): number | null {
  const whole = measuredLoad(info)
  return whole === null ? null : whole / workers
}

/** The utilisation to report (the one requested, else the measured one if usable) and the sweep around it. */
export function studyLoads(requested: number | undefined, measured: number | null): StudyLoads {
  const usable = measured !== null && measured >= 0.05 && measured <= 0.99
  const load = requested ?? (usable ? measured : defaultLoad)
  const warnings =
    requested === undefined && measured !== null && !usable
      ? [
          `The measured utilisation is ${formatPercent(measured)}, so the traffic was run ${measured < load ? 'faster' : 'slower'} to reach ${formatPercent(load)}.`,
        ]
      : []
  return {
    load,
    loads: [...sweep.filter((other) => Math.abs(other - load) > 0.02), load].sort((a, b) => a - b),
    warnings,
  }
}

/** Refuses a server that today's traffic, at this utilisation, would overload. */
export function refuseOverload(utilization: number, server: Server): void {
  if (utilization < 1) return
  throw new Refusal(
    `Today's traffic would put ${serverText(server)} at ${formatPercent(utilization)} utilisation, so the queue would grow without end; add workers, or choose a lower utilisation.`,
  )
}

/** The first `max` requests of a workload, for a study that replays it dozens of times. */
export function firstRequests(workload: Workload, max: number): Workload {
  const { gaps, service, classes, outside, endpoints, nodes, info } = workload
  if (gaps.length <= max) return workload
  const note = `Only the first ${formatCount(max)} of the window's ${formatCount(gaps.length)} requests were replayed; choose another window to see the rest.`
  return {
    gaps: gaps.subarray(0, max),
    service: service.subarray(0, max),
    classes: classes?.subarray(0, max),
    outside: outside?.subarray(0, max),
    endpoints: endpoints?.subarray(0, max),
    nodes: nodes?.subarray(0, max),
    info: { ...info, warnings: [...info.warnings, note] },
  }
}
