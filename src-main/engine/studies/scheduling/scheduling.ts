/** A trace replayed under four scheduling policies, side by side. */
import type { FittedProcess } from '@shared/distributions'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Discipline } from '@shared/scenario/simulation'
import { workRateOf, type Server } from '@shared/server'
import type {
  PolicyOutcome,
  PriorityFormula,
  SchedulingAnswer,
  SchedulingAtLoad,
  SchedulingSettings,
} from '@shared/studies/scheduling/schema'
import { meanServiceAt, measuredLoad, type Workload, type WorkloadInfo } from '@shared/workload'
import { dot, range } from '../../linalg/vector'
import { summarize } from '../../simulation/batch-means'
import { classSummaries, latenciesOf, runOf } from '../../simulation/run'
import { mean } from '../../statistics/moments'
import { classify, PriorityFormulas } from '../../workload/priority-classes'
import { repeatedWorkload } from '../../workload/repeated'
import {
  firstRequests,
  refuseOverload,
  studyLoads,
  utilizationPerWorker,
  type StudyLoads,
} from '../../workload/study-loads'
import { playedServer, withPolicy } from '../played-server'
import { requestsAt } from '../requests-at'
import { exactPriorities } from './exact-priorities'

/** The maximum number of requests replayed; the study's forty runs of this many take about ten seconds. */
const maxRequests = 1_000_000

/** The number of requests replayed when service times are drawn from a stated distribution. */
const minStatedRequests = 150_000

/**
 * A learned server is studied at today's traffic. Otherwise the traffic is what one worker would be studied at, so
 * that more workers share the same requests.
 */
function loadsFor(info: WorkloadInfo, server: Server, requested?: number): StudyLoads {
  const workers = workRateOf(server)
  const measured = utilizationPerWorker(info, workers)
  if (requested !== undefined) return studyLoads(requested, null)
  if (info.server && measured !== null) {
    refuseOverload(measured, server)
    return studyLoads(measured, null)
  }
  if (measured !== null && measured * workers > 0.99)
    return studyLoads(measured > 0.99 ? undefined : measured, measured)
  const { load, warnings } = studyLoads(undefined, measuredLoad(info))
  return { ...studyLoads(load / workers, null), warnings }
}

export function studyScheduling(
  { workload: whole, settings, model }: { workload: Workload; settings: SchedulingSettings; model?: FittedProcess },
  report: OnProgress = ignoreProgress,
): SchedulingAnswer {
  const { servers, nodeCount, balancer, preemptive } = settings
  const workload = repeatedWorkload(firstRequests(whole, maxRequests), minStatedRequests, settings.workload.seed)
  const { info } = workload
  const server = playedServer(info, { size: servers, nodeCount, balancer })
  if (model && workRateOf(server) > 1)
    throw new Refusal(
      'Priority classes are solved exactly only for one worker; leave out the model, or study one worker.',
    )
  const { load, loads, warnings } = loadsFor(info, server, settings.load)
  const measured = utilizationPerWorker(info, workRateOf(server))
  report({ stage: 'Choosing classes', fraction: 0 })
  const classified = classify({ ...workload, service: requestsAt(workload, load, server).work }, settings, load)
  const count = classified.classes.length
  const formulas = workRateOf(server) === 1 ? new PriorityFormulas(workload, classified.of, count) : null
  const outsideOf = (only: number): number =>
    workload.outside ? mean(workload.outside.filter((_, k) => classified.of[k] === only)) : 0
  const outside = formulas ? range(0, count).map(outsideOf) : []
  const shares = classified.classes.map(({ share }) => share)

  function atLoad(each: number, index: number): SchedulingAtLoad {
    report({ stage: 'Simulating the four policies', fraction: (index + 1) / (loads.length + 1) })
    const requests = { ...requestsAt(workload, each, server), classes: classified.of }
    function outcome(discipline: Discipline): PolicyOutcome {
      const run = runOf(withPolicy(server, discipline, preemptive), requests)
      return { overall: summarize(latenciesOf(run)), classes: classSummaries(run, count) }
    }
    const unit = meanServiceAt(info, each)
    const inSeconds = ({ classes, overall }: PriorityFormula): PriorityFormula => ({
      classes: classes.map((value, k) => value * unit + outside[k]),
      overall: overall * unit + dot(shares, outside),
    })
    return {
      load: each,
      policies: { fcfs: outcome('fcfs'), ps: outcome('ps'), srpt: outcome('srpt'), priority: outcome('priority') },
      reducedCapacity: formulas && preemptive ? inSeconds(formulas.reducedCapacity(each)) : null,
      mergedClasses: formulas && inSeconds(formulas.mergedClasses(each, preemptive)),
      ...(model &&
        each === load && {
          exact: inSeconds(
            exactPriorities(
              model,
              { service: workload.service, classOf: classified.of, classCount: count },
              { load, preemptive },
            ),
          ),
        }),
    }
  }
  return {
    workload: info,
    load,
    server,
    traffic: measured === null ? null : load / measured,
    classes: classified.classes,
    loads: loads.map(atLoad),
    warnings: [...warnings, ...classified.warnings],
  }
}
