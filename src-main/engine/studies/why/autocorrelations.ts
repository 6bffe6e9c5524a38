/** The autocorrelation of interarrival times, service times and sizes (Ghosh and Squillante, figures 1a and 1b). */
import type { Autocorrelations } from '@shared/studies/why/schema'
import type { TraceColumns } from '@shared/trace'
import type { Correlogram } from '@shared/trace-profile'
import type { Workload } from '@shared/workload'
import { correlogram } from '../../statistics/correlation'

const lags = [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100]

/** A lag is used only if the series is this many times as long. */
const minLengthPerLag = 10

function correlogramOf(values: Float64Array): Correlogram | null {
  const within = lags.filter((lag) => lag * minLengthPerLag <= values.length)
  return within.length > 0 ? correlogram(values, values, within) : null
}

export function autocorrelationsOf({
  workload,
  columns,
}: {
  workload: Workload
  columns: TraceColumns
}): Autocorrelations {
  const { gaps, service, info } = workload
  return {
    interarrival: info.countInterval ? null : correlogramOf(gaps),
    service: info.service.law ? null : correlogramOf(service),
    size: columns.sizes ? correlogramOf(new Float64Array(columns.sizes).filter((size) => size >= 0)) : null,
  }
}
