/** What a surge does to a queue: its length over time, its peak, the requests rejected and the time to recover. */
import { ignoreProgress, progressWithin, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import type { Transient } from '@shared/scenario/surges'
import { isIncident } from '@shared/studies/surge/incident'
import { recovered, type SurgeAnswer, type SurgeTrajectory } from '@shared/studies/surge/schema'
import { formatSeconds } from '@shared/units'
import { largest } from '../../linalg/vector'
import { TooLarge } from '../../queues/surge/budget'
import type { TransientResult } from '../../queues/surge/solvers'
import { offeredRate, timelineOf } from '../../queues/surge/timeline'
import { mean } from '../../statistics/moments'
import { commonAnswer, refuseUnsettled, trajectoryOf } from './answer'
import { drainTime, roundUpHorizon, settlingTime, withReportingGrid } from './horizon'
import { studyIncident } from './incident/answer'
import { refuseIdleSettings } from './incident/refusals'
import type { Solution } from './methods'
import { endingOf } from './peak'
import { addsTraffic, baselineTraffic, endOf, surgeScenario, surgeServer, type SurgeInput } from './scenario'
import { surgeSolver } from './solver'

/** If the queue has not recovered, the time solved after the last change is multiplied by this, at most twice. */
const horizonGrowth = 4

/**
 * Seconds from the surge's end, `until`, to when the mean queue length is back near `baseline` (its values without the
 * surge), interpolated between reporting times. Null if it never is.
 */
function recoveryTime(
  times: number[],
  { meanQueueLength, standardError }: Transient,
  baseline: number[],
  until: number,
): number | null {
  const excess = (i: number): number =>
    meanQueueLength[i] -
    baseline[i] -
    Math.max(recovered.share * baseline[i], recovered.requests, standardError?.[i] ?? 0)
  const first = times.findIndex((time) => time >= until * (1 - 1e-9))
  const back = times.findIndex((_, i) => first >= 0 && i >= first && excess(i) <= 0)
  if (back <= first) return back < 0 ? null : 0
  const share = excess(back - 1) / (excess(back - 1) - excess(back))
  return Math.max(0, times[back - 1] + share * (times[back] - times[back - 1]) - until)
}

/** A simulated curve to draw beside the answer; null, with a warning, if it is too large to simulate. */
function overlay(simulate: () => TransientResult, warnings: string[]): SurgeTrajectory | null {
  try {
    return trajectoryOf(simulate())
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error
    warnings.push('There are too many requests to simulate; shorten the time to see a simulation beside the answer.')
    return null
  }
}

export function studySurge(input: SurgeInput, report: OnProgress = ignoreProgress): SurgeAnswer {
  const { settings, workload } = input
  const { changes } = settings
  refuseIdleSettings(settings)
  if (isIncident(settings)) return studyIncident(input, report)
  const baseline = baselineTraffic(input)
  const whole = surgeScenario(input, baseline, changes)
  refuseUnsettled(whole)
  const solver = surgeSolver(input, surgeServer(input), whole)
  const rises = changes.filter((change) => addsTraffic(change, baseline))
  const lastEnd = largest(rises.map((change) => endOf(change) ?? Infinity))
  const surge =
    rises.length > 0
      ? { from: Math.min(...rises.map(({ from }) => from)), until: lastEnd < Infinity ? lastEnd : null }
      : null
  const others = changes.filter((change) => !rises.includes(change))
  const edges = [
    ...(whole.initial.settled ? [] : [0]),
    ...changes.flatMap((change) => [change.from, endOf(change) ?? change.from]),
  ]
  const lastEdge = Math.max(0, ...edges)
  const traceEnd = baseline.continues ? undefined : baseline.span
  const fixed = settings.horizon ?? traceEnd
  const atMeanRate = baseline.span
    ? surgeScenario(input, { ...baseline, steps: [{ from: 0, factor: 1 }] }, changes)
    : whole
  const runsOut = baseline.span !== undefined && changes.every(({ duration }) => duration !== null)
  const lastingRate = runsOut ? null : offeredRate(timelineOf(atMeanRate).slice(-1)[0])
  const settling = surge?.until === null && lastingRate ? settlingTime(whole, lastingRate) : 0
  if (fixed !== undefined && changes.some(({ from }) => from >= fixed)) {
    throw new Refusal(
      `A change starts after the ${formatSeconds(fixed)} ${settings.horizon ? 'that the queue is followed for' : 'that the trace lasts'}; start it earlier, or follow the queue for longer.`,
    )
  }

  function attempt(round: number): {
    scenario: Scenario
    found: Solution
    withoutSurge: number[] | null
    time: number | null
  } {
    const part = progressWithin(report, 0.7 * (1 - 0.3 ** round), 0.7 * (1 - 0.3 ** (round + 1)))
    const wanted =
      changes.length > 0 || !baseline.span
        ? roundUpHorizon(lastEdge + Math.max(settling, drainTime(whole, lastEdge)) * horizonGrowth ** round)
        : Infinity
    const horizon = settings.horizon ?? Math.min(wanted, traceEnd ?? Infinity)
    const scenario = withReportingGrid(whole, edges, horizon)
    const found = solver.solve(settings.method, scenario, progressWithin(part, 0, 0.8))
    const means = found.transient.meanQueueLength
    // Without the surge, a queue that starts in steady state would stay at its initial mean length.
    const constant = whole.initial.settled && others.length === 0
    const level = mean(means.filter((_, i) => scenario.at.times[i] <= (surge?.from ?? 0)))
    const solveWithoutSurge = (): number[] =>
      solver.solve(
        found.method,
        { ...surgeScenario(input, baseline, others), at: { ...scenario.at, queueLengths: [] } },
        progressWithin(part, 0.8, 1),
      ).transient.meanQueueLength
    const withoutSurge = !surge ? null : constant ? means.map(() => level) : solveWithoutSurge()
    const time =
      withoutSurge && surge?.until ? recoveryTime(scenario.at.times, found.transient, withoutSurge, surge.until) : null
    const again = surge?.until && time === null && horizon !== fixed && round < 2
    return again ? attempt(round + 1) : { scenario, found, withoutSurge, time }
  }

  const { scenario, found, withoutSurge, time } = attempt(0)
  const solved = { scenario, found, surge, edges, lastingRate, isTrace: baseline.span !== undefined }
  const common = commonAnswer(input, baseline, solved, endingOf(solved))
  const { times, warnings, arrived, refused, throughput } = common
  const simulation =
    settings.simulate && found.method !== 'simulation'
      ? overlay(() => solver.simulate(scenario, progressWithin(report, 0.7, 0.9)), warnings)
      : null
  const replay =
    workload && baseline.span && changes.length === 0
      ? overlay(
          () => solver.simulate({ ...scenario, schedule: [] }, progressWithin(report, 0.9, 1), workload.gaps),
          warnings,
        )
      : null
  const why = !surge
    ? 'No change adds traffic, so there is nothing to recover from.'
    : surge.until === null
      ? 'The added traffic never ends.'
      : `The queue has not recovered by ${formatSeconds(times[times.length - 1])}.`
  return {
    ...common,
    withoutSurge,
    timeToRecover: time,
    // With no retries, any queue drains in the end if the traffic that lasts is under the max throughput.
    recovers: time !== null || (lastingRate ?? offeredRate(timelineOf(atMeanRate).slice(-1)[0])) < throughput,
    failureShare: arrived > 0 ? refused / arrived : 0,
    incident: null,
    simulation,
    replay,
    reasons: { ...common.reasons, ...(time === null && { timeToRecover: why }) },
  }
}
