/** One run of the G server and of the ME server, on the same arrivals. */
import { tailIndexOf, type HeavyDistribution, type PowerTailDistribution } from '@shared/distributions'
import type { HeavyTailsSettings, TailIndexRow } from '@shared/studies/heavy-tails/schema'
import { distributionMoments } from '../../models/convert'
import { Random } from '../../simulation/random'
import { distributionSampler, drawn } from '../../simulation/sampling'
import { mean } from '../../statistics/moments'
import { overRuns, runFigures, type RunFigures } from './runs'

export interface Pair {
  /** The ME server's mean service time. */
  average: number
  heavy: RunFigures
  markovian: RunFigures
}

export const truncatedLike = (service: HeavyDistribution, phases: number, average: number): PowerTailDistribution => ({
  kind: 'truncated-power-tail',
  phases,
  alpha: tailIndexOf(service),
  theta: 0.5,
  mean: average,
})

/** `work` is this run's draw from `service`. */
export function runPair(
  { seed, servicePhases }: HeavyTailsSettings,
  service: HeavyDistribution,
  { run, gaps, work }: { run: number; gaps: Float64Array; work: Float64Array },
): Pair {
  // The paper gives both queues the same mean service time; where the distribution has no mean, the run's is used.
  const average = tailIndexOf(service) > 1.05 ? distributionMoments(service).mean : mean(work)
  const sampler = distributionSampler(truncatedLike(service, servicePhases, average), new Random(seed, 3000 + run))
  return {
    average,
    heavy: runFigures({ gaps, service: work }),
    markovian: runFigures({ gaps, service: drawn(sampler, gaps.length) }),
  }
}

export function tailIndexRow(tailIndex: number, pairs: Pair[]): TailIndexRow {
  const figures = (queue: 'heavy' | 'markovian'): TailIndexRow['heavy'] => ({
    maxClients: overRuns(pairs.map((pair) => pair[queue].maxClients)),
    averageResponse: overRuns(pairs.map((pair) => pair[queue].averageResponse)),
  })
  return { tailIndex, heavy: figures('heavy'), markovian: figures('markovian') }
}
