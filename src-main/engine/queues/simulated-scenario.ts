/** The method "simulation": any distributions, any discipline, in the steady state. */
import { isHeavy, isRenewal, type Process } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { isPlain, type FullScenario } from '@shared/scenario/classes'
import { serverOfScenario } from '@shared/server'
import { formatCount } from '@shared/units'
import { normalized } from '../linalg/vector'
import { distributionMoments, processRate, refuseSilence, surrogateWarnings } from '../models/convert'
import { arrivalTimes, classesBySize, type Requests } from '../simulation/requests'
import { Random } from '../simulation/random'
import { runOf } from '../simulation/run'
import { distributionSampler, drawIndex, drawn, gapSampler } from '../simulation/sampling'
import { drawClasses } from './classes/drawn'
import { partsOf, requestClassesOf, utilizationOf } from './classes/requests'
import { infiniteMeans } from './heavy/infinite-means'
import { arrivalVariability } from './heavy-traffic'
import { refuseUnstable } from './map-ph-1'
import { runResult } from './run-result'
import type { Solver } from './solver'

/** Unmeasured requests before the measured ones, as a share of them, because the queue starts empty. */
const warmUp = 0.05
/** Unmeasured requests after the measured ones, as a share of them, so that the last still meet later arrivals. */
const coolDown = 0.01

const heavyWarning =
  'With a heavy tail the true means may be infinite, and the confidence intervals are too narrow; go by the percentiles.'

function drawRequests(scenario: FullScenario, count: number, report: OnProgress): Requests {
  if (!isPlain(scenario)) {
    const { classes, simulation } = scenario
    const requests = drawClasses(requestClassesOf(scenario), count, simulation.seed)
    return classes && 'boundaries' in classes
      ? { ...requests, classes: classesBySize(requests.work, classes.boundaries) }
      : requests
  }
  const { arrival, service, classes, simulation } = scenario
  const stream = (index: number): Random => new Random(simulation.seed, 20 + index)
  const progress = (from: number) => (share: number) =>
    report({ stage: 'Drawing requests', fraction: from + 0.25 * share })
  const gaps = drawn(gapSampler(arrival, stream(0)), count, progress(0))
  const requests = {
    arrivals: arrivalTimes(gaps, 1, gaps),
    work: drawn(distributionSampler(service, stream(1)), count, progress(0.25)),
  }
  if (!classes) return requests
  if ('boundaries' in classes) return { ...requests, classes: classesBySize(requests.work, classes.boundaries) }
  const shares = normalized(Float64Array.from(classes.shares))
  const random = stream(2)
  return { ...requests, classes: new Uint8Array(count).map(() => drawIndex(shares, random)) }
}

/** Warns when the run is too short for the model's variability: it can miss rare bursts and still look precise. */
function lengthWarnings({ arrival, service, capacity, simulation }: Scenario, utilization: number): string[] {
  const variability = arrivalVariability(arrival) + distributionMoments(service).scv
  if (variability === Infinity)
    return ['A distribution with infinite variance settles very slowly, so the confidence intervals are too narrow.']
  const slack = capacity === null ? 1 - utilization : 1
  const needed = (400 * variability) / slack ** 2
  return simulation.requests < needed
    ? [
        `This queue needs about ${formatCount(Number(needed.toPrecision(2)))} requests to settle and ${formatCount(simulation.requests)} were simulated, so the true values may lie outside the intervals; raise "simulation.requests" or use the method "exact".`,
      ]
    : []
}

/** Removes the means that are truly infinite: under a heavy enough tail, when a long request can hold up others. */
function withoutInfiniteMeans(result: Result, scenario: Scenario): Result {
  const { discipline, preemptive } = scenario
  const shielded = discipline === 'ps' || (discipline === 'srpt' && preemptive)
  const means = shielded ? {} : infiniteMeans(scenario)
  return { ...result, ...means, reasons: { ...result.reasons, ...means.reasons } }
}

function refuseInfiniteMean(distribution: Process): void {
  if (!isRenewal(distribution) || distributionMoments(distribution).mean < Infinity) return
  throw new Refusal(
    'A Pareto distribution with a shape of 1 or less has no mean, so no steady state exists; raise its shape.',
  )
}

function classCountOf({ arrival, classes }: FullScenario): number {
  if (!classes) return arrival.kind === 'mmap' ? arrival.D.length : 0
  return 'shares' in classes ? classes.shares.length : classes.boundaries.length + 1
}

export function simulateScenario(scenario: FullScenario, report: OnProgress): Result {
  const { servers, capacity, simulation } = scenario
  const parts = partsOf(scenario)
  if (scenario.arrival.kind !== 'mmap') refuseSilence(scenario.arrival)
  parts.forEach(refuseInfiniteMean)
  const offered = isPlain(scenario)
    ? processRate(scenario.arrival) * distributionMoments(scenario.service).mean
    : utilizationOf(requestClassesOf(scenario).classes)
  if (capacity === null) refuseUnstable(offered / servers)
  const from = Math.round(warmUp * simulation.requests)
  const to = from + simulation.requests
  const requests = drawRequests(scenario, to + Math.round(coolDown * simulation.requests), report)
  report({ stage: 'Simulating', fraction: 0.5 })
  const result = runResult(
    runOf(serverOfScenario(scenario), requests, from, to),
    classCountOf(scenario),
    scenario.at,
    'G/G',
  )
  // Constant times are simulated exactly, so they need no warning about phases.
  const surrogateNotes = surrogateWarnings(...parts.filter((part) => part.kind !== 'moments' || part.scv > 0))
  const warnings = [...result.warnings, ...surrogateNotes]
  if (!isPlain(scenario)) return { ...result, warnings: [...(parts.some(isHeavy) ? [heavyWarning] : []), ...warnings] }
  return withoutInfiniteMeans(
    { ...result, warnings: [...lengthWarnings(scenario, offered / servers), ...warnings] },
    scenario,
  )
}

export const simulatedScenario: Solver = {
  method: 'simulation',
  accepts: ({ feedback, at }) => feedback === 0 && at.times.length === 0,
  solve: simulateScenario,
}
