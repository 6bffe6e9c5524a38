/** The capacity study's curves: the target's metric against utilisation and against workers, and the latency tail. */
import type { FullScenarioInput } from '@shared/scenario/classes'
import type { Detail } from '@shared/studies/capacity/curves'
import { capacityLimits, type Setup, type SolvedSetup, type WhatIf } from '@shared/studies/capacity/schema'
import { geometricGrid } from '../../linalg/vector'
import { LoadTestPlanner } from './load-test-planner'
import { ModelPlanner } from './model-planner'
import { plannerFor } from './planners'
import { asPoisson, type CapacityProblem } from './problem'
import { ServerPlanner } from './server-planner'
import { nodeSetup } from './simulated'

/** The users of a closed load test's curves, as multiples of the knee. They are closest where the curves bend. */
const sharesOfKnee = [0.2, 0.45, 0.65, 0.8, 0.9, 1, 1.15, 1.4, 2]

export function outcomesByLoad({ loads, ...problem }: CapacityProblem & { loads: number[] }): SolvedSetup[] {
  const planner = plannerFor(problem)
  return loads.map((load) => planner.outcome(planner.setup({ traffic: planner.trafficAt(load) }), false))
}

/** A closed load test from one user to twice the knee, and at the tested and the planned users. */
export function outcomesByUsers(problem: CapacityProblem): SolvedSetup[] {
  const planner = plannerFor(problem, { asLogged: true })
  if (!(planner instanceof LoadTestPlanner)) return []
  const known = [planner.test.users, planner.usersOf(planner.setup())]
  const knee = planner.kneeUsers() ?? Math.max(...known)
  const users = [1, ...sharesOfKnee.map((share) => share * knee), ...known].map((each) => Math.max(1, Math.round(each)))
  return [...new Set(users)].sort((a, b) => a - b).map((each) => planner.rangedOutcome(planner.withUsers(each)))
}

/** Outcomes from the fewest workers that keep up, in steps that grow as the root of the work (square-root staffing). */
export function outcomesByServers(problem: CapacityProblem): SolvedSetup[] {
  const planner = plannerFor(problem)
  const work = planner.load(planner.setup({ servers: 1 }))
  const step = Math.max(1, Math.round(Math.sqrt(work) / 2))
  return [0, 1, 2, 3, 5, 7]
    .map((steps) => Math.floor(work) + 1 + steps * step)
    .filter((servers) => servers <= capacityLimits.servers)
    .map((servers) => planner.outcome(planner.setup({ servers }), false))
}

export function outcomeOf(problem: CapacityProblem): SolvedSetup {
  const planner = plannerFor(problem)
  return planner.outcome(planner.setup())
}

/** The nearest queue to a setup that the solver takes. */
export const scenarioOf = ({ setup, ...problem }: CapacityProblem & { setup: Setup }): FullScenarioInput =>
  new ModelPlanner(problem).scenario(nodeSetup(setup))

export function rangedOutcomeOf(problem: CapacityProblem): SolvedSetup {
  const planner = plannerFor(problem)
  return planner.hasRange ? planner.rangedOutcome(planner.setup()) : planner.outcome(planner.setup())
}

export function plannedOutcome({
  detail,
  ...problem
}: CapacityProblem & { detail?: Detail }): Pick<WhatIf, 'planned' | 'tail' | 'curve' | 'loadTest'> {
  const planner = plannerFor(problem, { asLogged: true })
  const setup = planner.setup()
  const { meanService, speed, target } = problem.plan
  const planned = planner.rangedOutcome(setup)
  const pictures = {
    ...(planner instanceof ServerPlanner && { curve: planner.curve() }),
    ...(planner instanceof LoadTestPlanner && {
      loadTest: { kneeUsers: planner.kneeUsers(), open: planner.openOutcome(setup) },
    }),
  }
  const latency = planner.latency(setup)
  const sameRate = { ...setup, traffic: planned.rate / problem.plan.rate }
  const poisson = plannerFor(asPoisson(problem, detail), { asLogged: true }).latency(planned.users ? sameRate : setup)
  if (!latency) return { planned, ...pictures, tail: { times: [], model: [], poisson: [] } }
  const longest = latency.quantile(Math.max(0.9999, target.metric === 'quantile' ? target.level : 0))
  const times = geometricGrid(Math.min(meanService / speed, longest) / 5, longest, 30)
  const tail = { times, model: times.map(latency.tail), poisson: poisson ? times.map(poisson.tail) : [] }
  return { planned, ...pictures, tail }
}
