/** Builds a Scenario from the surge settings. */
import type { Distribution, Process } from '@shared/distributions'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import { scenarioSchema, type Scenario } from '@shared/scenario'
import type { Model } from '@shared/studies/fit/schema'
import { exampleSource, rescaling, startingPhase } from '@shared/studies/surge/example'
import type { Change, SurgeSettings } from '@shared/studies/surge/schema'
import type { Workload } from '@shared/workload'
import { processRate, spedUpProcess } from '../../models/convert'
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
  phase?: number
}

export function baselineTraffic({ settings: { traffic }, models, workload }: SurgeInput): BaselineTraffic {
  const steps = [{ from: 0, factor: 1 }]
  switch (traffic.kind) {
    case 'steady': {
      const { rate, scv } = traffic
      const poisson = scv === 1 || rate === 0
      return { arrival: poisson ? { kind: 'exponential', rate } : { kind: 'moments', mean: 1 / rate, scv }, steps }
    }
    case 'example':
      return { arrival: exampleSource(traffic.rescaled ? rescaling : 1), steps, phase: startingPhase }
    case 'model': {
      const arrival = models[traffic.modelId].model
      return { arrival, steps: [{ from: 0, factor: traffic.rate ? traffic.rate / processRate(arrival) : 1 }] }
    }
    case 'trace':
      if (!workload) throw new Refusal('No trace was chosen; import a log first.')
      return rateProfile(workload.gaps)
  }
}

function serviceOf({ settings, models, workload }: SurgeInput): Distribution {
  const { traffic, meanService, serviceScv } = settings
  const model = traffic.kind === 'model' ? models[traffic.modelId] : undefined
  const known = (model?.workload ?? workload?.info)?.service
  const mean = meanService ?? (known?.scaleKnown ? known.mean : undefined)
  if (mean === undefined) {
    throw new Refusal(
      `${known ? 'The service times taken from this log have a shape but no scale' : 'The time that a request takes is missing'}; give the mean service time (--mean-service).`,
    )
  }
  return { kind: 'moments', mean, scv: serviceScv ?? known?.scv ?? 1 }
}

export const endOf = ({ from, duration }: Change): number | null => (duration === null ? null : from + duration)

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
  const { workers, backlog, returns, start, seed } = input.settings
  const settled = start === 'settled' && !baseline.span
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
    capacity: backlog === null ? null : workers + backlog,
    feedback: returns,
    initial: { settled, phase: baseline.phase },
    schedule,
    sources,
    simulation: { seed },
  }
  return parseOrRefuse(scenarioSchema, scenario, 'The surge')
}
