/** Solves a Scenario by the diffusion approximation (steady or transient), or by the exact chain (transient). */
import { isHeavy, isRenewal } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { surgeLimits, type Transient } from '@shared/scenario/surges'
import { formatNumber, formatPercent } from '@shared/units'
import { refuseSilence, surrogateWarnings, toPh } from '../../models/convert'
import { resultOf } from '../solver'
import { momentStationOf } from '../station'
import { arrivalModelOf } from './arrival-model'
import { Budget, TooLarge, type WorkLimit } from './budget'
import type { QueueLengthPmf } from './chain'
import { diffusionName, diffusionWarnings, diffusionOptions, firstThatFits, jointPhases } from './solver-options'
import { steadyDiffusion } from './steady-diffusion'
import { tailOf, transientCollector } from './summary'
import { offeredRate, sortedTimes, streamsOf, timelineOf, type ConstantPeriod } from './timeline'
import { solveTimeline } from './solve-timeline'
import { TransientSolver, type ChainOptions } from './transient-solver'

/** The fields of a Result that a transient solver gives. */
export type TransientResult = Pick<Result, 'solver' | 'approximate' | 'warnings'> & { transient: Transient }

export const workLimits = {
  /** About a minute, for a method with no cheaper one to fall back on. An answer that is late beats a late refusal. */
  full: { planned: 6e10, max: 24e10 },
  /** About six seconds, for a method that has a fallback. */
  brief: { planned: 6e9, max: 6e9 },
} satisfies Record<string, WorkLimit>

/** The periods of constant traffic that begin before the last time in `at.times`. */
export function timelineWithin(scenario: Scenario): ConstantPeriod[] {
  const { capacity, initial, at } = scenario
  if (capacity !== null && initial.queueLength > capacity) {
    throw new Refusal(
      `The queue cannot start with ${initial.queueLength} requests when its capacity is ${capacity}; start it with 0 to ${capacity}.`,
    )
  }
  return timelineOf(scenario).filter(({ from }) => from === 0 || from < Math.max(...at.times))
}

function solveTransient(
  scenario: Scenario,
  timeline: ConstantPeriod[],
  options: ChainOptions,
  work: WorkLimit,
  report: OnProgress,
): Transient {
  const times = sortedTimes(scenario)
  const remedy = `shorten the time or the capacity, use fewer phases, or use the method ${options.grid === 1 ? '"diffusion" or ' : ''}"simulation"`
  const budget = new Budget(work, remedy, () =>
    report({ stage: 'Solving the queue over time', fraction: solver.now / (times[times.length - 1] || 1) }),
  )
  const { queueLength, settled } = scenario.initial
  const solver: TransientSolver = new TransientSolver(
    momentStationOf(scenario),
    options,
    budget,
    settled ? 0 : queueLength,
  )
  const collector = transientCollector(scenario)
  solveTimeline(solver, timeline, times, settled, collector.add)
  return collector.result()
}

/** Whether the queue is MAP/M/c/K: exponential service, and no heavy-tailed interarrival times. */
export const hasExactChain = ({ service, arrival, sources }: Scenario): boolean =>
  ![service, arrival, ...sources.map((source) => source.arrival)].some(isHeavy) && toPh(service).alpha.length === 1

export function solveExactTransient(scenario: Scenario, report: OnProgress, work = workLimits.full): TransientResult {
  const timeline = timelineWithin(scenario)
  const order = jointPhases(timeline)
  if (order > surgeLimits.exactPhases) {
    throw new TooLarge(
      `The sources have ${formatNumber(order)} phases together, and the exact chain allows ${formatNumber(surgeLimits.exactPhases)}; use smaller models, or the method "diffusion" or "simulation".`,
    )
  }
  const warnings = surrogateWarnings(...streamsOf(timeline).map(({ process }) => process))
  return {
    solver: 'MAP/M/m/N, exact chain',
    approximate: warnings.length > 0,
    transient: solveTransient(scenario, timeline, { arrivalModel: 'exact', grid: 1 }, work, report),
    warnings,
  }
}

function refuseCapacityOfOne({ capacity }: Scenario): void {
  if (capacity !== 1) return
  throw new Refusal(
    'The diffusion needs a capacity of at least 2 requests, waiting or in service; raise the capacity, or use the method "exact" or "simulation".',
  )
}

export function solveDiffusionTransient(
  scenario: Scenario,
  report: OnProgress,
  work = workLimits.full,
): TransientResult {
  refuseCapacityOfOne(scenario)
  const timeline = timelineWithin(scenario)
  const candidates = diffusionOptions(scenario, timeline)
  return firstThatFits(candidates, (options) => {
    const transient = solveTransient(
      scenario,
      timeline,
      options,
      options === candidates.at(-1) ? work : workLimits.brief,
      report,
    )
    const worst = Math.max(...transient.lossProbability)
    return {
      solver: diffusionName(options, timeline),
      approximate: true,
      transient,
      warnings: diffusionWarnings(scenario, timeline, options, worst > 1e-12 ? worst : 0),
    }
  })
}

function steadyPmf(scenario: Scenario, period: ConstantPeriod, options: ChainOptions): QueueLengthPmf {
  const station = momentStationOf(scenario)
  const model = arrivalModelOf(period.running[0].stream, options.arrivalModel)
  if (model.start.length === 1) {
    const { rates, varianceRates } = model.at(0)
    return steadyDiffusion(station, rates[0], varianceRates[0])
  }
  const solver = new TransientSolver(
    station,
    options,
    new Budget(workLimits.brief, 'use fewer phases, or the modulation "idc"'),
  )
  solver.enter(period)
  solver.settle(period)
  return solver.snapshot()
}

export function solveSteadyDiffusion(scenario: Scenario): Result {
  const { arrival, at, capacity } = scenario
  refuseSilence(arrival)
  refuseCapacityOfOne(scenario)
  const timeline = timelineWithin({ ...scenario, initial: { ...scenario.initial, settled: true } })
  const { servers, departureRate } = momentStationOf(scenario)
  return firstThatFits(diffusionOptions(scenario, timeline), (options) => {
    const { pmf, mean, loss } = steadyPmf(scenario, timeline[0], options)
    const throughput = Math.min(servers * departureRate, offeredRate(timeline[0]) * (1 - loss))
    const gridless = isRenewal(arrival) || options.arrivalModel !== 'per-phase'
    // At low utilisation the diffusion counts fewer requests than are in service, so Little's law would give a negative wait.
    const wait = mean / (throughput || servers * departureRate) - 1 / departureRate
    const meanWait = capacity === servers ? 0 : Math.max(0, wait)
    const tooFew = `At so low a utilisation the diffusion counts ${formatPercent(-wait * departureRate)} fewer requests than are in service, so the latency is given as the service time with no wait; use the method "exact".`
    return resultOf({
      solver: diffusionName(options, timeline),
      approximate: true,
      utilization: throughput / (servers * departureRate),
      meanQueueLength: mean,
      meanResponse: 1 / departureRate + meanWait,
      meanWait,
      lossProbability: loss,
      queueTail: at.queueLengths.map(tailOf(pmf)),
      queuePmf: at.queueLengths.map((x) => pmf[x] ?? 0),
      warnings: [
        ...(wait * departureRate < -0.01 ? [tooFew] : []),
        ...diffusionWarnings(scenario, timeline, gridless ? { ...options, grid: 8 } : options, loss),
      ],
    })
  })
}
