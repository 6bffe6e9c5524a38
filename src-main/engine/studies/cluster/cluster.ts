/** A cluster of single-server nodes behind a router: equation 1 of Ghosh and Squillante over the nodes' own logs. */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import type { ClusterAnswer, ClusterAtLoad, NodeAtLoad } from '@shared/studies/cluster/schema'
import { meanServiceAt, type Workload } from '@shared/workload'
import { dot, largest, sum, times } from '../../linalg/vector'
import { arrivalTimes } from '../../simulation/disciplines'
import { responsesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { studyLoads } from '../../workload/study-loads'
import { VariabilityCurve } from '../../workload/variability'

export interface ClusterInput {
  /** All the nodes' requests in one stream. */
  merged: Workload
  nodes: { name: string; workload: Workload }[]
  load?: number
}

function replayed({ gaps, service }: Workload, stretch: number, slowness: number, servers: number): Float64Array {
  const requests = { arrivals: arrivalTimes(gaps, stretch), service: times(service, slowness) }
  return responsesOf(runOf(requests, { servers, capacity: null, discipline: 'fcfs', preemptive: false }))
}

const p99Of = (responses: Float64Array): number => quantileSelector(responses)(0.99)

/** The nodes are equally fast, so service times that were drawn for each are brought to one mean. */
function onOneScale(node: Workload, { info }: Workload): Workload {
  return node.info.service.law
    ? { ...node, service: times(node.service, info.service.mean / mean(node.service)) }
    : node
}

export function studyCluster(
  { merged, nodes, load: asked }: ClusterInput,
  report: OnProgress = ignoreProgress,
): ClusterAnswer {
  const { info } = merged
  const workloads = nodes.map(({ workload }) => onOneScale(workload, merged))
  const counts = workloads.map(({ gaps }) => gaps.length)
  const shares = counts.map((count) => count / sum(counts))
  const nodeLoads = workloads.map(({ gaps, service }) => sum(service) / sum(gaps))
  const busiest = largest(nodeLoads)
  const curves = workloads.map(({ gaps, service }) => new VariabilityCurve(gaps, service))
  const { load, loads, warnings } = studyLoads(asked, info.service.scaleKnown ? busiest : null)

  function atLoad(each: number, index: number): ClusterAtLoad {
    report({ stage: 'Replaying the nodes', fraction: index / loads.length })
    const growth = each / busiest
    const slowness = meanServiceAt(info, growth * info.rate * info.service.mean) / info.service.mean
    const all = new Float64Array(sum(counts))
    const results = workloads.map((workload, i): NodeAtLoad => {
      const responses = replayed(workload, slowness / growth, slowness, 1)
      all.set(responses, sum(counts.slice(0, i)))
      const [own, meanService] = [growth * nodeLoads[i], slowness * mean(workload.service)]
      return {
        load: own,
        replay: mean(responses),
        heavyTraffic: meanService + curves[i].waitAt(own, meanService),
        kingman: meanService + curves[i].kingmanWaitAt(own, meanService),
        p99: p99Of(responses),
        variability: curves[i].forLoad(own).variability,
      }
    })
    const overall = (field: 'replay' | 'heavyTraffic' | 'kingman'): number =>
      dot(
        shares,
        results.map((node) => node[field]),
      )
    const shared = replayed(merged, slowness / growth, slowness, nodes.length)
    return {
      load: each,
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
    nodes: nodes.map(({ name }, i) => ({ name, requests: counts[i], share: shares[i] })),
    loads: loads.map(atLoad),
    warnings,
  }
}
