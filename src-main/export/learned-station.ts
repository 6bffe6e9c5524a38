/** A learned server as the one multi-server station that other tools can take, and what that leaves out. */
import { serverToPlay, type LearnedServer } from '@shared/learned-server'
import { sizeOf, type Server } from '@shared/server'
import { serverText } from '@shared/studies/server/wording'
import { formatCount, formatSeconds } from '@shared/units'
import { counted, sentences } from '@shared/wording'

export interface Station {
  server: Server
  /** The workers, cores or slots of each node. */
  size: number
  /** Of all nodes. */
  total: number
  /** The mean time that a request spends outside the limit, in seconds. */
  outside: number
  /** What the server is, and whether its size is assumed. */
  description: string
  /** Where one first-come-first-served queue in front of `total` servers differs from it. */
  approximations: string[]
}

export function stationOf(learned: LearnedServer): Station {
  const { server, assumed } = serverToPlay(learned)
  const { limit, nodes, balancer } = server
  const size = sizeOf(limit)
  const outside = learned.meanOutside
  return {
    server,
    size,
    total: size * nodes,
    outside,
    description: assumed
      ? `The log showed no limit, so ${serverText(server)} is assumed: the smallest that it does not rule out.`
      : `The learned server: ${serverText(server)}. A service time is a request's work there, without waiting.`,
    approximations: sentences(
      nodes > 1 &&
        balancer !== 'shared' &&
        `Approximate: the ${counted(nodes, 'node')} are pooled into one queue for ${formatCount(size * nodes)} workers, which waits less than their own queues behind ${balancer} balancing.`,
      limit.kind === 'cores' &&
        'Approximate: requests really share the cores, and here are served first come, first served.',
      limit.kind === 'stage' &&
        limit.position === 'loop' &&
        'Approximate: a request visits the event loop once here, and really returns to it to answer.',
      outside > 0.005 * learned.meanWork &&
        `Add ${formatSeconds(outside)}, the mean time outside the limit, to a latency from this queue.`,
    ),
  }
}
