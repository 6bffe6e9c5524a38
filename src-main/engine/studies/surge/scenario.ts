/** Builds a Scenario from the surge settings. */
import type { Distribution, Process } from '@shared/distributions'
import type { LearnedServer } from '@shared/learned-server'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import { scenarioSchema, type Scenario } from '@shared/scenario'
import { poolOf, workRateOf, type Server } from '@shared/server'
import type { Model } from '@shared/studies/fit/schema'
import { exampleSource, rescaling, startingPhase } from '@shared/studies/surge/example'
import { defaultThreadsPerCore, isIncident } from '@shared/studies/surge/incident'
import type { Change, SurgeSettings } from '@shared/studies/surge/schema'
import type { Workload, WorkloadInfo } from '@shared/workload'
import { distributionMoments, processRate, spedUpProcess } from '../../models/convert'
import { queueSizes } from '../../simulation/stations'
import { playedServer } from '../played-server'
import { rateProfile, type RateProfile } from './rate-profile'

export interface SurgeInput {
  settings: SurgeSettings
  /** The models that the settings name, by item number. */
  models: Record<number, Model>
  workload?: Workload
}

/** The traffic before any change. */
export interface BaselineTraffic extends Omit<RateProfile, 'span'> {
  /** The trace's duration in seconds, when the traffic is a trace. */
  span?: number
  /** True if the traffic goes on at the trace's mean rate after the trace has ended. */
  continues?: boolean
  phase?: number
}

export function baselineTraffic(input: SurgeInput): BaselineTraffic {
  const { settings, models, workload } = input
  const { traffic } = settings
  const steps = [{ from: 0, factor: 1 }]
  switch (traffic.kind) {
    case 'steady': {
      const { rate, scv } = traffic
      const poisson = scv === 1 || rate === 0
      return { arrival: poisson ? { kind: 'exponential', rate } : { kind: 'moments', mean: 1 / rate, scv }, steps }
    }
    case 'scenario':
      return { arrival: traffic.arrival, steps, phase: traffic.phase }
    case 'example':
      return { arrival: exampleSource(traffic.rescaled ? rescaling : 1), steps, phase: startingPhase }
    case 'model': {
      const arrival = models[traffic.modelId].model
      return { arrival, steps: [{ from: 0, factor: traffic.rate ? traffic.rate / processRate(arrival) : 1 }] }
    }
    case 'trace': {
      if (!workload) throw new Refusal('No trace was chosen; import a log first.')
      const profile = rateProfile(workload.gaps)
      if (!isIncident(settings) && (!learnedOf(input) || settings.changes.length === 0)) return profile
      return { ...profile, steps: [...profile.steps, { from: profile.span, factor: 1 }], continues: true }
    }
  }
}

/** The description of the log that the service times come from, itself or through a model. */
export function infoOf({ settings: { traffic }, models, workload }: SurgeInput): WorkloadInfo | undefined {
  return traffic.kind === 'model' ? models[traffic.modelId].workload : workload?.info
}

/** The learned server, unless the user gave a service time in its place. */
export const learnedOf = (input: SurgeInput): LearnedServer | undefined =>
  input.settings.meanService === undefined ? infoOf(input)?.server : undefined

export function surgeServer(input: SurgeInput): Server {
  const { workers, nodeCount, balancer, backlog, returns } = input.settings
  const learned = learnedOf(input)
  if (learned && returns > 0)
    throw new Refusal('The learned server counts every logged request, keep-alive ones too; leave out the returns.')
  if (!learned) {
    const nodes = nodeCount ?? 1
    const rule = nodes === 1 ? 'shared' : (balancer ?? 'round-robin')
    return { limit: poolOf(workers ?? 1), nodes, balancer: rule, queueLimit: backlog }
  }
  const server = playedServer(infoOf(input), { size: workers, nodeCount, balancer, queueLimit: backlog })
  if (server.limit.kind !== 'cores' || !isIncident(input.settings)) return server
  const seen = Math.max(0, ...learned.evidence.map(({ to }) => to + 1))
  const { threads = Math.max(seen, defaultThreadsPerCore * server.limit.cores) } = input.settings
  return { ...server, limit: { ...server.limit, threads } }
}

