/** The capacity searches. Each varies one of traffic, workers, nodes, speed or queue limit until every target is just met. */
import { Refusal } from '@shared/refusal'
import { capacityLimits, type Needs, type SearchResult, type Setup } from '@shared/studies/capacity/schema'
import { unitNameIn } from '@shared/studies/capacity/wording'
import { metricName } from '@shared/target'
import { formatCount, formatPercent, formatSeconds } from '@shared/units'
import { bisectIntegers, findRoot, minPassing } from '../../linalg/roots'
import { maxUsers } from '../../load-test/predict'
import { LoadTestPlanner } from './load-test-planner'
import { maxStableUtilization, type Planner, type Side } from './planner'
import { plannerFor } from './planners'
import type { CapacityProblem } from './problem'

/** The lowest utilisation that is searched. */
const minUtilization = 1e-9

/**
 * The highest offered utilisation that is searched for a target on rejections, which always fails above 2. A latency
 * target is searched only below 1: overload would meet it only by rejecting requests.
 */
const maxOverload = 2.5
/** The speeds that are searched for a closed load test, as multiples of today's. */
const speedLimits = [1e-2, 1e4]

/** The value of what a search varies at which the targets are just met; 'under' if they always are, 'over' if never. */
type Boundary = number | 'under' | 'over'

const hasLossTarget = ({ targets, plan }: Planner): boolean =>
  plan.room !== null && targets.some(({ metric }) => metric === 'loss')

/**
 * The highest utilisation that meets the targets. Searches in logit(utilisation) for latency and log(utilisation) for
 * rejections, where the metric's logarithm is nearly linear.
 */
function maxUtilization(planner: Planner, setupAt: (load: number) => Setup, side?: Side): Boundary {
  const mayOverload = hasLossTarget(planner)
  const loadAt = (x: number): number => (mayOverload ? Math.exp(x) : 1 / (1 + Math.exp(-x)))
  const upper = Math.log(mayOverload ? maxOverload : maxStableUtilization / (1 - maxStableUtilization))
  const excess = (x: number): number => Math.log(planner.excess(setupAt(loadAt(x)), side))
  const found = findRoot(excess, -0.5, [Math.log(minUtilization), upper], planner.tolerance)
  if ('at' in found) return loadAt(found.at)
  return found.always === 'under' && planner.plan.room === null ? maxStableUtilization : found.always
}

function maxTraffic(planner: Planner, side?: Side): Boundary {
  if (planner instanceof LoadTestPlanner) {
    const misses = (users: number): boolean => planner.excess(planner.withUsers(users), side) > 1
    if (misses(1)) return 'over'
    // Behind a queue limit latency stops growing, and more users only have more of their requests rejected.
    const limit = planner.plan.room === null ? maxUsers : Math.min(maxUsers, 20 * Math.ceil(planner.kneeUsers() ?? 1))
    const users = minPassing(misses, 2, limit)
    return users === null ? 'under' : (users - 1) / planner.test.users
  }
  const load = maxUtilization(planner, (each) => planner.setup({ traffic: planner.trafficAt(each) }), side)
  return typeof load === 'number' ? planner.trafficAt(load) : load
}

function minSpeed(planner: Planner, side?: Side): Boundary {
  if (planner instanceof LoadTestPlanner) {
    const excess = (x: number): number => Math.log(planner.excess(planner.setup({ speed: Math.exp(-x) }), side))
    const found = findRoot(excess, 0, [-Math.log(speedLimits[1]), -Math.log(speedLimits[0])], planner.tolerance)
    return 'at' in found ? Math.exp(-found.at) : found.always
  }
  const atTodaysSpeed = planner.load(planner.setup({ speed: 1 }))
  const load = maxUtilization(planner, (each) => planner.setup({ speed: atTodaysSpeed / each }), side)
  return typeof load === 'number' ? atTodaysSpeed / load : load
}

function minCount(planner: Planner, what: 'servers' | 'nodes', side?: Side): Boundary {
  const meets = (count: number): boolean => planner.excess(planner.setup({ [what]: count }), side) <= 1
  const allowedLoss = Math.min(...planner.targets.map(({ metric, limit }) => (metric === 'loss' ? limit : 1)))
  const work = planner.load(planner.setup({ [what]: 1 }))
  // Fewer than this cannot keep up, or must reject more than the target allows.
  const needed = hasLossTarget(planner) ? work * (1 - allowedLoss) : work
  const from = planner instanceof LoadTestPlanner || side === 'low' ? 1 : Math.floor(needed) + 1
  return minPassing(meets, from, capacityLimits[what]) ?? 'over'
}

const noAnswer = (reason: string): SearchResult => ({ value: null, reason })

/** "No answer" when the only targets are on rejections and there is no queue limit; otherwise null. */
function lossWithoutQueueLimit({ plan, targets }: Planner): SearchResult | null {
  return targets.every(({ metric }) => metric === 'loss') && plan.room === null
    ? noAnswer('Without a queue limit no request is rejected; set a queue limit to plan for rejections.')
    : null
}

