/** A cluster on its learned server: every node has the learned workers, and keeps the requests that the log sent it. */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { sizeOf, type Server } from '@shared/server'
import type { ClusterAnswer, ClusterAtLoad, NodeAtLoad } from '@shared/studies/cluster/schema'
import type { Workload } from '@shared/workload'
import { dot, largest, range, sum } from '../../linalg/vector'
import { waitProbability } from '../../queues/erlang-c'
import { gather, rowsWhere } from '../../server/log'
import { arrivalTimes } from '../../simulation/requests'
import { simulate } from '../../simulation/simulate'
import { mean } from '../../statistics/moments'
import { sampleQuantile } from '../../statistics/quantiles'
import { firstRequests, refuseOverload, studyLoads } from '../../workload/study-loads'
import { VariabilityCurve } from '../../workload/variability'
import { loggedNodes, playedServer } from '../played-server'

/** The maximum number of requests replayed, twice at each utilisation. */
const maxRequests = 500_000

/** A node with fewer requests has no figures of its own. */
const minNodeRequests = 20

export interface LearnedClusterInput {
  workload: Workload
  /** The names of the trace's nodes. */
  names: string[]
  load?: number
  /** The workers of each node, in place of the learned ones. */
  servers?: number
}

export function studyClusterOnServer(input: LearnedClusterInput, report: OnProgress = ignoreProgress): ClusterAnswer {
  const workload = firstRequests(input.workload, maxRequests)
  const { gaps, service: work, outside, info } = workload
  const logged = loggedNodes(workload)
  const arrivals = arrivalTimes(gaps)
  const span = arrivals[arrivals.length - 1]
  const all = range(0, logged?.nodeCount ?? 0).map((node) => ({
    name: input.names[logged?.inTrace[node] ?? node],
    rows: rowsWhere(work.length, (k) => logged?.nodes[k] === node),
  }))
  const members = all.filter(({ rows }) => rows.length >= minNodeRequests)
  if (!logged || members.length < 2)
    throw new Refusal('Fewer than two nodes have enough requests in this window; use longer logs or a wider window.')

  const learned = playedServer(info, { size: input.servers })
  const hasOneQueue = learned.balancer === 'shared'
  const server: Server = hasOneQueue ? learned : { ...learned, nodes: logged.nodeCount }
  const workers = sizeOf(server.limit) * (hasOneQueue ? server.nodes : 1)
  const of = (values: Float64Array, rows: Uint32Array): Float64Array =>
    gather(values, rows, new Float64Array(rows.length))
  const nodes = members.map(({ rows }) => {
    const [times, ownWork] = [of(arrivals, rows), of(work, rows)]
    const ownGaps = times.map((time, k) => time - (times[k - 1] ?? 0))
    return {
      rows,
      utilization: sum(hasOneQueue ? work : ownWork) / span / workers,
      meanWork: mean(ownWork),
      meanOutside: outside ? mean(of(outside, rows)) : 0,
      curve: new VariabilityCurve(ownGaps, ownWork),
    }
  })
  const shares = members.map(({ rows }) => rows.length / work.length)
  const busiest = largest(nodes.map(({ utilization }) => utilization))
  if (input.load === undefined) refuseOverload(busiest, server)
  const { load, loads } = studyLoads(input.load ?? busiest, null)

  function atLoad(each: number, index: number): ClusterAtLoad {
    report({ stage: 'Replaying the nodes', fraction: index / loads.length })
    const growth = each / busiest
    const requests = { arrivals: arrivalTimes(gaps, 1 / growth), work, outside }
    const { latencies } = simulate(server, { ...requests, nodes: hasOneQueue ? undefined : logged?.nodes })
    const shared = hasOneQueue ? latencies : simulate({ ...server, balancer: 'shared' }, requests).latencies
    const results = nodes.map(({ rows, meanWork, meanOutside, curve, ...node }): NodeAtLoad => {
      const utilization = growth * node.utilization
      const own = of(latencies, rows)
      // Allen and Cunneen: the wait at one worker that is c times as fast, scaled to the chance of waiting at c workers.
      const unit = ((meanWork / workers) * waitProbability(workers, utilization)) / utilization
      return {
        load: utilization,
        replay: mean(own),
        heavyTraffic: meanWork + meanOutside + curve.waitAt(utilization, unit),
        kingman: meanWork + meanOutside + curve.kingmanWaitAt(utilization, unit),
        p99: sampleQuantile(own, 0.99),
        variability: curve.forLoad(utilization).variability,
      }
    })
    const overall = (field: 'heavyTraffic' | 'kingman'): number =>
      dot(
        shares,
        results.map((node) => node[field]),
      ) / sum(shares)
    return {
      load: each,
      meanService: info.service.mean,
      nodes: results,
      replay: mean(latencies),
      heavyTraffic: overall('heavyTraffic'),
      kingman: overall('kingman'),
      p99: sampleQuantile(latencies, 0.99),
      sharedQueue: { mean: mean(shared), p99: sampleQuantile(shared, 0.99) },
    }
  }
  return {
    workload: info,
    load,
    server,
    traffic: load / busiest,
    nodes: members.map(({ name, rows }, i) => ({ name, requests: rows.length, share: shares[i] })),
    loads: loads.map(atLoad),
    warnings: all
      .filter((node) => !members.includes(node))
      .map(({ name }) => `${name} has too few requests for figures of its own.`),
  }
}
