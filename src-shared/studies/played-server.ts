/** The learned server as a study played it, with the user's changes, and how an answer on it begins. */
import { z } from 'zod'
import type { LearnedServer } from '../learned-server'
import type { Discipline } from '../scenario/simulation'
import { balancers, sizeOf, type Limit, type Server } from '../server'
import { sentences } from '../wording'
import type { WorkloadInfo } from '../workload'
import { boundSentence, mismatchSentence, serverText } from './server/wording'

/** The settings that change the nodes of a learned server. */
export const nodeFields = {
  nodeCount: z.int().min(1).max(10_000).optional(),
  balancer: z.enum(balancers).optional(),
}

/** The order in which a limit serves its requests. */
export const disciplineOf = (limit: Limit): Discipline =>
  limit.kind === 'pool' ? limit.discipline : limit.kind === 'cores' ? 'ps' : 'fcfs'

const sameSize = (a: Server, b: Server): boolean => sizeOf(a.limit) === sizeOf(b.limit) && a.nodes === b.nodes

/** Whether a played server is the learned one with nothing changed. */
export const isAsLearned = (played: Server, { server }: LearnedServer): boolean =>
  sameSize(played, server) &&
  played.balancer === server.balancer &&
  played.queueLimit === server.queueLimit &&
  disciplineOf(played.limit) === disciplineOf(server.limit)

/** Begins a sentence, such as "On the learned server (a pool of 4 workers)". */
export function onServerText(played: Server, { server, bound }: LearnedServer): string {
  if (bound) return `If the server is ${serverText(played)}`
  if (!sameSize(played, server)) return `With ${serverText(played)}, where the log shows ${serverText(server)}`
  const balancer = played.balancer === server.balancer ? '' : ` with the balancer "${played.balancer}"`
  return `On the learned server (${serverText(server)})${balancer}`
}

/** What a headline must open with: that the server does not give back today's latency. */
export const openingSentence = ({ server }: WorkloadInfo): string | false => !!server && mismatchSentence(server)

/** The first warning of a study that supposed a limit, because the log showed none. */
export function supposedLimitWarnings({ server }: WorkloadInfo): string[] {
  const bound = server && boundSentence(server)
  return sentences(
    bound && `These figures suppose a limit; if you know the number of workers, give it (--workers). ${bound}`,
  )
}

/** For a study that sent other traffic than the logged one, or sent it to another server. */
export const closedTestWarnings = ({ server }: WorkloadInfo): string[] =>
  sentences(
    server?.closed &&
      'This log is a closed load test, whose users send less when the server slows. It is treated as open traffic here, which does not, so waits come out longer than the test would show.',
  )
