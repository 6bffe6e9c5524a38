/** The server that a study plays a workload through: the learned one with the user's changes, or else a plain pool. */
import { serverToPlay } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import type { Discipline } from '@shared/scenario/simulation'
import { poolServer, sizeOf, type Balancer, type Server } from '@shared/server'
import { disciplineOf } from '@shared/studies/played-server'
import { noNode } from '@shared/trace'
import type { Workload, WorkloadInfo } from '@shared/workload'
import { changedServer } from '../server/play'
import { loggedNodesFor } from '../server/surrogates'

export interface ServerSettings {
  /** The workers, cores or slots of each node. */
  size?: number
  nodeCount?: number
  balancer?: Balancer
  queueLimit?: number | null
}

export function playedServer(info: WorkloadInfo | undefined, settings: ServerSettings): Server {
  const { size, nodeCount, balancer, queueLimit = null } = settings
  const learned = info?.server
  if (!learned) {
    if ((nodeCount ?? balancer) !== undefined)
      throw new Refusal(
        'Nodes and a balancer change a server that was learned from logged durations, and none is used here; leave them out.',
      )
    return poolServer(size ?? 1, queueLimit)
  }
  if (learned.best.shared && nodeCount !== undefined)
    throw new Refusal('All the nodes wait for one shared limit, so their number changes nothing; change its workers.')
  const supposed = size ?? sizeOf(serverToPlay(learned).server.limit)
  return changedServer(learned, { size: supposed, nodes: nodeCount, balancer, queueLimit })
}

/** Under a policy other than its own, a limit of any kind becomes a pool of its size. */
export function withPolicy(server: Server, discipline: Discipline, preemptive: boolean): Server {
  const { limit } = server
  if (limit.kind !== 'pool' && discipline === disciplineOf(limit)) return server
  return { ...server, limit: { kind: 'pool', workers: sizeOf(limit), discipline, preemptive } }
}

export interface LoggedNodes {
  /** Each request's node, numbered from 0 without holes. */
  nodes: Uint16Array
  nodeCount: number
  /** For each of those numbers, the node's number in the trace. */
  inTrace: number[]
}

/** Requests with no logged node are dealt out in turn. */
export function loggedNodes({ nodes }: Workload): LoggedNodes | undefined {
  if (!nodes) return undefined
  const inTrace = [...new Set(nodes)].filter((node) => node !== noNode).sort((a, b) => a - b)
  const numbers = new Map(inTrace.map((node, number) => [node, number]))
  return { nodes: nodes.map((node, k) => numbers.get(node) ?? k % inTrace.length), nodeCount: inTrace.length, inTrace }
}

/** The logged node of each request, where the balancer would choose it again. */
export function nodesToReplay(workload: Workload, server: Server): Uint16Array | undefined {
  const logged = server.balancer === workload.info.server?.server.balancer ? loggedNodes(workload) : undefined
  return logged && loggedNodesFor(server, logged)
}
