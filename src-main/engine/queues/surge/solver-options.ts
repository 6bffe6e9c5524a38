/** Chooses the diffusion's options for a scenario, the most accurate first, and words their names and warnings. */
import { clamp } from '@shared/clamp'
import { isRenewal } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import { surgeLimits } from '@shared/scenario/surges'
import { formatNumber } from '@shared/units'
import { largest } from '../../linalg/vector'
import { distributionMoments, toMap } from '../../models/convert'
import { interarrivalDistribution, prunedMap } from '../../models/map'
import { phScv } from '../../models/ph'
import { phasesOf } from '../heavy/solver'
import { capacityOrInfinity, momentStationOf } from '../station'
import { longRunDispersion } from './arrival-model'
import { TooLarge } from './budget'
import { bandOf } from './chain'
import { offeredRate, streamsOf, type Stream, type ConstantPeriod } from './timeline'
import type { ChainOptions } from './transient-solver'

const isModulated = ({ process }: Stream): boolean => !isRenewal(process) && phasesOf(process) > 1

/** The largest number of joint phases, at any time, of the streams that `counts` selects. */
export const jointPhases = (timeline: ConstantPeriod[], counts: (stream: Stream) => boolean = () => true): number =>
  largest(
    timeline.map(({ running }) =>
      running.reduce((order, { stream }) => order * (counts(stream) ? phasesOf(stream.process) : 1), 1),
    ),
  )

/** The peak queue length, and the length at `horizon`, in the fluid approximation. */
export function fluidQueue(
  scenario: Scenario,
  timeline: ConstantPeriod[],
  horizon: number,
): { peak: number; last: number } {
  const { servers, departureRate } = momentStationOf(scenario)
  let last = scenario.initial.queueLength
  let peak = last
  for (const period of timeline) {
    const duration = Math.max(0, Math.min(horizon, period.to) - period.from)
    last = clamp(last + duration * (offeredRate(period) - servers * departureRate), 0, capacityOrInfinity(scenario))
    peak = Math.max(peak, last)
  }
  return { peak, last }
}

/** A rough upper bound on the queue length, for estimating a solver's cost. */
export function likelyMaxLength(scenario: Scenario, timeline: ConstantPeriod[]): number {
  const { peak } = fluidQueue(scenario, timeline, Math.max(0, ...scenario.at.times))
  return Math.min(capacityOrInfinity(scenario), 2 * (peak + scenario.servers) + 500)
}

/** The most entries of the LU factors that can be handled in a few seconds. */
const maxEntries = {
  /** Over many time steps. */
  transient: 1e6,
  /** In one solve for the steady state. */
  steady: 1e7,
}

export function diffusionOptions(scenario: Scenario, timeline: ConstantPeriod[]): ChainOptions[] {
  const { modulation, grid } = scenario.diffusion
  const order = jointPhases(timeline, isModulated)
  const jumps = streamsOf(timeline).some(
    ({ process }) => process.kind === 'map' && process.D1.some((row, i) => row.some((rate, j) => j !== i && rate > 0)),
  )
  const maxLength = likelyMaxLength(scenario, timeline)
  const limit = maxEntries[scenario.at.times.length > 0 ? 'transient' : 'steady']
  const entries = (phases: number, nodes: number): number =>
    maxLength * nodes * phases * (bandOf(phases, jumps && phases > 1, nodes) + 8)
  const gridFor = (phases: number): number => grid ?? [8, 4].find((nodes) => entries(phases, nodes) <= limit) ?? 2
  const perPhase: ChainOptions = { arrivalModel: 'per-phase', grid: gridFor(order) }
  if (order === 1) return [perPhase]
  if (modulation === 'idc' || modulation === 'averaged') return [{ arrivalModel: modulation, grid: gridFor(1) }]
  const fits = order <= surgeLimits.diffusionPhases
  if (modulation === 'auto') {
    const byDispersion: ChainOptions = { arrivalModel: 'idc', grid: gridFor(1) }
    return fits && entries(order, perPhase.grid) <= 3 * limit ? [perPhase, byDispersion] : [byDispersion]
  }
  if (fits) return [perPhase]
  throw new Refusal(
    `The sources have ${formatNumber(order)} phases together, and the per-phase diffusion allows ${surgeLimits.diffusionPhases}; use smaller models, or the modulation "idc".`,
  )
}

