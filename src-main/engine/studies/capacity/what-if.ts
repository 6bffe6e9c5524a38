/** The capacity study's curves: the target's metric against utilisation and against workers, and the latency tail. */
import { capacityLimits, loadOf, type Outcome, type Plan, type WhatIf } from '@shared/studies/capacity/schema'
import { geometricGrid } from '../../linalg/vector'
import { asPoisson, Planner, type CapacityProblem } from './planner'

const stableLoads = [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]

export const curveLoads = ({ room, target }: Plan): number[] =>
  room === null || target.metric !== 'loss' ? stableLoads : [...stableLoads.slice(0, -1), 1, 1.2]

export function outcomesByLoad(problem: CapacityProblem): Outcome[] {
  const planner = new Planner(problem)
  return curveLoads(problem.plan).map((load) =>
    planner.outcome(planner.setup({ traffic: planner.trafficAt(load) }), false),
  )
}

/** Outcomes from the fewest workers that keep up, in steps that grow as the root of the work (square-root staffing). */
export function outcomesByServers(problem: CapacityProblem): Outcome[] {
  const planner = new Planner(problem)
  const work = loadOf(problem.plan, planner.setup({ servers: 1 }))
  const step = Math.max(1, Math.round(Math.sqrt(work) / 2))
  return [0, 1, 2, 3, 5, 7]
    .map((steps) => Math.floor(work) + 1 + steps * step)
    .filter((servers) => servers <= capacityLimits.servers)
    .map((servers) => planner.outcome(planner.setup({ servers }), false))
}

export function plannedOutcome(problem: CapacityProblem): Pick<WhatIf, 'planned' | 'tail'> {
  const planner = new Planner(problem)
  const poisson = new Planner(asPoisson(problem))
  const setup = planner.setup()
  const { meanService, speed, target } = problem.plan
  const planned = planner.outcome(setup)
  const latency = planner.response(setup)
  const poissonLatency = poisson.response(setup)
  if (!latency || !poissonLatency) return { planned, tail: { times: [], model: [], poisson: [] } }
  const longest = latency.quantile(Math.max(0.9999, target.metric === 'quantile' ? target.level : 0))
  const times = geometricGrid(meanService / speed / 5, longest, 30)
  return { planned, tail: { times, model: times.map(latency.tail), poisson: times.map(poissonLatency.tail) } }
}
