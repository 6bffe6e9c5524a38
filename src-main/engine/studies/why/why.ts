/** Why latency is high: four replays that each restore one more property of the trace, and the formulas beside them. */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import type { WhyAnswer, WhyAtLoad, LatencyParts } from '@shared/studies/why/schema'
import { meanServiceAt, measuredLoad, type Workload } from '@shared/workload'
import { range, times } from '../../linalg/vector'
import { heavyTrafficWait } from '../../queues/heavy-traffic'
import { halfWidth } from '../../simulation/batch-means'
import { Random } from '../../simulation/random'
import { replayMeans, replayInputOf, type ReplayInput } from '../../simulation/replay'
import { mean } from '../../statistics/moments'
import { searchSizeClasses } from '../../workload/size-classes'
import { studyLoads } from '../../workload/study-loads'
import { VariabilityCurve } from '../../workload/variability'
import { formulasAt } from './formulas'

/** Shuffles of a short trace are repeated until this many requests have been replayed in all. */
const minShuffledRequests = 1_000_000

/** The minimum number of shuffles, so that their spread can be estimated. */
const minShuffles = 6

/** A trace of more requests than this is shuffled only once. */
const longTrace = 1_000_000

interface LatencySplit {
  parts: LatencyParts
  noise: number
}

/**
 * Splits the mean latency at each utilisation into parts, in mean service times. The replays are: Poisson arrivals,
 * shuffled interarrival times and real arrivals, all three with the same shuffled service times, and then the trace
 * itself. `drawn` is true if its service times were drawn at random.
 */
function splitLatency(
  input: ReplayInput,
  drawn: boolean,
  loads: readonly number[],
  seed: number,
  report: OnProgress,
): LatencySplit[] {
  const random = new Random(seed, 30)
  const { length } = input.gaps
  const count = length > longTrace ? 1 : Math.min(2000, Math.max(minShuffles, Math.ceil(minShuffledRequests / length)))
  const rounds = range(0, count).map((round) => {
    report({ stage: 'Replaying with shuffled requests', fraction: (0.7 * round) / count })
    const first = (round * length) % input.service.length
    const service = random.shuffled(input.service.subarray(first, first + length))
    const poisson = input.gaps.map(() => random.exponential())
    const streams = [times(poisson, 1 / mean(poisson)), random.shuffled(input.gaps), input.gaps]
    return streams.map((gaps) => replayMeans({ gaps, service }, loads))
  })
  return replayMeans(input, loads).map((measured, i) => {
    const steps = range(0, 3).map((step) => rounds.map((round) => round[step][i]))
    const [poisson, shuffledGaps, realGaps] = steps.map(mean)
    const parts = {
      service: 1,
      chance: Math.max(0, poisson - 1),
      gapVariability: shuffledGaps - Math.max(1, poisson),
      // Randomly drawn service times are independent of the arrivals, so the third replay equals the fourth.
      bursts: (drawn ? measured : realGaps) - shuffledGaps,
      dependence: drawn ? 0 : measured - realGaps,
    }
    // The 95% prediction interval of one more shuffle.
    return { parts, noise: drawn || count === 1 ? 0 : halfWidth(steps[2]) * Math.sqrt(count + 1) }
  })
}

/** The results at one utilisation, in seconds. `unit` is the mean service time. */
function latencyAt(
  curve: VariabilityCurve,
  load: number,
  { parts: inUnits, noise }: LatencySplit,
  unit: number,
): WhyAtLoad {
  const parts = { ...inUnits }
  for (const name of Object.keys(parts) as (keyof LatencyParts)[]) parts[name] *= unit
  const formulas = formulasAt(curve, load, parts, (variability) => heavyTrafficWait(load, unit, variability))
  return { load, parts, dependenceNoise: noise * unit, ...formulas }
}

export function studyWhy(
  { workload, load: requested, seed }: { workload: Workload; load?: number; seed: number },
  report: OnProgress = ignoreProgress,
): WhyAnswer {
  const { gaps, service, info } = workload
  const { load, loads, warnings } = studyLoads(requested, measuredLoad(info))
  const drawn = info.service.law !== null
  const splits = splitLatency(replayInputOf(workload, seed), drawn, loads, seed, report)
  report({ stage: 'Measuring variability', fraction: 0.7 })
  const curve = new VariabilityCurve(gaps, service, info.service.stated ? info.service.scv : undefined)
  report({ stage: 'Searching for size classes', fraction: 0.8 })
  const inSeconds = times(service, meanServiceAt(info, load) / mean(service))
  return {
    workload: info,
    load,
    loads: loads.map((each, i) => latencyAt(curve, each, splits[i], meanServiceAt(info, each))),
    byBatchSize: curve.points,
    ...curve.longRun(),
    sizeClasses: drawn || info.service.scv < 1e-12 ? null : searchSizeClasses({ gaps, service: inSeconds }),
    warnings,
  }
}
