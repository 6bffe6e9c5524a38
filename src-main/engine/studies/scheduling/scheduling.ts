/** A trace replayed under four scheduling policies, side by side. */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import type { Discipline } from '@shared/scenario/simulation'
import type {
  PolicyOutcome,
  PriorityFormula,
  SchedulingAnswer,
  SchedulingAtLoad,
  SchedulingSettings,
} from '@shared/studies/scheduling/schema'
import { meanServiceAt, type Workload } from '@shared/workload'
import { poolServer } from '@shared/server'
import { summarize } from '../../simulation/batch-means'
import { classSummaries, latenciesOf, runOf } from '../../simulation/run'
import { classify, PriorityFormulas } from '../../workload/priority-classes'
import { repeatedWorkload } from '../../workload/repeated'
import { requestsAt } from '../../workload/requests-at'
import { firstRequests, utilizationPerWorker, studyLoads } from '../../workload/study-loads'

/** The maximum number of requests replayed; the study's forty runs of this many take about ten seconds. */
const maxRequests = 1_000_000

/** The number of requests replayed when service times are drawn from a stated distribution. */
const minStatedRequests = 150_000

export function studyScheduling(
  { workload: whole, settings }: { workload: Workload; settings: SchedulingSettings },
  report: OnProgress = ignoreProgress,
): SchedulingAnswer {
  const { servers, preemptive } = settings
  const workload = repeatedWorkload(firstRequests(whole, maxRequests), minStatedRequests, settings.workload.seed)
  const { load, loads, warnings } = studyLoads(settings.load, utilizationPerWorker(workload.info, servers))
  report({ stage: 'Choosing classes', fraction: 0 })
  const classified = classify({ ...workload, service: requestsAt(workload, load, servers).work }, settings, load)
  const count = classified.classes.length
  const formulas = servers === 1 ? new PriorityFormulas(workload, classified.of, count) : null

  function atLoad(each: number, index: number): SchedulingAtLoad {
    report({ stage: 'Simulating the four policies', fraction: (index + 1) / (loads.length + 1) })
    const requests = { ...requestsAt(workload, each, servers), classes: classified.of }
    function outcome(discipline: Discipline): PolicyOutcome {
      const run = runOf(poolServer(servers, null, { discipline, preemptive }), requests)
      return { overall: summarize(latenciesOf(run)), classes: classSummaries(run, count) }
    }
    const unit = meanServiceAt(workload.info, each)
    const inSeconds = ({ classes, overall }: PriorityFormula): PriorityFormula => ({
      classes: classes.map((value) => value * unit),
      overall: overall * unit,
    })
    return {
      load: each,
      policies: { fcfs: outcome('fcfs'), ps: outcome('ps'), srpt: outcome('srpt'), priority: outcome('priority') },
      reducedCapacity: formulas && preemptive ? inSeconds(formulas.reducedCapacity(each)) : null,
      mergedClasses: formulas && inSeconds(formulas.mergedClasses(each, preemptive)),
    }
  }
  return {
    workload: workload.info,
    load,
    classes: classified.classes,
    loads: loads.map(atLoad),
    warnings: [...warnings, ...classified.warnings],
  }
}
