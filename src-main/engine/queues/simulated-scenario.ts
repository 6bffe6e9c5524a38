/** The method "simulation": any laws, any discipline, in the steady state. */
import { isRenewal, type Process } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import { formatCount } from '@shared/units'
import { normalized } from '../linalg/vector'
import { distributionMoments, processRate, refuseSilence, surrogateWarnings } from '../models/convert'
import { arrivalTimes, classesBySize, type Requests } from '../simulation/disciplines'
import { Random } from '../simulation/random'
import { runOf } from '../simulation/run'
import { distributionSampler, drawIndex, drawn, gapSampler } from '../simulation/sampling'
import { infiniteMeans } from './heavy/infinite-means'
import { arrivalVariability } from './heavy-traffic'
import { refuseUnstable } from './map-ph-1'
import { runResult } from './run-result'
import type { Solver } from './solver'

/** Requests played before and after those that are measured, as shares of them: the queue starts and ends empty. */
const [warmUp, coolDown] = [0.05, 0.01]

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
    service: drawn(distributionSampler(service, stream(1)), count, progress(0.25)),
  }
  if (!classes) return requests
  if ('boundaries' in classes) return { ...requests, classes: classesBySize(requests.service, classes.boundaries) }
  const [shares, random] = [normalized(Float64Array.from(classes.shares)), stream(2)]
  return { ...requests, classes: new Uint8Array(count).map(() => drawIndex(shares, random)) }
}

/** A run can miss a model's slow bursts altogether and look precise, so its length is held against the model itself. */
function lengthWarnings({ arrival, service, capacity, simulation }: Scenario, load: number): string[] {
  const variability = arrivalVariability(arrival) + distributionMoments(service).scv
  if (variability === Infinity)
    return ['A law with infinite variance settles very slowly, so the confidence intervals are too narrow.']
  const slack = capacity === null ? 1 - load : 1
  const needed = (400 * variability) / slack ** 2
  return simulation.requests < needed
    ? [
        `This queue needs about ${formatCount(Number(needed.toPrecision(2)))} requests to settle and ${formatCount(simulation.requests)} were simulated, so the true values may lie outside the intervals; raise "simulation.requests" or use the method "exact".`,
      ]
    : []
}

/** Servers that let a long request hold up others have an infinite mean wait when the service tail is heavy enough. */
function withoutInfiniteMeans(result: Result, scenario: Scenario): Result {
  const { discipline, preemptive } = scenario
  const shielded = discipline === 'ps' || (discipline === 'srpt' && preemptive)
  const means = shielded ? {} : infiniteMeans(scenario)
  return { ...result, ...means, reasons: { ...result.reasons, ...means.reasons } }
}

function refuseEndless(law: Process): void {
  if (!isRenewal(law) || distributionMoments(law).mean < Infinity) return
  throw new Refusal('A Pareto law with a shape of 1 or less has no mean, so no steady state exists; raise its shape.')
}

export const simulatedScenario: Solver = {
  method: 'simulation',
  accepts: ({ feedback, at }) => feedback === 0 && at.times.length === 0,
  solve(scenario, report) {
    const { arrival, service, servers, capacity, discipline, preemptive, classes, simulation } = scenario
    if (discipline === 'priority' && !classes) {
      throw new Refusal(
        'Priority scheduling needs classes; add "classes" with "boundaries" of service time, or with "shares" of the requests.',
      )
    }
    refuseSilence(arrival)
    for (const law of [arrival, service]) refuseEndless(law)
    const load = (processRate(arrival) * distributionMoments(service).mean) / servers
    if (capacity === null) refuseUnstable(load)
    const from = Math.round(warmUp * simulation.requests)
    const to = from + simulation.requests
    const requests = drawRequests(scenario, to + Math.round(coolDown * simulation.requests), report)
    report({ stage: 'Simulating', fraction: 0.5 })
    const run = runOf(requests, { servers, capacity, discipline, preemptive }, from, to)
    const classCount = !classes ? 0 : 'shares' in classes ? classes.shares.length : classes.boundaries.length + 1
    const result = runResult(run, classCount, scenario.at, 'G/G')
    // Constant times are drawn as they are, not from phases.
    const standIns = surrogateWarnings(...[arrival, service].filter((law) => law.kind !== 'moments' || law.scv > 0))
    const warnings = [...lengthWarnings(scenario, load), ...result.warnings, ...standIns]
    return withoutInfiniteMeans({ ...result, warnings }, scenario)
  },
}
