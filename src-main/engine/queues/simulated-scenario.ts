/** The method "simulation": any distributions, any discipline, in the steady state. */
import { isRenewal, type Process } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { serverOfScenario } from '@shared/server'
import { formatCount } from '@shared/units'
import { normalized } from '../linalg/vector'
import { distributionMoments, processRate, refuseSilence, surrogateWarnings } from '../models/convert'
import { arrivalTimes, classesBySize, type Requests } from '../simulation/requests'
import { Random } from '../simulation/random'
import { runOf } from '../simulation/run'
import { distributionSampler, drawIndex, drawn, gapSampler } from '../simulation/sampling'
import { infiniteMeans } from './heavy/infinite-means'
import { arrivalVariability } from './heavy-traffic'
import { refuseUnstable } from './map-ph-1'
import { runResult } from './run-result'
import type { Solver } from './solver'

/** Unmeasured requests before the measured ones, as a share of them, because the queue starts empty. */
const warmUp = 0.05
/** Unmeasured requests after the measured ones, as a share of them, so that the last still meet later arrivals. */
const coolDown = 0.01

function drawRequests(
  { arrival, service, classes, simulation }: Scenario,
  count: number,
  report: OnProgress,
): Requests {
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

export const simulatedScenario: Solver = {
  method: 'simulation',
  accepts: ({ feedback, at }) => feedback === 0 && at.times.length === 0,
  solve(scenario, report) {
    const { arrival, service, servers, capacity, discipline, classes, simulation } = scenario
    if (discipline === 'priority' && !classes) {
      throw new Refusal(
        'Priority scheduling needs classes; add "classes" with "boundaries" of service time, or with "shares" of the requests.',
      )
    }
    refuseSilence(arrival)
    for (const distribution of [arrival, service]) refuseInfiniteMean(distribution)
    const utilization = (processRate(arrival) * distributionMoments(service).mean) / servers
    if (capacity === null) refuseUnstable(utilization)
    const from = Math.round(warmUp * simulation.requests)
    const to = from + simulation.requests
    const requests = drawRequests(scenario, to + Math.round(coolDown * simulation.requests), report)
    report({ stage: 'Simulating', fraction: 0.5 })
    const run = runOf(serverOfScenario(scenario), requests, from, to)
    const classCount = !classes ? 0 : 'shares' in classes ? classes.shares.length : classes.boundaries.length + 1
    const result = runResult(run, classCount, scenario.at, 'G/G')
    // Constant times are simulated exactly, so they need no warning about phases.
    const surrogateNotes = surrogateWarnings(
      ...[arrival, service].filter((distribution) => distribution.kind !== 'moments' || distribution.scv > 0),
    )
    const warnings = [...lengthWarnings(scenario, utilization), ...result.warnings, ...surrogateNotes]
    return withoutInfiniteMeans({ ...result, warnings }, scenario)
  },
}
