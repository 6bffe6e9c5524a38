/**
 * A cluster of one-worker nodes behind a load balancer: equation 1 of Ghosh and Squillante over the nodes' own logs.
 */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import type { ClusterAnswer, ClusterAtLoad, NodeAtLoad } from '@shared/studies/cluster/schema'
import { meanServiceAt, type Workload } from '@shared/workload'
import { poolServer } from '@shared/server'
import { dot, largest, sum, times } from '../../linalg/vector'
import { arrivalTimes } from '../../simulation/requests'
import { latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { repeatedWorkload } from '../../workload/repeated'
import { studyLoads } from '../../workload/study-loads'
import { VariabilityCurve } from '../../workload/variability'

export interface ClusterInput {
  /** All the nodes' requests in one stream. */
  merged: Workload
  nodes: { name: string; workload: Workload }[]
  load?: number
  seed?: number
}

/** The number of requests replayed when service times are drawn from a stated distribution. */
const minStatedRequests = 300_000

/** The FCFS latencies of a workload with its interarrival times and service times multiplied by the two scales. */
function replayLatencies(
  { gaps, service }: Workload,
  gapScale: number,
  serviceScale: number,
  servers: number,
): Float64Array {
  const requests = { arrivals: arrivalTimes(gaps, gapScale), work: times(service, serviceScale) }
  return latenciesOf(runOf(poolServer(servers), requests))
}

const p99Of = (latencies: Float64Array): number => quantileSelector(latencies)(0.99)

/** Nodes are taken to be equally fast, so randomly drawn service times are rescaled to the cluster's mean. */
function withClusterMeanService(node: Workload, { info }: Workload): Workload {
  return node.info.service.law
    ? { ...node, service: times(node.service, info.service.mean / mean(node.service)) }
    : node
}

export function studyCluster(
  { merged: logged, nodes, load: requested, seed = 1 }: ClusterInput,
  report: OnProgress = ignoreProgress,
): ClusterAnswer {
  const plays = Math.ceil(minStatedRequests / logged.gaps.length)
  const repeated = (workload: Workload, stream: number): Workload =>
    repeatedWorkload(workload, plays * workload.gaps.length, seed, 100 + stream)
  const merged = repeated(logged, 0)
  const { info } = merged
  const workloads = nodes.map(({ workload }, i) => withClusterMeanService(repeated(workload, i + 1), merged))
  const counts = workloads.map(({ gaps }) => gaps.length)
  const shares = counts.map((count) => count / sum(counts))
  const nodeLoads = workloads.map(({ gaps, service }) => sum(service) / sum(gaps))
  const busiest = largest(nodeLoads)
  const curves = workloads.map(({ gaps, service }) => new VariabilityCurve(gaps, service))
  const { load, loads, warnings } = studyLoads(requested, info.service.scaleKnown ? busiest : null)

  function atLoad(each: number, index: number): ClusterAtLoad {
    report({ stage: 'Replaying the nodes', fraction: index / loads.length })
    const growth = each / busiest
    const serviceScale = meanServiceAt(info, growth * info.rate * info.service.mean) / info.service.mean
    const all = new Float64Array(sum(counts))
    const results = workloads.map((workload, i): NodeAtLoad => {
      const latencies = replayLatencies(workload, serviceScale / growth, serviceScale, 1)
      all.set(latencies, sum(counts.slice(0, i)))
      const utilization = growth * nodeLoads[i]
      const meanService = serviceScale * mean(workload.service)
      return {
        load: utilization,
        replay: mean(latencies),
        heavyTraffic: meanService + curves[i].waitAt(utilization, meanService),
        kingman: meanService + curves[i].kingmanWaitAt(utilization, meanService),
        p99: p99Of(latencies),
        variability: curves[i].forLoad(utilization).variability,
      }
    })
    const overall = (field: 'replay' | 'heavyTraffic' | 'kingman'): number =>
      dot(
        shares,
        results.map((node) => node[field]),
      )
    const shared = replayLatencies(merged, serviceScale / growth, serviceScale, nodes.length)
    return {
      load: each,
      meanService: serviceScale * info.service.mean,
      nodes: results,
      replay: overall('replay'),
      heavyTraffic: overall('heavyTraffic'),
      kingman: overall('kingman'),
      p99: p99Of(all),
      sharedQueue: { mean: mean(shared), p99: p99Of(shared) },
    }
  }
  return {
    workload: info,
    load,
    nodes: nodes.map(({ name, workload }, i) => ({ name, requests: workload.info.requests, share: shares[i] })),
    loads: loads.map(atLoad),
    warnings,
  }
}
