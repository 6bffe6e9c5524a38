/** The yardstick of a capacity answer: the log itself, run faster or slower through the planned servers. */
import { levelOf, type Plan, type ReplayCheck } from '@shared/studies/capacity/schema'
import { metricName } from '@shared/target'
import { formatCount } from '@shared/units'
import type { Workload } from '@shared/workload'
import { times } from '../../linalg/vector'
import { arrivalTimes } from '../../simulation/disciplines'
import { replayInputOf } from '../../simulation/replay'
import { responsesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { highestMeeting } from './answers'
import { curveLoads } from './what-if'

/** A rare event is measured only if the target allows this many of them in the log. */
const leastEvents = 20

export function replayCheck({ workload, plan, seed }: { workload: Workload; plan: Plan; seed: number }): ReplayCheck {
  const { servers, room, target } = plan
  const script = replayInputOf(workload, seed)
  const [requests, meanService] = [script.gaps.length, plan.meanService / plan.speed]
  const service = times(script.service, meanService)
  const policy = {
    servers,
    capacity: room === null ? null : servers + room,
    discipline: 'fcfs',
    preemptive: false,
  } as const
  const level = levelOf(target)

  function pointAt(load: number): ReplayCheck['byLoad'][number] {
    const arrivals = arrivalTimes(script.gaps, meanService / (load * servers))
    const responses = new Float64Array(service.length)
    let served = 0
    for (let from = 0; from < service.length; from += requests) {
      const play = responsesOf(runOf({ arrivals, service: service.subarray(from, from + requests) }, policy))
      responses.set(play, served)
      served += play.length
    }
    const kept = responses.subarray(0, served)
    return {
      load,
      meanResponse: mean(kept),
      quantile: (1 - level) * requests < leastEvents ? null : quantileSelector(kept)(level),
      loss: served === service.length ? null : 1 - served / service.length,
    }
  }

  const byLoad = curveLoads(plan).map(pointAt)
  const unknown = (reason: string): ReplayCheck => ({ requests, byLoad, highestLoad: null, reason })
  const allowed = target.metric === 'mean' ? 1 : target.metric === 'loss' ? target.limit : 1 - level
  if (allowed * requests < leastEvents)
    return unknown(
      `The log's ${formatCount(requests)} requests are too few to check ${metricName(target)} this far out.`,
    )
  const field = target.metric === 'mean' ? 'meanResponse' : target.metric
  const load = highestMeeting(plan, (each) => pointAt(each)[field] ?? 0, 4e-3)
  if (typeof load === 'number') return { requests, byLoad, highestLoad: load, reason: null }
  return unknown(`Replay of the log ${load === 'under' ? 'meets' : 'misses'} the target at every load tried.`)
}
