/** Answers the capacity questions from the log itself, replayed faster or slower, to set beside a model's answers. */
import { curveLoads } from '@shared/studies/capacity/curves'
import { isFound, isRare, levelOf, type ReplayCheck, type SearchResult } from '@shared/studies/capacity/schema'
import { metricName } from '@shared/target'
import { formatCount } from '@shared/units'
import { needOn, trafficOn } from './answers'
import { plannerFor } from './planners'
import type { CapacityProblem } from './problem'

/** The problem must replay a log. */
export function replayCheck(problem: CapacityProblem): ReplayCheck {
  const { plan, replay, server } = problem
  const planner = plannerFor({ ...problem, plan: { ...plan, growth: 'faster' } })
  const requests = (replay ?? server?.log)?.workload.gaps.length ?? 0
  const byLoad = curveLoads(plan).flatMap((load) => {
    const setup = planner.setup({ traffic: planner.trafficAt(load) })
    const measures = planner.measures(setup)
    if (!measures) return []
    const level = levelOf(plan)
    const quantile = isRare({ metric: 'quantile', level, limit: 1 }, requests) ? null : measures.of(level)
    const value = isRare(plan.target, requests) ? null : planner.outcome(setup).value || null
    return { load, value, meanResponse: measures.meanResponse, quantile, loss: measures.loss || null }
  })
  const rare = planner.targets.find((target) => isRare(target, requests))
  if (rare) {
    const reason = `The log's ${formatCount(requests)} requests are too few to check ${metricName(rare)} this far out.`
    return { requests, byLoad, highestLoad: null, reason }
  }
  const highest = trafficOn(planner, false)
  const traffic = {
    requests,
    byLoad,
    highest,
    highestLoad: isFound(highest) ? highest.load : null,
    reason: highest.reason,
  }
  // The log can be run faster, but cannot show traffic that is added to it.
  if (server || (plan.growth === 'added' && plan.traffic !== 1)) return traffic
  const need = (what: 'servers' | 'speed'): SearchResult => needOn(planner, what)
  return {
    ...traffic,
    planned: planner.outcome(planner.setup()),
    servers: need('servers'),
    speed: need('speed'),
    ...(plan.target.metric === 'loss' && { room: needOn(planner, 'room') }),
  }
}
