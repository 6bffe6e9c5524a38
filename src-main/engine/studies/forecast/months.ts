/** The workers and nodes that the peak hour needs today and at the end of each month. */
import { daysIn } from '@shared/parse/growth-rate'
import { capacityLimits } from '@shared/studies/capacity/schema'
import type { MonthlyNeed } from '@shared/studies/forecast/schema'
import type { WorkloadInfo } from '@shared/workload'
import { minPassing } from '../../linalg/roots'
import { range } from '../../linalg/vector'
import { secondsInDay } from '../../statistics/hours'
import { plannerFor } from '../capacity/planners'
import type { PeakLimit } from './limit'
import { peakAfter, type TrafficOutlook } from './traffic'

const monthCount = 12
/** Nothing is planned beyond this many times what the server carries today. */
const maxMultiple = 20

function monthEnds({ traceStart, window }: WorkloadInfo): Pick<MonthlyNeed, 'month' | 'days'>[] {
  if (!traceStart) return range(1, monthCount + 1).map((k) => ({ month: null, days: k * daysIn.month }))
  const end = Date.parse(traceStart) + 1000 * window.end
  // A month that ends within a day of the log is over.
  const next = new Date(end + 1000 * secondsInDay)
  return range(1, monthCount + 1).map((k) => {
    const last = Date.UTC(next.getUTCFullYear(), next.getUTCMonth() + k) - 1
    return { month: new Date(last).toJSON().slice(0, 7), days: (last - end) / 1000 / secondsInDay }
  })
}

/** Gives the fewest that meet the targets at a rate. Rates must rise, as each search starts from the last answer. */
function counter(limit: PeakLimit, what: 'servers' | 'nodes'): (rate: number) => number | null {
  if (limit.kind !== 'found') return () => null
  const planner = plannerFor(limit.problem)
  let last: number | null = 1
  return (rate) => {
    if (last === null || rate > maxMultiple * limit.rate) return null
    // Scaled so that today's server runs out at the rate that all the batches give together.
    const traffic = (limit.multiple * rate) / limit.rate
    const meets = (count: number): boolean => planner.excess(planner.setup({ traffic, [what]: count })) <= 1
    return (last = minPassing(meets, last, capacityLimits[what]))
  }
}

export function monthlyNeeds(
  outlook: TrafficOutlook,
  limit: PeakLimit | null,
  info: WorkloadInfo,
  grows: boolean,
): MonthlyNeed[] {
  const nodes = limit?.problem.plan.nodes ?? 1
  const hasNodes = info.server ? !info.server.best.shared : nodes > 1
  const [workersAt, nodesAt, maxAt] = (['servers', hasNodes && 'nodes', nodes > 1 ? 'nodes' : 'servers'] as const).map(
    (what) => (limit && what ? counter(limit, what) : () => null),
  )
  const months = [{ month: null, days: 0 }, ...(grows ? monthEnds(info) : [])]
    .map((when) => ({ ...when, ...peakAfter(outlook, when.days) }))
    .filter(({ rate }, k, all) => k < 2 || rate <= maxMultiple * (limit?.kind === 'found' ? limit : all[0]).rate)
  return months.map((month) => ({
    ...month,
    workers: workersAt(month.rate),
    nodes: nodesAt(month.rate),
    atMost: maxAt(month.rateRange[1]),
  }))
}
