/**
 * The arrival and service models that a heavy-tail study compares, and the reference traffic they are checked against.
 */
import { clamp } from '@shared/clamp'
import {
  boxmaCohenWithMean,
  type HeavyDistribution,
  type ParetoDistribution,
  type Process,
} from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Model } from '@shared/studies/fit/schema'
import type { HeavyTailsAnswer, HeavyTailsSettings, HeavySource } from '@shared/studies/heavy-tails/schema'
import { formatNumber } from '@shared/units'
import { meanServiceAt, measuredLoad, type Workload } from '@shared/workload'
import { fitBursts } from '../../fitting/heavy/burst-fit'
import { fitHeavyService } from '../../fitting/heavy/service-fit'
import { estimateTail, type TailEstimate } from '../../fitting/heavy/tail-index'
import { range, times } from '../../linalg/vector'
import { processRate, spedUpProcess } from '../../models/convert'
import { Random } from '../../simulation/random'
import type { ReplayInput } from '../../simulation/replay'
import { distributionSampler, drawn } from '../../simulation/sampling'
import { mean } from '../../statistics/moments'
import { matchingBursts, onOffSampler } from './on-off'
import { overRuns } from './runs'

export interface HeavyInput {
  settings: HeavyTailsSettings
  workload?: Workload
  model?: Model
}

export interface HeavySystem {
  /** What the arrivals are called in the names of the queues. */
  name: string
  arrival: Process
  service: HeavyDistribution
  requests: number
  /**
   * The reference traffic. `inputOf` receives the heavy-tailed service times drawn for the same run. `once` is true for
   * a trace with its own service times, which gives only one run.
   */
  reference?: { name: string; once: boolean; inputOf(run: number, service: Float64Array): ReplayInput }
  fit: { service: HeavyTailsAnswer['fit']['bursts']; bursts: HeavyTailsAnswer['fit']['bursts'] }
  warnings: string[]
}

/** The number of simulated runs; odd, so that the median is one of them. */
export const runCount = (requests: number): number => 2 * clamp(Math.floor(2e6 / requests), 2, 20) + 1

export const serviceOfRun = (
  distribution: HeavyDistribution,
  requests: number,
  seed: number,
  run: number,
): Float64Array => drawn(distributionSampler(distribution, new Random(seed, 1000 + run)), requests)

/** The maximum number of a trace's requests that are used. */
const maxRequests = 2_000_000

function tailIndexWarning({ index, error, from, steady }: TailEstimate): string {
  const estimate = `The tail index is estimated as ${formatNumber(index)} ± ${formatNumber(2 * error, 2)} from the ${formatNumber(from)} longest service times`
  return steady
    ? `${estimate}, so it may lie on either side of 2, where the variance becomes infinite.`
    : `${estimate}, and changes when more or fewer of them are used, so the tail is no clean power law; try other indices.`
}

function systemFromTrace(
  source: Extract<HeavySource, { kind: 'trace' }>,
  { settings: { seed }, workload, model }: HeavyInput,
  report: OnProgress,
): HeavySystem {
  if (!workload) throw new Refusal('No trace was chosen; import a log first.')
  const { info } = workload
  const measured = info.server ? (info.server.utilization ?? 0) : (measuredLoad(info) ?? 0)
  const load = source.load ?? (measured >= 0.05 && measured <= 0.9 ? measured : 0.5)
  const meanService = meanServiceAt(info, load)
  const requests = Math.min(maxRequests, workload.gaps.length)
  const scaledTo = (values: Float64Array, wanted: number): Float64Array =>
    times(values.subarray(0, requests), wanted / mean(values.subarray(0, requests)))
  const gaps = scaledTo(workload.gaps, meanService / load)
  const loggedService = info.service.law ? null : scaledTo(workload.service, meanService)
  const warnings =
    requests < workload.gaps.length
      ? [`Only the first ${formatNumber(requests)} requests of the window were used.`]
      : []

  function serviceFit(): { distribution: HeavyDistribution; quality: HeavySystem['fit']['service'] } {
    if (loggedService) {
      const sorted = loggedService.toSorted()
      const hill = source.tailIndex === undefined ? estimateTail(loggedService) : null
      const index = source.tailIndex ?? hill?.index ?? Infinity
      if (hill && index < 3 && (!hill.steady || Math.abs(index - 2) < 2 * hill.error))
        warnings.push(tailIndexWarning(hill))
      if (index > 10)
        throw new Refusal(
          'This trace has too few service times, or its longest are too much alike, to fit a tail to them; use the standard analysis ("caudal analyze"), or set a tail index yourself.',
        )
      const typicalMean = (pareto: ParetoDistribution): number =>
        overRuns(range(0, runCount(requests)).map((run) => mean(serviceOfRun(pareto, requests, seed, run)))).median
      return fitHeavyService(sorted, Math.max(0.3, index), source.law, typicalMean)
    }
    const index = source.tailIndex
    if (index === undefined || index <= 1 || (index >= 2 && source.law === 'boxma-cohen')) {
      throw new Refusal(
        'This workload has no sizes or durations to fit a tail to; give a tail index between 1 and 2, such as 1.5, to see what heavy-tailed service would do to its traffic.',
      )
    }
    const pareto = source.law === 'pareto' || index >= 2
    return {
      distribution: pareto
        ? { kind: 'pareto', shape: index, location: (meanService * (index - 1)) / index }
        : boxmaCohenWithMean(index, meanService),
      quality: null,
    }
  }

  const service = serviceFit()
  const speed = load / meanService / info.rate
  const bursts = model ? null : fitBursts(gaps, (info.countInterval ?? 0) / speed, report)
  const arrival = bursts?.nBurst ?? model?.model
  if (!arrival) throw new Error('there is neither a model nor a fit')
  return {
    name: model?.spec ?? 'N-Burst',
    arrival: model ? spedUpProcess(arrival, load / meanService / processRate(arrival)) : arrival,
    service: service.distribution,
    requests,
    reference: {
      name: 'Replay',
      once: loggedService !== null,
      inputOf: (_, drawnService) => ({ gaps, service: loggedService ?? drawnService }),
    },
    fit: { service: service.quality, bursts: bursts?.quality ?? null },
    warnings,
  }
}

export function heavySystemOf(input: HeavyInput, report: OnProgress): HeavySystem {
  const { source, requests, seed } = input.settings
  if (source.kind === 'trace') return systemFromTrace(source, input, report)
  const common = {
    name: 'N-Burst',
    service: source.service,
    requests,
    fit: { service: null, bursts: null },
    warnings: [],
  }
  if (source.kind === 'n-burst') return { ...common, arrival: source.arrival }
  const inputOf = (run: number, service: Float64Array): ReplayInput => ({
    gaps: drawn(onOffSampler(source, new Random(seed, 4000 + run)), requests),
    service,
  })
  return { ...common, arrival: matchingBursts(source), reference: { name: 'Pareto ON/OFF', once: false, inputOf } }
}
