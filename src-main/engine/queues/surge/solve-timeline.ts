/** Takes a `TransientSolver` through a timeline, after planning its work. */
import { fluidPath, minSpread } from './fluid-path'
import { legsOf, offeredRate, type ConstantPeriod } from './timeline'
import { refuseOverloadedStation, type Snapshot, type TransientSolver } from './transient-solver'
import { WorkPlan, type PlannedLeg } from './work-plan'

function plannedLegs(
  solver: TransientSolver,
  timeline: ConstantPeriod[],
  times: number[],
  settled: boolean,
): PlannedLeg[] {
  const { station, queueLength } = solver
  const legs = legsOf(timeline, times)
  const path = fluidPath(station, legs, { queueLength, settled })
  let minLength = settled ? minSpread(station, offeredRate(timeline[0]), Infinity) : 0
  return legs.map((leg, i) => {
    minLength = Math.max(minLength, path[i].minLength)
    return { ...leg, ...path[i], maxLength: solver.lengthToHold(minLength) }
  })
}

/** Calls `report` with the queue at each of `times`, in ascending order. `settled` starts it in the steady state. */
export function solveTimeline(
  solver: TransientSolver,
  timeline: ConstantPeriod[],
  times: number[],
  settled: boolean,
  report: (snapshot: Snapshot) => void,
): void {
  if (settled) refuseOverloadedStation(offeredRate(timeline[0]), solver.station)
  const legs = plannedLegs(solver, timeline, times, settled)
  const plan = new WorkPlan(solver.budget, legs, ({ period, maxLength }) => solver.chainAtStartOf(period, maxLength))
  legs.forEach((leg, i) => {
    plan.reach(i)
    if (leg.period !== legs[i - 1]?.period) solver.enter(leg.period)
    if (settled && i === 0) solver.settle(leg.period)
    solver.lengthenTo(leg.maxLength)
    solver.advance(leg.to, leg.end, leg.stops)
    if (leg.isReported) report(solver.snapshot())
  })
}
