/** What a capacity task is given: the traffic, what serves it, and the plan. */
import type { Distribution, MarkedProcess, Process } from '@shared/distributions'
import type { StudiedServer } from '@shared/learned-server'
import type { Detail } from '@shared/studies/capacity/curves'
import type { Growth, Plan } from '@shared/studies/capacity/schema'
import type { Fit } from '@shared/studies/fit/schema'
import type { TraceColumns, TraceSummary } from '@shared/trace'
import type { Workload } from '@shared/workload'

export interface ArrivalAndService {
  arrival: Process
  service: Distribution
}

export interface Rows {
  workload: Workload
  columns: TraceColumns
  summary: TraceSummary
}

export interface OnServer<Log = Rows> {
  learned: StudiedServer
  /** The log that it was learned from, unless only models were shared. */
  log?: Log
  /** The kinds of growth whose arrivals are drawn from the problem's `arrival`, and not taken from the log. */
  modelled: Growth[]
  seed: number
}

/**
 * With `server`, `service` is only the nearest distribution to the work at its limit, and so is `arrival` to the
 * traffic unless a model was fitted. `Log` and `Requests` are references until the problem reaches an engine.
 */
export interface CapacityProblem<Log = Rows, Requests = Workload> extends ArrivalAndService {
  plan: Plan
  server?: OnServer<Log>
  /**
   * Replay these requests through a pool, in place of solving the two distributions. With drawn service times the log
   * is played many times, and added traffic is many copies of it. `requests` caps both, for a quicker and noisier answer.
   */
  replay?: { workload: Requests; seed: number; requests?: number }
  /** Present when the two distributions were fitted to a log, and absent when they were written by hand. */
  fit?: {
    /** The log's requests, if the project holds them. */
    workload?: Requests
    /** The arrivals with service times that depend on them, for the methods that can use those. */
    marked?: MarkedProcess
    equivalent?: Fit['equivalent']
    seed: number
  }
  /** Requests whose rate has a cycle, which a model lacks. Added traffic is then made of copies of them. */
  cyclic?: { workload: Requests; seed: number }
}

/** With Poisson arrivals, a sketch pools many workers into as many as these states allow. */
const sketchStates = 10

export function asPoisson<Log, Requests>(
  problem: CapacityProblem<Log, Requests>,
  detail: Detail = 'full',
): CapacityProblem<Log, Requests> {
  const { service, server } = problem
  const plan = detail === 'full' ? problem.plan : { ...problem.plan, exactStates: sketchStates }
  return {
    arrival: { kind: 'exponential', rate: plan.rate },
    service,
    plan,
    ...(server && { server: { ...server, modelled: ['faster', 'added'] } }),
  }
}

export const classNamesOf = ({ log }: OnServer): string[] => log?.summary.classes.map(({ name }) => name) ?? []
