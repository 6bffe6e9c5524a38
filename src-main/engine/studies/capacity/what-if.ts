/** The curves of the capacity study. */
import { capacityLimits, loadOf, type Outcome, type Plan, type WhatIf } from '@shared/studies/capacity/schema'
import { geometricGrid } from '../../linalg/vector'
import { asPoisson, Planner, type CapacityProblem } from './planner'

const stableLoads = [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]

export const curveLoads = ({ room, target }: Plan): number[] =>
  room === null || target.metric !== 'loss' ? stableLoads : [...stableLoads.slice(0, -1), 1, 1.2]

export function outcomesByLoad(question: CapacityProblem): Outcome[] {
  const planner = new Planner(question)
  return curveLoads(question.plan).map((load) =>
    planner.outcome(planner.setup({ traffic: planner.trafficAt(load) }), false),
  )
}

/** From the fewest servers that can do the work, in steps that grow with its square root, as the need does. */
export function outcomesByServers(question: CapacityProblem): Outcome[] {
  const planner = new Planner(question)
  const work = loadOf(question.plan, planner.setup({ servers: 1 }))
  const step = Math.max(1, Math.round(Math.sqrt(work) / 2))
  return [0, 1, 2, 3, 5, 7]
    .map((steps) => Math.floor(work) + 1 + steps * step)
    .filter((servers) => servers <= capacityLimits.servers)
    .map((servers) => planner.outcome(planner.setup({ servers }), false))
}

export function plannedOutcome(question: CapacityProblem): Pick<WhatIf, 'planned' | 'tail'> {
  const [planner, poisson] = [new Planner(question), new Planner(asPoisson(question))]
  const [setup, { meanService, speed, target }] = [planner.setup(), question.plan]
  const planned = planner.outcome(setup)
  const [response, plain] = [planner.response(setup), poisson.response(setup)]
  if (!response || !plain) return { planned, tail: { times: [], model: [], poisson: [] } }
  const longest = response.quantile(Math.max(0.9999, target.metric === 'quantile' ? target.level : 0))
  const times = geometricGrid(meanService / speed / 5, longest, 30)
  return { planned, tail: { times, model: times.map(response.tail), poisson: times.map(plain.tail) } }
}
