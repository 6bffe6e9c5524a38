/** Replays a workload at each of several utilisations. Latencies are in mean service times. */
import type { Workload } from '@shared/workload'
import { range, sum } from '../../linalg/vector'
import { halfWidth } from '../../simulation/batch-means'
import { Random } from '../../simulation/random'
import { replayMeans, replayQueueTail, replayLatencies, replayInputOf, type ReplayPoint } from '../../simulation/replay'
import { mean } from '../../statistics/moments'
import { sampleQuantiles } from '../../statistics/quantiles'

export interface SweepPoint extends ReplayPoint {
  /** The mean latency of each quarter of the window's requests, from the same replay. */
  quarters: number[]
  /** The 95% interval of `mean` reaches this factor to either side. */
  noise: number
  /** The mean latency with the service times shuffled, which removes their correlation with the arrivals. */
  independentService: number
}

/** Few and long batches, because near saturation a queue remembers its past for long. */
const noiseBatches = 8

/**
 * The mean latency, and how it varies within a trace of `length` requests, of which `latencies` holds whole replays.
 * The interval is by batch means, taken as a ratio so that it stays positive.
 */
export function spreadOf(latencies: Float64Array, length: number): Pick<SweepPoint, 'mean' | 'quarters' | 'noise'> {
  const replays = range(0, latencies.length / length)
  const edge = (batch: number): number => Math.round((batch * length) / noiseBatches)
  const totals = range(0, noiseBatches).map((b) =>
    mean(replays.map((replay) => sum(latencies.subarray(replay * length + edge(b), replay * length + edge(b + 1))))),
  )
  const meanOver = (from: number, to: number): number => sum(totals.slice(from, to)) / (edge(to) - edge(from))
  const batches = range(0, noiseBatches).flatMap((b) => (edge(b + 1) > edge(b) ? meanOver(b, b + 1) : []))
  return {
    mean: meanOver(0, noiseBatches),
    quarters: range(0, 4).map((q) => meanOver((q * noiseBatches) / 4, ((q + 1) * noiseBatches) / 4)),
    noise: Math.exp(halfWidth(batches) / mean(batches)),
  }
}

/** Requests to replay in all. One shuffle of a short trace is too noisy, so shuffles are repeated up to this total. */
const minShuffledRequests = 200_000

export function replaySweep(workload: Workload, loads: readonly number[], seed: number): SweepPoint[] {
  const input = replayInputOf(workload, seed)
  const random = new Random(seed, 13)
  const shuffles = range(
    0,
    workload.info.service.law ? 0 : Math.min(200, Math.ceil(minShuffledRequests / input.gaps.length)),
  )
  const shuffled = shuffles.map(() => replayMeans({ ...input, service: random.shuffled(input.service) }, loads))
  const latencies = new Float64Array(input.service.length)
  return loads.map((load, i) => {
    const spread = spreadOf(replayLatencies(input, load, latencies), workload.gaps.length)
    const independentService = shuffled.length > 0 ? mean(shuffled.map((means) => means[i])) : spread.mean
    return { ...spread, independentService, ...sampleQuantiles(latencies) }
  })
}

/** The maximum number of points on the queue-length tail. */
const tailPoints = 60

/** A tail P(Q > x), kept at evenly spaced queue lengths x. */
export function thinnedTail(tail: Float64Array): { lengths: number[]; tail: number[] } {
  const stride = Math.ceil(tail.length / tailPoints)
  const lengths = range(0, Math.ceil(tail.length / stride)).map((i) => i * stride)
  return { lengths, tail: lengths.map((x) => tail[x]) }
}

/** The replayed P(Q > x), up to the longest queue seen. */
export const replayTail = (workload: Workload, load: number, seed: number): ReturnType<typeof thinnedTail> =>
  thinnedTail(replayQueueTail(replayInputOf(workload, seed), load))
