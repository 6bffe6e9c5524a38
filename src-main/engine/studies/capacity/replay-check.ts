/** Checks a capacity answer against the log itself, replayed faster or slower through the planned workers. */
import { levelOf, type Plan, type ReplayCheck } from '@shared/studies/capacity/schema'
import { metricName } from '@shared/target'
import { formatCount } from '@shared/units'
import type { Workload } from '@shared/workload'
import { poolServer } from '@shared/server'
import { times } from '../../linalg/vector'
import { arrivalTimes } from '../../simulation/requests'
import { replayInputOf } from '../../simulation/replay'
import { latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { maxUtilizationMeeting } from './answers'
import { curveLoads } from './what-if'

/**
 * A percentile or a rejection rate is measured only if at least this many of the log's requests would lie beyond it.
 */
const minEvents = 20

export function replayCheck({ workload, plan, seed }: { workload: Workload; plan: Plan; seed: number }): ReplayCheck {
  const { servers, room, target } = plan
  const input = replayInputOf(workload, seed)
  const requests = workload.gaps.length
  const played = input.gaps.length
  const meanService = plan.meanService / plan.speed
  const service = times(input.service, meanService)
  const server = poolServer(servers, room)
  const level = levelOf(target)

  function pointAt(load: number): ReplayCheck['byLoad'][number] {
    const arrivals = arrivalTimes(input.gaps, meanService / (load * servers))
    const latencies = new Float64Array(service.length)
    let served = 0
    for (let from = 0; from < service.length; from += played) {
      const replayed = latenciesOf(runOf(server, { arrivals, work: service.subarray(from, from + played) }))
      latencies.set(replayed, served)
      served += replayed.length
    }
    const kept = latencies.subarray(0, served)
    return {
      load,
      meanResponse: mean(kept),
      quantile: (1 - level) * requests < minEvents ? null : quantileSelector(kept)(level),
      loss: served === service.length ? null : 1 - served / service.length,
    }
  }

  const byLoad = curveLoads(plan).map(pointAt)
  const unknown = (reason: string): ReplayCheck => ({ requests, byLoad, highestLoad: null, reason })
  const allowed = target.metric === 'mean' ? 1 : target.metric === 'loss' ? target.limit : 1 - level
  if (allowed * requests < minEvents)
    return unknown(
      `The log's ${formatCount(requests)} requests are too few to check ${metricName(target)} this far out.`,
    )
  const field = target.metric === 'mean' ? 'meanResponse' : target.metric
  const load = maxUtilizationMeeting(plan, (each) => pointAt(each)[field] ?? 0, 4e-3)
  if (typeof load === 'number') return { requests, byLoad, highestLoad: load, reason: null }
  return unknown(`Replay of the log ${load === 'under' ? 'meets' : 'misses'} the target at every utilisation tried.`)
}
