/** The capacity searches. Each varies one of traffic, workers, speed or queue limit until the target is just met. */
import { Refusal } from '@shared/refusal'
import {
  capacityLimits,
  loadOf,
  type SearchResult,
  type Needs,
  type Plan,
  type Setup,
} from '@shared/studies/capacity/schema'
import { metricName } from '@shared/target'
import { formatCount, formatPercent, formatSeconds } from '@shared/units'
import { findRoot, bisectIntegers, minPassing } from './boundary'
import { maxStableUtilization, Planner, type CapacityProblem } from './planner'

/** A search stops when the target's metric is within this relative distance under its limit. */
const tolerance = 4e-8
/** The lowest utilisation that is searched. */
const minUtilization = 1e-9

/**
 * The highest offered utilisation that is searched for a target on rejections, which always fails above 2. A latency
 * target is searched only below 1: overload would meet it only by rejecting requests.
 */
const maxOverload = 2.5

/**
 * The highest utilisation at which `valueAt` meets the target; 'under' if it always does, 'over' if it never does.
 * Searches in logit(utilisation) for latency and log(utilisation) for rejections, where the metric's logarithm is
 * nearly linear.
 */
export function maxUtilizationMeeting(
  { target }: Pick<Plan, 'target'>,
  valueAt: (load: number) => number,
  within = tolerance,
): number | 'under' | 'over' {
  const loadAt = (x: number): number => (target.metric === 'loss' ? Math.exp(x) : 1 / (1 + Math.exp(-x)))
  const upper = Math.log(target.metric === 'loss' ? maxOverload : maxStableUtilization / (1 - maxStableUtilization))
  const excess = (x: number): number => Math.log(valueAt(loadAt(x)) / target.limit)
  const found = findRoot(excess, -0.5, [Math.log(minUtilization), upper], within)
  return 'at' in found ? loadAt(found.at) : found.always
}

const noAnswer = (reason: string): SearchResult => ({ value: null, reason })
const found = (planner: Planner, setup: Setup): SearchResult => ({
  ...planner.outcome(setup),
  scenario: planner.scenario(setup),
  reason: null,
})

/** "No answer" for a target on rejections without a queue limit; otherwise null. */
function lossWithoutQueueLimit({ plan }: Planner): SearchResult | null {
  return plan.target.metric === 'loss' && plan.room === null
    ? noAnswer('Without a queue limit no request is rejected; set a queue limit to plan for rejections.')
    : null
}

/** "No answer" when the service time alone already misses the target; otherwise null. */
function targetBelowServiceTime(planner: Planner): SearchResult | null {
  const floor = planner.noWaitValue()
  const { target } = planner.plan
  if (floor < target.limit) return null
  return noAnswer(
    `The service time alone has a ${target.metric === 'mean' ? 'mean' : metricName(target)} of ${formatSeconds(floor)}, so even a request that never waits misses the target; only faster workers or a looser target can help.`,
  )
}

/** Finds the setup with the highest utilisation that meets the target. `setupAt` varies the traffic or the speed. */
function searchUtilization(planner: Planner, setupAt: (load: number) => Setup): SearchResult {
  const load = maxUtilizationMeeting(planner.plan, (each) => planner.value(setupAt(each)))
  if (typeof load === 'number') return found(planner, setupAt(load))
  if (load === 'over')
    return noAnswer(
      'Requests come so close together that they miss the target even at a utilisation of 1e-9; loosen the target.',
    )
  if (planner.plan.room === null) return found(planner, setupAt(maxStableUtilization))
  return noAnswer(
    'The queue limit is so small that the target holds even at 100% utilisation, because excess requests are rejected instead of queued; set a target on rejections.',
  )
}

export function highestTraffic(problem: CapacityProblem): SearchResult {
  const planner = new Planner(problem)
  return (
    lossWithoutQueueLimit(planner) ??
    targetBelowServiceTime(planner) ??
    searchUtilization(planner, (load) => planner.setup({ traffic: planner.trafficAt(load) }))
  )
}

function minWorkers(planner: Planner): SearchResult {
  const work = loadOf(planner.plan, planner.setup({ servers: 1 }))
  const { target } = planner.plan
  // Fewer workers than this cannot keep up, or must reject more than the target allows.
  const needed = target.metric === 'loss' ? work * (1 - target.limit) : work
  const meets = (servers: number): boolean => planner.value(planner.setup({ servers })) <= target.limit
  const servers = minPassing(meets, Math.floor(needed) + 1, capacityLimits.servers)
  return servers === null
    ? noAnswer(
        `It takes more than ${formatCount(capacityLimits.servers)} workers; use faster ones, or loosen the target.`,
      )
    : found(planner, planner.setup({ servers }))
}

function minQueueLimit(planner: Planner): SearchResult {
  const load = loadOf(planner.plan, planner.plan)
  const { limit } = planner.plan.target
  if (1 - 1 / load >= limit) {
    return noAnswer(
      `At ${formatPercent(load)} utilisation the workers must reject ${formatPercent(1 - 1 / load)} of the work whatever the queue limit; add workers or make them faster.`,
    )
  }
  // Brackets the limit between powers of two first, since a solve costs about the same for any queue limit.
  const meets = (room: number): boolean => planner.value(planner.setup({ room })) <= limit
  const queueLimitAt = (digits: number): number => Math.min(capacityLimits.room, 2 ** digits - 1)
  const digits = minPassing((n) => meets(queueLimitAt(n)), 0, Math.ceil(Math.log2(capacityLimits.room)))
  if (digits === null)
    return noAnswer(
      `It takes a queue limit of more than ${formatCount(capacityLimits.room)} requests; add workers or make them faster.`,
    )
  const room = bisectIntegers(meets, digits > 0 ? queueLimitAt(digits - 1) : -1, queueLimitAt(digits))
  return found(planner, planner.setup({ room }))
}

function search(planner: Planner, need: keyof Needs): SearchResult {
  if (need === 'room') return minQueueLimit(planner)
  if (need === 'servers')
    return lossWithoutQueueLimit(planner) ?? targetBelowServiceTime(planner) ?? minWorkers(planner)
  const atTodaysSpeed = loadOf(planner.plan, planner.setup({ speed: 1 }))
  return (
    lossWithoutQueueLimit(planner) ??
    searchUtilization(planner, (load) => planner.setup({ speed: atTodaysSpeed / load }))
  )
}

/** The workers, speed or queue limit needed. A queue too large to solve gives a reason instead of ending the study. */
export function needOf({ need, ...problem }: CapacityProblem & { need: keyof Needs }): SearchResult {
  try {
    return search(new Planner(problem), need)
  } catch (error) {
    if (error instanceof Refusal) return noAnswer(error.message)
    throw error
  }
}
