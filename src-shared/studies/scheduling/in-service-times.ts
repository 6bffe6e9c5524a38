import type { ResponseSummary } from '../../scenario/simulation'
import { meanServiceAt } from '../../workload'
import { scaledEstimate } from '../wording'
import type { PolicyOutcome, PriorityFormula, SchedulingAnswer, SchedulingAtLoad } from './schema'

function scaledSummary({ requests, variance, ...times }: ResponseSummary, factor: number): ResponseSummary {
  const scaled = Object.entries(times).map(([name, estimate]) => [name, scaledEstimate(estimate, factor)])
  return { requests, variance: scaledEstimate(variance, factor ** 2), ...Object.fromEntries(scaled) }
}

/** The answer with its latencies in mean service times, if the service times have no known scale. */
export function inShownUnits(answer: SchedulingAnswer, workers: number): SchedulingAnswer {
  if (answer.workload.service.scaleKnown) return answer
  function scaled({
    load,
    policies,
    reducedCapacity,
    mergedClasses,
    exact = null,
  }: SchedulingAtLoad): SchedulingAtLoad {
    const factor = 1 / meanServiceAt(answer.workload, load * workers)
    const outcome = ({ overall, classes }: PolicyOutcome): PolicyOutcome => ({
      overall: scaledSummary(overall, factor),
      classes: classes.map((summary) => summary && scaledSummary(summary, factor)),
    })
    const formula = (own: PriorityFormula | null): PriorityFormula | null =>
      own && { overall: own.overall * factor, classes: own.classes.map((value) => value * factor) }
    const { fcfs, ps, srpt, priority } = policies
    return {
      load,
      policies: { fcfs: outcome(fcfs), ps: outcome(ps), srpt: outcome(srpt), priority: outcome(priority) },
      reducedCapacity: formula(reducedCapacity),
      mergedClasses: formula(mergedClasses),
      exact: formula(exact),
    }
  }
  return { ...answer, loads: answer.loads.map(scaled) }
}
