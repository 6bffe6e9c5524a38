/** The planned point and the curves of a capacity study. */
import { atSpeed, curveLoads, type Detail } from '@shared/studies/capacity/curves'
import { targetsOf, type Growth, type SolvedSetup, type WhatIf } from '@shared/studies/capacity/schema'
import { asPoisson } from '../../engine/studies/capacity/problem'
import { changed, currentTraffic, isClosed, type Prepared, type Problem, type Tasks } from './capacity-tasks'

/** About how many requests a sketch replays for each point, by the kind of growth. Copies of a log are slow to make. */
const sketchRequests = { faster: 40_000, added: 15_000 }

/** With more phases of arrival than this, a queue with a limit takes tens of milliseconds to solve. */
const quickPhases = 12

const inPairs = (loads: number[]): number[][] => loads.flatMap((_, i) => (i % 2 === 0 ? [loads.slice(i, i + 2)] : []))

/** A model's points are solved two in a task, so that all processes share them and the full curve reuses its sketch. */
async function solvedCurve(tasks: Tasks, problem: Problem, detail: Detail): Promise<SolvedSetup[]> {
  const { plan, server, replay, arrival } = problem
  const loads = curveLoads(plan, detail)
  if (server || replay || plan.nodes || arrival.kind === 'exponential') {
    const short = replay && detail === 'sketch' && { replay: { ...replay, requests: sketchRequests[plan.growth] } }
    return tasks.run('outcomesByLoad', { ...problem, ...short, loads })
  }
  const first = curveLoads(plan, 'sketch')
  const parts = [...inPairs(first), ...inPairs(loads.filter((load) => !first.includes(load)))]
  const points = await Promise.all(parts.map((part) => tasks.run('outcomesByLoad', { ...problem, loads: part })))
  return points.flat().sort((a, b) => a.load - b.load)
}

/**
 * Latency against utilisation. The same traffic on faster workers is the same queue in another unit of time, so that
 * curve is solved once for every speed and for every limit of a target.
 */
async function loadCurve(tasks: Tasks, problem: Problem, detail: Detail): Promise<SolvedSetup[]> {
  const { plan, server } = problem
  if (server || plan.growth === 'added') return solvedCurve(tasks, problem, detail)
  const [target, ...otherTargets] = targetsOf(plan).map((each) =>
    each.metric === 'loss' ? each : { ...each, limit: 1 },
  )
  const curve = await solvedCurve(tasks, changed(problem, { speed: 1, target, otherTargets }), detail)
  return curve.map((point) => atSpeed(point, plan))
}

/** Each target's error budget, from replay wherever the log can show the planned traffic. */
export function checksOf(
  tasks: Tasks,
  { problem, replayed, assumed }: Prepared,
): Promise<WhatIf['targetChecks']> | undefined {
  if (assumed?.serviceTime) return undefined
  const isReplayed = !problem.server && (problem.plan.growth === 'faster' || problem.plan.traffic === 1)
  return tasks.run('targetChecks', (isReplayed && replayed) || problem)
}

export const poissonCurve = (tasks: Tasks, problem: Problem, detail: Detail): Promise<SolvedSetup[]> =>
  loadCurve(tasks, asPoisson(changed(problem, currentTraffic), detail), detail)

/** A sketch has fewer points on its curves, and error budgets only on a learned server. The planned point is the same. */
export async function plotsOf(tasks: Tasks, prepared: Prepared, detail: Detail): Promise<WhatIf> {
  const { problem, workload, modelName, floor, warnings, assumed } = prepared
  const { plan, server, replay, arrival } = problem
  const anyLoad = changed(problem, currentTraffic)
  // A sketch leaves out what a learned server's main chart lacks, and the second curve of a model that is slow to solve.
  const isLean = detail === 'sketch' && server !== undefined
  const isSlow = detail === 'sketch' && plan.room !== null && arrival.kind === 'map' && arrival.D0.length > quickPhases
  const curveFor = (growth: Growth): Promise<SolvedSetup[]> | SolvedSetup[] => {
    const isLeftOut = growth !== plan.growth && (isSlow || (isLean && growth === 'added'))
    return isLeftOut
      ? []
      : loadCurve(tasks, changed(anyLoad, { growth }), server && growth === 'faster' ? 'full' : detail)
  }
  const planning = tasks.run('plannedOutcome', { ...problem, detail })
  const byUsers = isClosed(problem) && tasks.run('outcomesByUsers', problem)
  const [point, added, faster, targetChecks, poisson] = await Promise.all([
    planning,
    byUsers ? [] : curveFor('added'),
    byUsers || curveFor('faster'),
    detail === 'full' || server ? checksOf(tasks, prepared) : undefined,
    isLean && plan.room === null ? [] : poissonCurve(tasks, problem, detail),
  ])
  const byLoad = { faster, added, poisson }
  const modelled = server?.modelled
  const source = replay && { fromReplay: true }
  return { workload, modelName, modelled, ...source, floor, warnings, assumed, plan, ...point, targetChecks, byLoad }
}
