/** The searches: each changes one thing about the planned setup until the target is just met. */
import { Refusal } from '@shared/refusal'
import {
  capacityLimits,
  loadOf,
  type Finding,
  type Needs,
  type Plan,
  type Setup,
} from '@shared/studies/capacity/schema'
import { metricName } from '@shared/target'
import { formatCount, formatPercent, formatSeconds } from '@shared/units'
import { boundaryOf, halved, minPassing } from './boundary'
import { fullLoad, Planner, type CapacityProblem } from './planner'

/** An answer's measure lies within this share under the limit. */
const tolerance = 4e-8
const leastLoad = 1e-9

/** A target on time is never met by overload, which only refuses requests. One on loss fails past a load of 2. */
const mostOverload = 2.5

/**
 * The highest load at which `valueAt` meets the target. On the scale that is searched (log odds for a time,
 * logarithms for a loss) the logarithm of a delay or a loss is close to a straight line.
 */
export function highestMeeting(
  { target }: Pick<Plan, 'target'>,
  valueAt: (load: number) => number,
  within = tolerance,
): number | 'under' | 'over' {
  const loadAt = (x: number): number => (target.metric === 'loss' ? Math.exp(x) : 1 / (1 + Math.exp(-x)))
  const most = Math.log(target.metric === 'loss' ? mostOverload : fullLoad / (1 - fullLoad))
  const excess = (x: number): number => Math.log(valueAt(loadAt(x)) / target.limit)
  const found = boundaryOf(excess, -0.5, [Math.log(leastLoad), most], within)
  return 'at' in found ? loadAt(found.at) : found.always
}

const none = (reason: string): Finding => ({ value: null, reason })
const found = (planner: Planner, setup: Setup): Finding => ({
  ...planner.outcome(setup),
  scenario: planner.scenario(setup),
  reason: null,
})

function pointless({ plan }: Planner): Finding | null {
  return plan.target.metric === 'loss' && plan.room === null
    ? none('With unlimited room to wait no request is refused; set the room to plan for loss.')
    : null
}

function underFloor(planner: Planner): Finding | null {
  const [floor, { target }] = [planner.floor(), planner.plan]
  if (floor < target.limit) return null
  return none(
    `The service time alone has a ${target.metric === 'mean' ? 'mean' : metricName(target)} of ${formatSeconds(floor)}, so even a request that never waits misses the target; only faster servers or a looser target can help.`,
  )
}

/** `setupAt` reaches a load by changing the traffic or the speed. */
function byLoad(planner: Planner, setupAt: (load: number) => Setup): Finding {
  const load = highestMeeting(planner.plan, (each) => planner.value(setupAt(each)))
  if (typeof load === 'number') return found(planner, setupAt(load))
  if (load === 'over')
    return none('Requests come so close together that they miss the target even at a load of 1e-9; loosen the target.')
  if (planner.plan.room === null) return found(planner, setupAt(fullLoad))
  return none(
    'The room to wait is so small that the target holds even at 100% load, because the excess is refused instead of delayed; set a target on loss.',
  )
}

export function highestTraffic(question: CapacityProblem): Finding {
  const planner = new Planner(question)
  return (
    pointless(planner) ??
    underFloor(planner) ??
    byLoad(planner, (load) => planner.setup({ traffic: planner.trafficAt(load) }))
  )
}

function fewestServers(planner: Planner): Finding {
  const work = loadOf(planner.plan, planner.setup({ servers: 1 }))
  const { target } = planner.plan
  // Fewer than these cannot do the work, or must refuse too much of it.
  const needed = target.metric === 'loss' ? work * (1 - target.limit) : work
  const meets = (servers: number): boolean => planner.value(planner.setup({ servers })) <= target.limit
  const servers = minPassing(meets, Math.floor(needed) + 1, capacityLimits.servers)
  return servers === null
    ? none(`It takes more than ${formatCount(capacityLimits.servers)} servers; use faster ones, or loosen the target.`)
    : found(planner, planner.setup({ servers }))
}

function leastRoom(planner: Planner): Finding {
  const [load, { limit }] = [loadOf(planner.plan, planner.plan), planner.plan.target]
  if (1 - 1 / load >= limit) {
    return none(
      `At ${formatPercent(load)} load the servers must refuse ${formatPercent(1 - 1 / load)} of the work however much room there is; add servers or speed.`,
    )
  }
  // The search runs over binary digits first, since each solve costs about the same whatever the room.
  const meets = (room: number): boolean => planner.value(planner.setup({ room })) <= limit
  const roomAt = (digits: number): number => Math.min(capacityLimits.room, 2 ** digits - 1)
  const digits = minPassing((n) => meets(roomAt(n)), 0, Math.ceil(Math.log2(capacityLimits.room)))
  if (digits === null)
    return none(`It takes room for more than ${formatCount(capacityLimits.room)} requests; add servers or speed.`)
  const room = halved(meets, digits > 0 ? roomAt(digits - 1) : -1, roomAt(digits))
  return found(planner, planner.setup({ room }))
}

function search(planner: Planner, need: keyof Needs): Finding {
  if (need === 'room') return leastRoom(planner)
  if (need === 'servers') return pointless(planner) ?? underFloor(planner) ?? fewestServers(planner)
  const atTodaysSpeed = loadOf(planner.plan, planner.setup({ speed: 1 }))
  return pointless(planner) ?? byLoad(planner, (load) => planner.setup({ speed: atTodaysSpeed / load }))
}

/** A search can reach a station that is too large to solve, which need not end the rest of the study. */
export function needOf({ need, ...question }: CapacityProblem & { need: keyof Needs }): Finding {
  try {
    return search(new Planner(question), need)
  } catch (error) {
    if (error instanceof Refusal) return none(error.message)
    throw error
  }
}
