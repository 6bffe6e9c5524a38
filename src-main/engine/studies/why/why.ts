/** Why a queue is slow: four replays that bring back one trait of the trace at a time, and the formulas beside them. */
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

/** A shuffle is random, so those of a short trace are repeated until this many requests have been played. */
const leastShuffled = 1_000_000

/** And there are at least this many of a trace that is not long, to see how much chance alone does. */
const [leastRounds, longTrace] = [6, 1_000_000]

interface Split {
  parts: LatencyParts
  noise: number
}

/** For each load, the parts in mean service times. The three shuffled replays share their service times. */
function splitDelay(
  script: ReplayInput,
  drawn: boolean,
  loads: readonly number[],
  seed: number,
  report: OnProgress,
): Split[] {
  const random = new Random(seed, 30)
  const { length } = script.gaps
  const count = length > longTrace ? 1 : Math.min(2000, Math.max(leastRounds, Math.ceil(leastShuffled / length)))
  const rounds = range(0, count).map((round) => {
    report({ stage: 'Replaying with shuffled requests', fraction: (0.7 * round) / count })
    const first = (round * length) % script.service.length
    const service = random.shuffled(script.service.subarray(first, first + length))
    const poisson = script.gaps.map(() => random.exponential())
    const streams = [times(poisson, 1 / mean(poisson)), random.shuffled(script.gaps), script.gaps]
    return streams.map((gaps) => replayMeans({ gaps, service }, loads))
  })
  return replayMeans(script, loads).map((measured, i) => {
    const steps = range(0, 3).map((step) => rounds.map((round) => round[step][i]))
    const [poisson, shuffledGaps, realGaps] = steps.map(mean)
    const parts = {
      service: 1,
      chance: Math.max(0, poisson - 1),
      gapVariability: shuffledGaps - Math.max(1, poisson),
      // Service times that were drawn at random depend on nothing, so the third replay is the fourth.
      bursts: (drawn ? measured : realGaps) - shuffledGaps,
      dependence: drawn ? 0 : measured - realGaps,
    }
    // The 95% prediction interval of one more shuffle.
    return { parts, noise: drawn || count === 1 ? 0 : halfWidth(steps[2]) * Math.sqrt(count + 1) }
  })
}

function delayAt(curve: VariabilityCurve, load: number, { parts: inUnits, noise }: Split, unit: number): WhyAtLoad {
  const parts = { ...inUnits }
  for (const name of Object.keys(parts) as (keyof LatencyParts)[]) parts[name] *= unit
  const replay = parts.service + parts.chance + parts.gapVariability + parts.bursts + parts.dependence
  const responseFor = (variability: number): number => unit + heavyTrafficWait(load, unit, variability)
  const { variability, longEnough } = curve.forLoad(load)
  const { value, interval } = variability.total
  const hindsight = [...curve.points, variability]
    .map(({ batchSize, total }) => ({ batchSize, response: responseFor(total.value) }))
    .reduce((a, b) => (Math.abs(b.response - replay) < Math.abs(a.response - replay) ? b : a))
  return {
    load,
    parts,
    dependenceNoise: noise * unit,
    replay,
    kingman: unit + curve.kingmanWaitAt(load, unit),
    heavyTraffic: {
      value: responseFor(value),
      interval: interval && [responseFor(interval[0]), responseFor(interval[1])],
    },
    heavyTrafficWait: heavyTrafficWait(load, unit, value),
    variability,
    longEnough,
    hindsight,
  }
}

export function studyWhy(
  { workload, load: asked, seed }: { workload: Workload; load?: number; seed: number },
  report: OnProgress = ignoreProgress,
): WhyAnswer {
  const { gaps, service, info } = workload
  const { load, loads, warnings } = studyLoads(asked, measuredLoad(info))
  const drawn = info.service.law !== null
  const splits = splitDelay(replayInputOf(workload, seed), drawn, loads, seed, report)
  report({ stage: 'Measuring variability', fraction: 0.7 })
  const curve = new VariabilityCurve(gaps, service)
  report({ stage: 'Searching for size classes', fraction: 0.8 })
  const inSeconds = times(service, meanServiceAt(info, load) / mean(service))
  return {
    workload: info,
    load,
    loads: loads.map((each, i) => delayAt(curve, each, splits[i], meanServiceAt(info, each))),
    byBatchSize: curve.points,
    ...curve.longRun(),
    sizeClasses: drawn || info.service.scv < 1e-12 ? null : searchSizeClasses({ gaps, service: inSeconds }),
    warnings,
  }
}
