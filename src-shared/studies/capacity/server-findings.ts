/** The sentences of a capacity answer on a learned server. */
import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import type { StudiedServer } from '../../learned-server'
import { sizeOf } from '../../server'
import { quantileName } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { trafficText } from '../baseline'
import { serverText } from '../server/wording'
import { isFound, levelOf, targetsOf, type CapacityAnswer, type Plan, type SearchResult, type WhatIf } from './schema'
import {
  bindingText,
  goalHolds,
  goalText,
  growthText,
  queueLimitText,
  rejectedText,
  theTarget,
  unitNameIn,
  valuesText,
  verdictText,
} from './wording'

const speedText = (speed: number): string =>
  speed === 2
    ? 'twice as fast'
    : speed >= 1
      ? `${formatNumber(speed)} times as fast`
      : `at ${formatPercent(speed)} of today's speed`

export const unitsText = (plan: Plan, count: number): string =>
  `${counted(count, unitNameIn(plan))}${(plan.nodes ?? 1) > 1 ? ' on each node' : ''}`

/** What the plan changes of the server, such as " with 2 nodes"; empty if nothing. */
export function changesText(plan: Plan, { server }: StudiedServer, names?: EndpointNames): string {
  const { servers, nodes = 1, balancer, speed, room, endpoint } = plan
  const changes = sentences(
    !plan.workersSupposed && servers !== sizeOf(server.limit) && unitsText(plan, servers),
    nodes !== server.nodes && counted(nodes, 'node'),
    nodes > 1 && balancer !== server.balancer && (balancer === 'shared' ? 'one shared queue' : `${balancer} balancing`),
    speed !== 1 && `all work ${speedText(speed)}`,
    endpoint && `${endpointLabel(endpoint.endpoint, names)} ${speedText(endpoint.speed)}`,
    room !== null && queueLimitText(room),
  )
  return changes.length > 0 ? ` with ${listed(changes)}` : ''
}

/** Such as " (range 3 to 5)"; empty when the ends print alike. */
function withinText(result: SearchResult, format: (value: number) => string): string {
  if (!isFound(result) || !result.within) return ''
  const [low, high] = result.within
  if (high === null) return ` (range ${format(low)} or more)`
  return format(low) === format(high) ? '' : ` (range ${format(low)} to ${format(high)})`
}

export function plannedSentence({ plan, planned }: WhatIf, learned: StudiedServer, names?: EndpointNames): string {
  const changes = changesText(plan, learned, names)
  const rate = `${formatNumber(planned.rate)} requests a second`
  const opening = planned.users
    ? `At ${counted(planned.users, 'user')}${changes}, throughput is ${formatNumber(planned.throughput ?? planned.rate)} requests a second and`
    : `At ${trafficText(plan.traffic)} (${rate}${growthText(plan)})${changes},`
  if (planned.meanResponse === null) {
    const why =
      planned.load >= 1
        ? `that is ${formatPercent(planned.load)} of what it can serve`
        : 'its busiest period is more than it can serve'
    return `${opening} the server saturates: ${why}, so the queue keeps growing.`
  }
  if (plan.room === null && targetsOf(plan).every(({ metric }) => metric === 'loss'))
    return `${opening} no request is rejected, as there is no queue limit.`
  const values = valuesText(plan, planned, true)
  const isSure = targetsOf(plan).every(({ limit }, i) => (planned.range?.values[i][1] ?? Infinity) <= limit)
  const verdict = `${verdictText(plan, planned)}${targetsOf(plan).length === 1 ? ` of ${goalText(plan)}` : ''}`
  const doubt = planned.meets && !isSure ? ', though not over the whole range' : ''
  const condition = plan.workersSupposed && (plan.traffic > 1 || changes) ? ' if no limit is met' : ''
  return `${opening} ${values}${condition}, which ${verdict}${doubt}${rejectedText(plan, planned)}.`
}

