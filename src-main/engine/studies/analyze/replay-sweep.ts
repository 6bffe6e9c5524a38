/** Replay over the reporting loads, with what the verdict needs besides. Times are in mean service times. */
import type { Workload } from '@shared/workload'
import { range, sum } from '../../linalg/vector'
import { Random } from '../../simulation/random'
import { replayMeans, replayQueueTail, responseTimes, replayInputOf, type ReplayPoint } from '../../simulation/replay'
import { mean } from '../../statistics/moments'
import { sampleQuantiles } from '../../statistics/quantiles'

export interface SweepPoint extends ReplayPoint {
  /** The mean response within each quarter of the window's requests, at the same server. */
  quarters: number[]
  /** The mean response with the service times in random order. */
  independentService: number
}

function quarterMeans(responses: Float64Array, length: number): number[] {
  const plays = range(0, responses.length / length)
  const edge = (quarter: number): number => Math.round((quarter * length) / 4)
  return range(0, 4).map((q) =>
    mean(plays.map((play) => mean(responses.subarray(play * length + edge(q), play * length + edge(q + 1))))),
  )
}

/** One shuffle of a short trace is too noisy to judge dependence by. */
const leastShuffled = 200_000

export function replaySweep(workload: Workload, loads: readonly number[], seed: number): SweepPoint[] {
  const script = replayInputOf(workload, seed)
  const random = new Random(seed, 13)
  const shuffles = range(
    0,
    workload.info.service.law ? 0 : Math.min(200, Math.ceil(leastShuffled / script.gaps.length)),
  )
  const shuffled = shuffles.map(() => replayMeans({ ...script, service: random.shuffled(script.service) }, loads))
  const responses = new Float64Array(script.service.length)
  return loads.map((load, i) => {
    const average = mean(responseTimes(script, load, responses))
    const independentService = shuffled.length > 0 ? sum(shuffled.map((means) => means[i])) / shuffled.length : average
    return {
      mean: average,
      quarters: quarterMeans(responses, script.gaps.length),
      independentService,
      ...sampleQuantiles(responses),
    }
  })
}

const tailPoints = 60

/** P(Q > x) at up to 60 evenly spaced lengths, as far as the queue reached. */
export function replayTail(workload: Workload, load: number, seed: number): { lengths: number[]; tail: number[] } {
  const tail = replayQueueTail(replayInputOf(workload, seed), load)
  const stride = Math.ceil(tail.length / tailPoints)
  const lengths = range(0, Math.ceil(tail.length / stride)).map((i) => i * stride)
  return { lengths, tail: lengths.map((x) => tail[x]) }
}
