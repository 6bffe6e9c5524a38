/** Settings of an incident that cannot be used, or that would be ignored in silence. */
import { Refusal } from '@shared/refusal'
import { isIncident } from '@shared/studies/surge/incident'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { formatCount, formatPercent, formatSeconds } from '@shared/units'
import { counted } from '@shared/wording'
import { Random } from '../../../simulation/random'
import { learnedOf, surgeServer, type SurgeInput } from '../scenario'
import type { Setup } from './setup'

export function refuseIdleSettings(settings: SurgeSettings): void {
  const { timeout, retries, backoff, jitter, retryBudget, cancelAbandoned, lostNodes, backlog } = settings
  if (retries && timeout === undefined && backlog === null && !lostNodes)
    throw new Refusal('Nothing here makes a request fail, so none would be retried; give a time-out (--timeout).')
  if (retries === undefined && (backoff || jitter || retryBudget !== undefined))
    throw new Refusal('A back-off, its jitter and a budget apply to retries; give the number of retries (--retries).')
  if (settings.threads !== undefined && !isIncident(settings))
    throw new Refusal('Threads are used only with a time-out, a lost node or a backlog; give one, or leave them out.')
  if (jitter && !backoff) throw new Refusal('Jitter varies the wait before a retry; give that wait (--backoff).')
  if (cancelAbandoned && timeout === undefined)
    throw new Refusal('Work is abandoned only when its client times out; give a time-out (--timeout).')
}

export function refuseImpossibleIncident(input: SurgeInput): void {
  const { method, lostNodes, startBacklog, horizon, changes, backlog, threads } = input.settings
  const { nodes, balancer, limit } = surgeServer(input)
  if (threads !== undefined && limit.kind !== 'cores')
    throw new Refusal(
      'Threads apply to a server whose requests share its cores, and this one has none; leave them out.',
    )
  if (limit.kind === 'cores' && (limit.threads ?? Infinity) < limit.cores)
    throw new Refusal('With fewer threads than cores, the threads are the limit; give them as a pool (--kind pool).')
  if (method !== 'auto' && method !== 'simulation')
    throw new Refusal(
      'Time-outs, retries, lost nodes and a starting backlog can only be simulated; let Caudal choose the method.',
    )
  if (horizon !== undefined && [...changes, lostNodes].some((change) => change && change.from >= horizon))
    throw new Refusal(
      `A change starts after the ${formatSeconds(horizon)} that the queue is followed for; start it earlier, or follow the queue for longer.`,
    )
  if (startBacklog && backlog !== null && startBacklog > backlog * (balancer === 'shared' ? 1 : nodes))
    throw new Refusal(
      `A backlog of ${formatCount(startBacklog)} does not fit under a queue limit of ${formatCount(backlog)}; raise the limit, or leave it out.`,
    )
  if (!lostNodes) return
  if (learnedOf(input)?.best.shared)
    throw new Refusal('All the nodes wait for one shared limit, so losing one does not lower it; change its workers.')
  const needsOne = lostNodes.duration === null || Boolean(startBacklog)
  if (lostNodes.count > nodes - +needsOne)
    throw new Refusal(
      `The server has ${counted(nodes, 'node')}, so losing ${formatCount(lostNodes.count)} ${lostNodes.count > nodes ? 'is not possible' : 'leaves none to do the work'}; give the number of nodes (--node-count).`,
    )
}

/** A time-out that most requests miss on an idle server is more likely a slip of the unit than a question. */
export function refuseShortTimeout({ policy: { timeout = Infinity }, demands, ownTime }: Setup): void {
  const { work, outside } = demands.draw(2000, new Random(1, 34))
  const share = work.filter((each, k) => each + (outside?.[k] ?? 0) > timeout).length / work.length
  if (share > 0.5)
    throw new Refusal(
      `A request takes ${formatSeconds(ownTime)} on average, so about ${formatPercent(Math.round(share * 20) / 20)} would miss a time-out of ${formatSeconds(timeout)} on an idle server; give a longer one (--timeout).`,
    )
}