export function headroomSentence(result: CapacityAnswer, learned: StudiedServer, changes: string): string {
  const { plan, headroom } = result
  const highest = result.highest[plan.growth]
  const users = (traffic: number): string => formatCount(traffic * (learned.closed?.users ?? 1))
  if (!isFound(highest)) return `No max traffic was found for ${goalText(plan)}${changes}. ${highest.reason}`
  const amount = (traffic: number): string =>
    learned.closed ? `${users(traffic)} users` : trafficText(Number(traffic.toPrecision(3)))
  if (plan.workersSupposed) {
    const assured = headroom?.range[0] ?? 0
    const rest = `If it has ${unitsText(plan, plan.servers)}, that is ${amount(highest.traffic)}; give the workers that it has (--workers) for a definite answer.`
    return assured > 1.1
      ? `${goalHolds(result)} up to at least ${amount(assured)}${changes}, and how much further depends on the limit. ${rest}`
      : `How much traffic ${goalText(plan)} allows${changes} depends on a limit that the log does not show. ${rest}`
  }
  const range = withinText(highest, learned.closed ? users : (value) => formatNumber(value))
  const only = highest.traffic < 1 ? ' only' : ''
  return `${goalHolds(result)}${only} up to ${amount(highest.traffic)}${range}${changes}: ${formatNumber(highest.rate)} requests a second, at ${formatPercent(highest.load)} utilisation.${bindingText(plan, highest)}`
}

export function todaySentence({ server, measured, utilization, closed }: StudiedServer): string {
  const latency = `a mean of ${formatSeconds(measured.meanResponse)} and a p99 of ${formatSeconds(measured.p99)}`
  const users = closed ? ` from ${closed.ramping ? 'up to ' : ''}${counted(closed.users, 'user')}` : ''
  const busy = utilization === null ? '' : `, on ${serverText(server)} at ${formatPercent(utilization)} utilisation`
  return `The log measured ${latency} at ${formatNumber(measured.rate)} requests a second${users}${busy}.`
}

export function needsSentence({ plan, planned, servers, nodes, speed, room }: CapacityAnswer): string | false {
  if (plan.workersSupposed && plan.traffic <= 1 && planned.meets) return false
  const spare = planned.meets && !plan.workersSupposed && (plan.room !== null || room === null)
  const options = sentences(
    isFound(servers) &&
      !(spare && servers.servers >= plan.servers) &&
      unitsText(plan, servers.servers) + withinText(servers, formatCount),
    nodes &&
      isFound(nodes) &&
      !plan.workersSupposed &&
      !(spare && (nodes.nodes ?? 1) >= (plan.nodes ?? 1)) &&
      counted(nodes.nodes ?? 1, 'node') + withinText(nodes, formatCount),
    !spare &&
      !plan.workersSupposed &&
      isFound(speed) &&
      `all work ${speedText(speed.speed)}${withinText(speed, (value) => formatNumber(value))}`,
    isFound(room) && queueLimitText(room.room ?? 0),
  )
  if (options.length === 0) return false
  const at = planned.users ? counted(planned.users, 'user') : trafficText(plan.traffic)
  if (plan.workersSupposed)
    return `If its only limit is a pool of workers, meeting ${theTarget(plan)} at ${at} takes ${options.join(', or ')}.`
  return spare
    ? `At ${at} ${theTarget(plan)} would still be met with ${options.join(', or ')}.`
    : `To meet ${theTarget(plan)} at ${at} takes ${options.join(', or ')}.`
}

export function endpointSentence({ plan, unchanged }: CapacityAnswer, { closed }: StudiedServer): string | false {
  if (!unchanged) return false
  const { planned, highest } = unchanged
  const latency = planned.value === null ? 'the server saturates' : valuesText(plan, planned)
  const amount = isFound(highest) && (closed ? counted(highest.users ?? 1, 'user') : trafficText(highest.traffic))
  const headroom = amount && !plan.workersSupposed ? `, and the max is ${amount}` : ''
  return `Without the faster endpoint${plan.workersSupposed ? `, and if it has ${unitsText(plan, plan.servers)},` : ''} ${latency}${headroom}.`
}

export function loadTestSentences({ plan, loadTest }: WhatIf): string[] {
  if (!loadTest) return []
  const { kneeUsers, open } = loadTest
  const traffic = `open traffic of ${formatNumber(open.rate)} requests a second, which does not wait for answers,`
  return sentences(
    kneeUsers !== null &&
      `The knee is at ${counted(kneeUsers, 'user')}: past it, more users add latency and hardly any throughput.`,
    !plan.workersSupposed &&
      capitalized(
        open.meanResponse === null || open.quantile === null
          ? `${traffic} would all but saturate the server, and its latency would be far higher.`
          : `${traffic} would have a mean of ${formatSeconds(open.meanResponse)} and a ${quantileName(levelOf(plan))} of ${formatSeconds(open.quantile)}.`,
      ),
  )
}
