/** Chooses the planner for a problem. */
import type { Predictor } from '../../server/predict'
import { LoadTestPlanner } from './load-test-planner'
import { ModelPlanner } from './model-planner'
import type { Planner } from './planner'
import { PoolPlanner } from './pool-planner'
import type { CapacityProblem, OnServer } from './problem'
import { ServerPlanner } from './server-planner'
import { Recent } from './simulated'

/** Predictors are costly to make, so a few are kept for as long as the engine caches their log's workload. */
const kept = new WeakMap<object, Recent<Predictor>>()
const predictorsKept = 6

function predictorsOf({ log }: OnServer): Recent<Predictor> {
  const predictors = (log && kept.get(log.workload)) ?? new Recent<Predictor>(predictorsKept)
  if (log) kept.set(log.workload, predictors)
  return predictors
}

/** With `asLogged`, a limit that the log does not show stays unknown. Otherwise it is a pool of the setup's workers. */
export function plannerFor(problem: CapacityProblem, { asLogged = false } = {}): Planner {
  const { server, replay, plan } = problem
  if (problem.cyclic && plan.growth === 'added') return new PoolPlanner({ ...problem, replay: problem.cyclic })
  if (!server) return replay || plan.nodes ? new PoolPlanner(problem) : new ModelPlanner(problem)
  const isUnknown = asLogged && plan.workersSupposed === true
  const { closed } = server.learned
  return closed && !server.modelled.includes('faster')
    ? new LoadTestPlanner(problem, server, closed, isUnknown)
    : new ServerPlanner(problem, server, predictorsOf(server), isUnknown)
}
