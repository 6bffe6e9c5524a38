/** A server: what its requests wait for, how many nodes it has, and how requests are spread over them. */
import { z } from 'zod'
import type { Scenario } from './scenario'
import { disciplines, type Discipline } from './scenario/simulation'

export const balancers = ['round-robin', 'least-connections', 'random', 'two-choices', 'shared'] as const
export type Balancer = (typeof balancers)[number]

export const stagePositions = ['first', 'last', 'loop'] as const
export type StagePosition = (typeof stagePositions)[number]

const count = z.int().min(1).max(1_000_000)

/** What requests wait for on one node. */
export const limitSchema = z
  .discriminatedUnion('kind', [
    /** A request holds one worker for all of its work. `preemptive` matters under SRPT and priorities alone. */
    z.object({ kind: z.literal('pool'), workers: count, discipline: z.enum(disciplines), preemptive: z.boolean() }),
    /**
     * Processor sharing: each of n requests advances at the rate min(1, cores / n). With `threads`, n is at most that,
     * and further requests wait in order.
     */
    z.object({ kind: z.literal('cores'), cores: count, threads: count.optional() }),
    /**
     * One first-come-first-served step of a request, such as a lock or a pool of connections. It comes before the
     * request's other time ('first') or after it ('last'). An event loop ('loop') comes first, and the request must
     * get back onto it to answer.
     */
    z.object({ kind: z.literal('stage'), servers: count, position: z.enum(stagePositions) }),
    /** No limit is known, so nothing waits. */
    z.object({ kind: z.literal('unknown') }),
  ])
  .readonly()
export type Limit = z.infer<typeof limitSchema>

export const serverSchema = z
  .object({
    limit: limitSchema,
    nodes: z.int().min(1).max(65_535),
    /** 'shared' is one queue in front of the workers of all nodes. */
    balancer: z.enum(balancers),
    /** How many requests may wait in each queue, beyond those being served; the next is rejected. Null is unlimited. */
    queueLimit: z.int().min(0).nullable(),
    /** Each node's workers, cores or stage servers, where they differ from the limit's. */
    nodeSizes: z.array(count).readonly().optional(),
    /** Each node's speed, where they differ: work takes half the time on a node of speed 2. */
    nodeSpeeds: z.array(z.number().positive()).readonly().optional(),
  })
  .refine(
    ({ nodes, nodeSizes, nodeSpeeds }) => [nodeSizes, nodeSpeeds].every((list) => !list || list.length === nodes),
    'Give one size and one speed for each node, or leave them out.',
  )
  .refine(
    ({ balancer, nodeSpeeds }) => balancer !== 'shared' || !nodeSpeeds,
    'Nodes behind one shared queue must have the same speed; leave out the speeds, or choose another balancer.',
  )
  .readonly()
export type Server = z.infer<typeof serverSchema>

/** A pool that serves first come, first served. */
export const poolOf = (workers: number): Limit => ({ kind: 'pool', workers, discipline: 'fcfs', preemptive: false })

export const singleNode = (limit: Limit, queueLimit: number | null = null): Server => ({
  limit,
  nodes: 1,
  balancer: 'shared',
  queueLimit,
})

/** One pool of workers behind one queue, which is what a Scenario describes. */
export type PoolServer = Server & { readonly limit: Extract<Limit, { kind: 'pool' }> }

export function poolServer(
  workers: number,
  queueLimit: number | null = null,
  { discipline, preemptive }: { discipline: Discipline; preemptive: boolean } = {
    discipline: 'fcfs',
    preemptive: false,
  },
): PoolServer {
  return { limit: { kind: 'pool', workers, discipline, preemptive }, nodes: 1, balancer: 'shared', queueLimit }
}

/** A Scenario's `capacity` counts the requests in service too. */
export function serverOfScenario(scenario: Omit<Scenario, 'arrival' | 'service'>): PoolServer {
  const { servers, capacity } = scenario
  return poolServer(servers, capacity === null ? null : capacity - servers, scenario)
}

/** The workers, cores or stage servers of a limit; Infinity when it is unknown. */
export function sizeOf(limit: Limit): number {
  switch (limit.kind) {
    case 'pool':
      return limit.workers
    case 'cores':
      return limit.cores
    case 'stage':
      return limit.servers
    case 'unknown':
      return Infinity
  }
}

/** The seconds of work that the whole server can do in a second. It saturates at this divided by the mean work. */
export function workRateOf({ limit, nodes, nodeSizes, nodeSpeeds }: Server): number {
  if (limit.kind === 'unknown') return Infinity
  let total = 0
  for (let node = 0; node < nodes; node++) total += (nodeSizes?.[node] ?? sizeOf(limit)) * (nodeSpeeds?.[node] ?? 1)
  return total
}

/** The workers of a server that is one first-come queue with no limit; null for any other. */
export function firstComeWorkers(server: Server): number | null {
  const { limit, nodes, nodeSpeeds, queueLimit } = server
  const isOneQueue = nodes === 1 && !nodeSpeeds && queueLimit === null
  return isOneQueue && limit.kind === 'pool' && limit.discipline === 'fcfs' ? workRateOf(server) : null
}