/** Tries the options in order, and returns the answer of the first that does not throw `TooLarge`. */
export function firstThatFits<Option, Answer>(options: Option[], attempt: (option: Option) => Answer): Answer {
  for (const option of options.slice(0, -1)) {
    try {
      return attempt(option)
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error
    }
  }
  return attempt(options[options.length - 1])
}

export function diffusionName({ arrivalModel }: ChainOptions, timeline: ConstantPeriod[]): string {
  if (!streamsOf(timeline).some(isModulated)) return 'G/G/m/N, diffusion'
  const variant =
    arrivalModel === 'per-phase'
      ? 'for each phase of the traffic'
      : arrivalModel === 'idc'
        ? "with the traffic's index of dispersion"
        : 'with averaged moments'
  return `G/G/m/N, diffusion ${variant}`
}

/** Whether a stream has bursts of many requests, which make its index of dispersion far exceed its interarrival SCV. */
export const hasLongBursts = (timeline: ConstantPeriod[]): boolean =>
  streamsOf(timeline)
    .filter(isModulated)
    .some(({ process }) => {
      const map = prunedMap(toMap(process))
      return longRunDispersion(map) > 3 * phScv(interarrivalDistribution(map))
    })

/** The largest service-time SCV at which the diffusion's error has been measured. */
export const measuredScv = 4

/** The measurements behind these sentences are in docs/accuracy.md. */
export function diffusionWarnings(
  scenario: Scenario,
  timeline: ConstantPeriod[],
  options: ChainOptions,
  loss: number,
): string[] {
  const { servers, departureRate } = momentStationOf(scenario)
  const { scv } = distributionMoments(scenario.service)
  const utilizations = timeline
    .map((period) => offeredRate(period) / (servers * departureRate))
    .filter((utilization) => utilization > 0)
  const warnings = []
  if (scv > measuredScv) {
    warnings.push(
      `At a service SCV of ${measuredScv} the diffusion put the mean queue up to ${servers < 5 ? 62 : 18}% too high, and this one is ${formatNumber(scv)}; check it against a simulation.`,
    )
  } else if (
    Math.abs(scv - 1) > 0.5 &&
    utilizations.some((utilization) => utilization < 0.8) &&
    (servers < 5 || scv > 2)
  ) {
    warnings.push(
      servers < 5
        ? 'With few workers, low utilisation and service times far from exponential, the diffusion has missed the mean queue by -23% to +62%; check it against a simulation.'
        : 'With very variable service times at moderate utilisation, the diffusion has put the mean queue up to 18% too high; check it against a simulation.',
    )
  }
  if (loss > 0 && loss < 1e-4 && scenario.capacity !== null)
    warnings.push(
      'Rejections rarer than 1 in 10,000 are beyond the diffusion, which can overstate them many times over.',
    )
  if (scenario.diffusion.busyServers === 'ceiling' && servers > 1)
    warnings.push('The "ceiling" rule for busy workers puts the mean queue up to half a request too low.')
  if (options.grid < 8 && scenario.diffusion.grid === undefined)
    warnings.push(
      `To fit, the grid has ${options.grid} nodes for each request instead of 8, which blurs very short queues.`,
    )
  if (options.arrivalModel !== 'per-phase') {
    warnings.push(
      hasLongBursts(timeline)
        ? 'This traffic has long bursts, which averaging over its phases cannot represent: in such cases the mean queue was off by up to 68%, and rejections by orders of magnitude. Check it against a simulation.'
        : options.arrivalModel === 'idc'
          ? 'The phases of the traffic were averaged, which holds only while they change much faster than the queue.'
          : 'Averaged moments drop the correlation of the traffic; even with fast phases the mean queue was up to 13% off, and by two thirds for on-off traffic at low utilisation.',
    )
  }
  return warnings
}
