/** The diffusion, steady and transient, and the transient exact chain. */
import { isHeavy, isRenewal } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { surgeLimits, type Transient } from '@shared/scenario/surges'
import { formatNumber } from '@shared/units'
import { refuseSilence, surrogateWarnings, toPh } from '../../models/convert'
import { resultOf } from '../solver'
import { momentStationOf } from '../station'
import { inputOf } from './arrival-model'
import { Budget } from './budget'
import type { QueueLengthPmf } from './chain'
import { diffusionName, diffusionWarnings, diffusionOptions, firstThatFits, jointPhases } from './solver-options'
import { steadyDiffusion } from './steady-diffusion'
import { tailOf, transientCollector } from './summary'
import { offeredRate, sortedTimes, streamsOf, timelineOf, type ConstantPeriod } from './timeline'
import { solveTimeline, TransientSolver, type ChainOptions } from './transient-solver'

/** What a queue followed over time adds to a Result. */
export type TransientResult = Pick<Result, 'solver' | 'approximate' | 'warnings'> & { transient: Transient }

/** The work allowed when there is no other way to try, and when there is. */
export const workLimits = { full: 6e10, brief: 6e9 }

/** The stretches that begin before the last time asked for. */
export function timelineWithin(scenario: Scenario): ConstantPeriod[] {
  const { capacity, initial, at } = scenario
  if (capacity !== null && initial.queueLength > capacity) {
    throw new Refusal(
      `The queue cannot start with ${initial.queueLength} requests when its capacity is ${capacity}; start it with 0 to ${capacity}.`,
    )
  }
  return timelineOf(scenario).filter(({ from }) => from === 0 || from < Math.max(...at.times))
}

function followed(
  scenario: Scenario,
  timeline: ConstantPeriod[],
  way: ChainOptions,
  work: number,
  report: OnProgress,
): Transient {
  const times = sortedTimes(scenario)
  const remedy = `shorten the time or the capacity, use fewer phases, or use the method ${way.grid === 1 ? '"diffusion" or ' : ''}"simulation"`
  const budget = new Budget(work, remedy, () =>
    report({ stage: 'Following the queue', fraction: solver.now / (times[times.length - 1] || 1) }),
  )
  const { queueLength, settled } = scenario.initial
  const solver: TransientSolver = new TransientSolver(momentStationOf(scenario), way, budget, settled ? 0 : queueLength)
  const collector = transientCollector(scenario)
  solveTimeline(solver, timeline, times, settled, collector.add)
  return collector.result()
}

export const hasExactChain = ({ service, arrival, sources }: Scenario): boolean =>
  ![service, arrival, ...sources.map((source) => source.arrival)].some(isHeavy) && toPh(service).alpha.length === 1

export function solveExactTransient(scenario: Scenario, report: OnProgress, work = workLimits.full): TransientResult {
  const timeline = timelineWithin(scenario)
  const order = jointPhases(timeline)
  if (order > surgeLimits.exactPhases) {
    new Budget(0, 'use smaller models, or the method "diffusion" or "simulation"').refuse(
      `The sources have ${formatNumber(order)} phases together, and the exact chain allows ${formatNumber(surgeLimits.exactPhases)}`,
    )
  }
  const warnings = surrogateWarnings(...streamsOf(timeline).map(({ process }) => process))
  return {
    solver: 'MAP/M/m/N, exact chain',
    approximate: warnings.length > 0,
    transient: followed(scenario, timeline, { input: 'exact', grid: 1 }, work, report),
    warnings,
  }
}

function refuseOnePlace({ capacity }: Scenario): void {
  if (capacity !== 1) return
  throw new Refusal(
    'The diffusion needs room for at least 2 requests between its barriers; raise the capacity, or use the method "exact" or "simulation".',
  )
}

export function solveDiffusionTransient(
  scenario: Scenario,
  report: OnProgress,
  work = workLimits.full,
): TransientResult {
  refuseOnePlace(scenario)
  const timeline = timelineWithin(scenario)
  const ways = diffusionOptions(scenario, timeline)
  return firstThatFits(ways, (way) => {
    const transient = followed(scenario, timeline, way, way === ways.at(-1) ? work : workLimits.brief, report)
    const worst = Math.max(...transient.lossProbability)
    return {
      solver: diffusionName(way, timeline),
      approximate: true,
      transient,
      warnings: diffusionWarnings(scenario, timeline, way, worst > 1e-12 ? worst : 0),
    }
  })
}

function steadyLaw(scenario: Scenario, stretch: ConstantPeriod, way: ChainOptions): QueueLengthPmf {
  const station = momentStationOf(scenario)
  const input = inputOf(stretch.running[0].stream, way.input)
  if (input.start.length === 1) {
    const { rates, spreads } = input.at(0)
    return steadyDiffusion(station, rates[0], spreads[0])
  }
  const solver = new TransientSolver(
    station,
    way,
    new Budget(workLimits.brief, 'use fewer phases, or the modulation "idc"'),
  )
  solver.enter(stretch)
  solver.settle(stretch)
  return solver.snapshot()
}

export function solveSteadyDiffusion(scenario: Scenario): Result {
  const { arrival, at, capacity } = scenario
  refuseSilence(arrival)
  refuseOnePlace(scenario)
  const timeline = timelineWithin({ ...scenario, initial: { ...scenario.initial, settled: true } })
  const { servers, departureRate } = momentStationOf(scenario)
  return firstThatFits(diffusionOptions(scenario, timeline), (way) => {
    const { pmf, mean, loss } = steadyLaw(scenario, timeline[0], way)
    const throughput = Math.min(servers * departureRate, offeredRate(timeline[0]) * (1 - loss))
    const gridless = isRenewal(arrival) || way.input !== 'per-phase'
    return resultOf({
      solver: diffusionName(way, timeline),
      approximate: true,
      utilization: throughput / (servers * departureRate),
      meanQueueLength: mean,
      meanResponse: mean / (throughput || servers * departureRate),
      meanWait:
        capacity === servers ? 0 : Math.max(0, mean / (throughput || servers * departureRate) - 1 / departureRate),
      lossProbability: loss,
      queueTail: at.queueLengths.map(tailOf(pmf)),
      queuePmf: at.queueLengths.map((x) => pmf[x] ?? 0),
      warnings: diffusionWarnings(scenario, timeline, gridless ? { ...way, grid: 8 } : way, loss),
    })
  })
}