/** "No answer" when a request that never waits already misses a target; otherwise null. */
function targetBelowServiceTime(planner: Planner): SearchResult | null {
  const target = planner.targets.find((each) => planner.noWaitValue(each) > each.limit)
  if (!target) return null
  const floor = `${metricName(target).replace(/^mean latency$/, 'mean')} of ${formatSeconds(planner.noWaitValue(target))}`
  return noAnswer(
    planner.plan.server
      ? `With no waiting at all, requests have a ${floor}, so only faster code or a looser target can help.`
      : `The service time alone has a ${floor}, so even a request that never waits misses the target; only faster workers or a looser target can help.`,
  )
}

const alwaysMet =
  'The queue limit is so small that the target holds even at 100% utilisation, because excess requests are rejected instead of queued; set a target on rejections.'

/** Runs a search for the estimate and, unless `withRange` is false, for both ends of its range. */
function searchFor(
  planner: Planner,
  what: 'traffic' | 'speed' | 'servers' | 'nodes',
  search: (side?: Side) => Boundary,
  neverMet: string,
  withRange = true,
): SearchResult {
  const value = search()
  if (typeof value !== 'number') return noAnswer(value === 'over' ? neverMet : alwaysMet)
  const setup = planner.setup({ [what]: value })
  const result = { ...planner.outcome(setup), scenario: planner.scenario(setup), reason: null }
  if (!planner.hasRange || !withRange) return result
  const [hopeful, careful] = [search('low'), search('high')].map((end) => {
    if (typeof end === 'number') return end
    return (end === 'over') === (what === 'traffic') ? 0 : Infinity
  })
  const high = Math.max(hopeful, value, careful)
  return { ...result, within: [Math.min(hopeful, value, careful), high < Infinity ? high : null] }
}

export function trafficOn(planner: Planner, withRange = true): SearchResult {
  const neverMet = 'The target is missed however light the traffic is; loosen the target.'
  return (
    lossWithoutQueueLimit(planner) ??
    targetBelowServiceTime(planner) ??
    searchFor(planner, 'traffic', (side) => maxTraffic(planner, side), neverMet, withRange)
  )
}

type SearchProblem = CapacityProblem & { withRange?: boolean }

export const highestTraffic = ({ withRange, ...problem }: SearchProblem): SearchResult =>
  trafficOn(plannerFor(problem), withRange)

/** For a limit that the log does not show: the traffic up to which every limit that it allows meets the targets. */
export function assuredTraffic(problem: CapacityProblem): number | null {
  const planner = plannerFor(problem, { asLogged: true })
  const traffic = targetBelowServiceTime(planner) ? 'over' : maxTraffic(planner, 'high')
  return typeof traffic === 'number' ? traffic : null
}

function minQueueLimit(planner: Planner): SearchResult {
  const load = planner.load(planner.setup())
  const { limit } = planner.targets.find(({ metric }) => metric === 'loss') ?? planner.plan.target
  if (1 - 1 / load >= limit) {
    return noAnswer(
      `At ${formatPercent(load)} utilisation the workers must reject ${formatPercent(1 - 1 / load)} of the work whatever the queue limit; add workers or make them faster.`,
    )
  }
  // Brackets the limit between powers of two first, since a solve costs about the same for any queue limit.
  const meets = (queueLimit: number): boolean =>
    (planner.measures(planner.setup({ room: queueLimit }))?.loss ?? 1) <= limit
  const queueLimitAt = (digits: number): number => Math.min(capacityLimits.room, 2 ** digits - 1)
  const digits = minPassing((n) => meets(queueLimitAt(n)), 0, Math.ceil(Math.log2(capacityLimits.room)))
  if (digits === null)
    return noAnswer(
      `It takes a queue limit of more than ${formatCount(capacityLimits.room)} requests; add workers or make them faster.`,
    )
  const room = bisectIntegers(meets, digits > 0 ? queueLimitAt(digits - 1) : -1, queueLimitAt(digits))
  const setup = planner.setup({ room })
  const outcome = planner.outcome(setup)
  if (outcome.meets) return { ...outcome, scenario: planner.scenario(setup), reason: null }
  return noAnswer(
    'A queue limit that rejects few enough requests lets them wait too long; add workers or make them faster.',
  )
}

export type Need = keyof Required<Needs>

export function needOn(planner: Planner, need: Need, withRange = true): SearchResult {
  if (need === 'room') return minQueueLimit(planner)
  const unanswerable = lossWithoutQueueLimit(planner)
  if (unanswerable) return unanswerable
  if (need === 'speed') {
    const neverMet = 'The time that requests spend outside the limit already misses the target.'
    return searchFor(planner, need, (side) => minSpeed(planner, side), neverMet, withRange)
  }
  const units = need === 'nodes' ? 'nodes' : `${unitNameIn(planner.plan)}s`
  const tooMany = `It takes more than ${formatCount(capacityLimits[need])} ${units}; use faster ones, or loosen the target.`
  return (
    targetBelowServiceTime(planner) ??
    searchFor(planner, need, (side) => minCount(planner, need, side), tooMany, withRange)
  )
}

/** The workers, nodes, speed or queue limit needed. A queue too large to solve gives a reason instead of ending the study. */
export function needOf({ need, withRange, ...problem }: SearchProblem & { need: Need }): SearchResult {
  try {
    return needOn(plannerFor(problem), need, withRange)
  } catch (error) {
    if (error instanceof Refusal) return noAnswer(error.message)
    throw error
  }
}
