/** A surge with time-outs, retries, a lost node or a starting backlog: whether the server recovers, and what would help. */
import { progressWithin, type OnProgress } from '@shared/progress'
import { reliably } from '@shared/studies/surge/incident'
import type { Ending, SurgeAnswer, SurgeSettings } from '@shared/studies/surge/schema'
import { formatSeconds } from '@shared/units'
import { spedUpProcess } from '../../../models/convert'
import { commonAnswer, refuseUnsettled } from '../answer'
import { withReportingGrid } from '../horizon'
import { endingOf, type SolvedSurge } from '../peak'
import { demandSource } from '../run-traffic'
import { baselineTraffic, surgeScenario, type SurgeInput } from '../scenario'
import { amplificationOf } from './clients'
import { playMainRuns } from './main-runs'
import { refuseImpossibleIncident, refuseShortTimeout } from './refusals'
import { remediesFor } from './remedies'
import { alwaysDrains, isOverloaded, onRequestsOf, setupOf, type Setup } from './setup'
import { tippingPointOf } from './tipping-point'
import { calmOf, Trials } from './trials'

/** Remedies are tried for a server that recovers only if the surge makes this share of the requests fail. */
const worthCuring = 0.005

function incidentEnding(setup: Setup, solved: SolvedSurge, recovers: boolean): Ending {
  const { server, policy } = setup
  if (recovers) return endingOf(solved)
  return server.queueLimit === null && !policy.cancelAbandoned ? 'unbounded' : 'level'
}

export function studyIncident(input: SurgeInput, report: OnProgress): SurgeAnswer {
  const { settings } = input
  refuseImpossibleIncident(input)
  const baseline = baselineTraffic(input)
  const demands = demandSource(input, surgeScenario(input, baseline, []))
  const setup = setupOf(input, baseline, demands)
  const { horizon, period, policy, edges, lastingRate, followedUntil } = setup
  refuseUnsettled(setup.scenario)
  refuseShortTimeout(setup)

  const startsFull = { ...setup.scenario.initial, queueLength: settings.startBacklog ?? 0 }
  const inTime = edges.filter((edge) => edge < horizon)
  const scenario = withReportingGrid({ ...setup.scenario, initial: startsFull }, inTime, horizon)
  const trials = new Trials(setup)
  const calm = calmOf(setup)
  const main = playMainRuns(setup, calm, scenario.at.times, trials, progressWithin(report, 0, 0.3))
  const { tally, timeToRecover, ...found } = main
  const recovers = found.recoveryProbability >= 0.5
  const isReliable = found.recoveryProbability >= reliably

  const changed = (change: Partial<SurgeSettings>, traffic = baseline): Setup =>
    setupOf({ ...input, settings: { ...settings, ...change } }, traffic, demands, horizon)
  const atMultiple = (multiple: number): Setup =>
    changed({}, { ...baseline, arrival: spedUpProcess(baseline.arrival, multiple) })
  const hasClients = policy.timeout !== undefined || Boolean(policy.retries)
  report({ stage: 'Trying remedies', fraction: 0.3 })
  const { remedies, isComplete } =
    hasClients && (!isReliable || found.failureShare - calm.failureShare >= worthCuring)
      ? remediesFor(setup, (change) => onRequestsOf(setup, changed(change)), trials)
      : { remedies: [], isComplete: true }
  report({ stage: 'Finding the tipping point', fraction: 0.65 })
  const tippingPoint = hasClients ? tippingPointOf(setup, found, atMultiple, trials) : null
  const isDisturbed = edges.length > 0 || Boolean(settings.startBacklog)
  const undisturbed =
    isDisturbed && !isReliable && !alwaysDrains(setup) && !isOverloaded(setup)
      ? trials.fateOf(changed({ changes: [], lostNodes: undefined, startBacklog: undefined }))
      : null

  const surge = isDisturbed ? { from: period.from, until: period.lasts ? null : period.until } : null
  const solved = { scenario, found: tally.solution(scenario), surge, edges, lastingRate, isTrace: !!baseline.span }
  const common = commonAnswer(input, baseline, solved, incidentEnding(setup, solved, recovers))
  const time = recovers && !period.lasts ? timeToRecover : null
  const why = !recovers
    ? 'The server does not recover.'
    : period.lasts
      ? 'Nothing here ends, so there is nothing to recover from.'
      : `The queue drains, but has not by ${formatSeconds(followedUntil)}.`
  if (!isComplete || tippingPoint === undefined)
    common.warnings.push(
      `This surge is too large to ${isComplete ? '' : 'try every remedy and '}find the tipping point; shorten it, or divide both the traffic and the workers by ten.`,
    )
  return {
    ...common,
    withoutSurge: null,
    timeToRecover: time,
    recovers,
    failureShare: found.failureShare,
    incident: {
      ...found,
      period,
      failures: tally.failures(),
      calmFailureShare: calm.failureShare,
      everydayRate: policy.everydayRate,
      lastingThroughput: setup.lastingThroughput,
      amplification: amplificationOf(policy),
      followedUntil,
      flows: tally.flows(),
      tippingPoint: tippingPoint ?? null,
      undisturbed,
      remedies,
    },
    simulation: null,
    replay: null,
    reasons: { ...common.reasons, ...(time === null && { timeToRecover: why }) },
  }
}