function serviceOf(input: SurgeInput): Distribution {
  const { meanService, serviceScv, traffic } = input.settings
  if (traffic.kind === 'scenario') {
    if ((meanService ?? serviceScv) === undefined) return traffic.service
    const own = distributionMoments(traffic.service)
    return { kind: 'moments', mean: meanService ?? own.mean, scv: serviceScv ?? own.scv }
  }
  const known = infoOf(input)?.service
  const mean = meanService ?? (known?.scaleKnown ? known.mean : undefined)
  if (mean === undefined) {
    throw new Refusal(
      `${known ? 'This log does not say how long a request takes' : 'The time that a request takes is missing'}; give the mean service time (--mean-service).`,
    )
  }
  if (known?.stated && known.law && (meanService ?? serviceScv) === undefined) return known.law
  return { kind: 'moments', mean, scv: serviceScv ?? known?.scv ?? 1 }
}

export const endOf = ({ from, duration }: Pick<Change, 'from' | 'duration'>): number | null =>
  duration === null ? null : from + duration

/** The changes, by number, that are on at `time` and add traffic; if there are none, the last such to have ended. */
export function causesAt(time: number, changes: Change[], rises: Change[]): number[] {
  const begun = rises.filter(({ from }) => from < time)
  const lastEnd = Math.min(time * (1 - 1e-9), Math.max(...begun.map((change) => endOf(change) ?? Infinity)))
  return begun.filter((change) => (endOf(change) ?? Infinity) >= lastEnd).map((change) => changes.indexOf(change))
}

/** Whether a change raises the traffic above the baseline. */
export function addsTraffic(change: Change, { arrival, steps, span }: BaselineTraffic): boolean {
  if (change.kind === 'times') return change.factor > 1
  return change.kind !== 'rate' || change.rate > processRate(arrival) * (span ? 1 : steps[0].factor)
}

function sourceOf(
  change: Change,
  baseline: BaselineTraffic,
  { models }: SurgeInput,
): { arrival: Process; phase?: number } | null {
  switch (change.kind) {
    case 'copy':
      return {
        arrival: spedUpProcess(baseline.arrival, baseline.span ? 1 : baseline.steps[0].factor),
        phase: baseline.phase,
      }
    case 'model':
      return { arrival: models[change.modelId].model }
    case 'on-off': {
      const { peakRate, meanOn, meanOff } = change
      return { arrival: { kind: 'n-burst', sources: 1, phases: 1, alpha: 1, theta: 0.5, peakRate, meanOn, meanOff } }
    }
    default:
      return null
  }
}

/** The earliest start of a change, in seconds, when the queue starts in the steady state of the traffic at time 0. */
const earliestChange = 1e-9

/** A "rate" change replaces the baseline rate (the latest wins); "times" changes then multiply the rate in force. */
export function surgeScenario(input: SurgeInput, baseline: BaselineTraffic, changes: Change[]): Scenario {
  const { backlog, returns, start, startBacklog, seed } = input.settings
  const server = surgeServer(input)
  const workers = workRateOf(server)
  const settled = start === 'settled' && !baseline.span && !startBacklog
  const begins = ({ from }: Change): number => Math.max(from, settled ? earliestChange : 0)
  const ends = (change: Change): number => Math.max(endOf(change) ?? Infinity, 2 * earliestChange)
  const silent = processRate(baseline.arrival) === 0
  const arrival: Process = silent ? { kind: 'exponential', rate: 1 } : baseline.arrival
  const rate = processRate(arrival)
  const scaling = changes.filter(({ kind }) => kind === 'times' || kind === 'rate').toSorted((a, b) => a.from - b.from)
  const edges = [
    ...baseline.steps.map(({ from }) => from),
    ...scaling.flatMap((change) => [begins(change), ends(change)]),
  ]
  const schedule = [...new Set(edges.filter(Number.isFinite))]
    .sort((a, b) => a - b)
    .map((from) => {
      const active = scaling.filter((change) => begins(change) <= from && from < ends(change))
      const set = active.findLast((change) => change.kind === 'rate')
      const base = set
        ? set.rate / rate
        : silent
          ? 0
          : (baseline.steps.findLast((step) => step.from <= from)?.factor ?? 1)
      return { from, factor: active.reduce((all, change) => all * (change.kind === 'times' ? change.factor : 1), base) }
    })
  const sources = changes.flatMap((change) => {
    const source = sourceOf(change, baseline, input)
    return source ? [{ ...source, from: begins(change), until: change.duration === null ? null : ends(change) }] : []
  })
  const scenario = {
    arrival,
    service: serviceOf(input),
    servers: workers,
    capacity: backlog === null ? null : workers + backlog * queueSizes(server).length,
    feedback: returns,
    initial: { settled, phase: baseline.phase },
    schedule,
    sources,
    simulation: { seed },
  }
  return parseOrRefuse(scenarioSchema, scenario, 'The surge')
}
