import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { generalSolvers } from './general-solvers'
import { singleServer } from './single-server'
import type { Solver } from './solver'
import { stationSolvers } from './station-solvers'

/** The first solver of the scenario's method that accepts it is used. */
const solvers: readonly Solver[] = [...generalSolvers, ...stationSolvers, singleServer]

export function solveScenario(scenario: Scenario, report: OnProgress = ignoreProgress): Result {
  const { capacity, servers, method } = scenario
  if (capacity !== null && capacity < servers) {
    throw new Refusal(
      `A capacity of ${capacity} is less than the ${servers} workers ("servers"), and it counts the requests in service too; raise it to at least ${servers}.`,
    )
  }
  // Only the simulation models other scheduling disciplines; every other solver assumes first come first served.
  const able = solvers.filter(
    (solver) => (scenario.discipline === 'fcfs' || solver.method === 'simulation') && solver.accepts(scenario),
  )
  const solver = able.find((candidate) => candidate.method === method)
  if (solver) return solver.solve(scenario, report)
  const others = [...new Set(able.map((candidate) => `"${candidate.method}"`))].join(' or ')
  const remedy = others ? `set "method" to ${others}` : 'no other method has one either, so simplify the scenario'
  throw new Refusal(`The method "${method}" has no solver for this queue; ${remedy}.`)
}
