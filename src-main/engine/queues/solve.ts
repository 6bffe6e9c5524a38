import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Method } from '@shared/scenario'
import { isPlain, type FullResult, type FullScenario } from '@shared/scenario/classes'
import { hasExactClasses, solveClasses } from './classes/exact'
import { generalSolvers } from './general-solvers'
import { simulateScenario } from './simulated-scenario'
import { singleServer } from './single-server'
import type { Solver } from './solver'
import { stationSolvers } from './station-solvers'

/** The first solver of the scenario's method that accepts it is used. */
const solvers: readonly Solver[] = [...generalSolvers, ...stationSolvers, singleServer]

interface Able {
  method: Method
  solve(): FullResult
}

/** The solvers that take the queue, whatever method it names. */
function solversFor(scenario: FullScenario, report: OnProgress): Able[] {
  const { discipline, classes, feedback, at, schedule, sources } = scenario
  const isSteady = feedback === 0 && at.times.length + schedule.length + sources.length === 0
  const byClass: Able[] =
    isSteady && hasExactClasses(scenario) ? [{ method: 'exact', solve: () => solveClasses(scenario) }] : []
  if (!isPlain(scenario))
    return isSteady ? [...byClass, { method: 'simulation', solve: () => simulateScenario(scenario, report) }] : []
  // Of these, only the simulation models a scheduling discipline other than first come first served.
  const plain = solvers
    .filter((solver) => (discipline === 'fcfs' || solver.method === 'simulation') && solver.accepts(scenario))
    .map((solver): Able => ({ method: solver.method, solve: () => solver.solve(scenario, report) }))
  return discipline === 'priority' && classes ? [...byClass, ...plain] : plain
}

export function solveScenario(scenario: FullScenario, report: OnProgress = ignoreProgress): FullResult {
  const { arrival, capacity, servers, method, discipline, classes } = scenario
  if (capacity !== null && capacity < servers) {
    throw new Refusal(
      `A capacity of ${capacity} is less than the ${servers} workers ("servers"), and it counts the requests in service too; raise it to at least ${servers}.`,
    )
  }
  if (discipline === 'priority' && !classes && arrival.kind !== 'mmap') {
    throw new Refusal(
      'Priority scheduling needs classes; add "classes" with "boundaries" of service time, or with "shares" of the requests.',
    )
  }
  const able = solversFor(scenario, report)
  const solver = able.find((candidate) => candidate.method === method)
  if (solver) return solver.solve()
  const others = [...new Set(able.map((candidate) => `"${candidate.method}"`))].join(' or ')
  const remedy = others ? `set "method" to ${others}` : 'no other method has one either, so simplify the scenario'
  throw new Refusal(`The method "${method}" has no solver for this queue; ${remedy}.`)
}
