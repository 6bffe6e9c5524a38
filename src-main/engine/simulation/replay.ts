/** Replay: the logged requests played through one first-come-first-served worker, at any utilisation. */
import type { Quantiles } from '@shared/scenario'
import { statedDistribution, type Workload } from '@shared/workload'
import { range, times, vectorOf } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { sampleQuantile, sampleQuantiles } from '../statistics/quantiles'
import { singleWorkerLatencies } from './first-come'
import { matchedDraws } from './matched-draws'
import { Random } from './random'
import { tiled } from './requests'

/** Interarrival times (`gaps`) and service times, each scaled to mean 1. With more of the latter, the trace is played again. */
export interface ReplayInput {
  gaps: Float64Array
  service: Float64Array
}

/**
 * Drawn service times add noise of their own, so the trace is played again with fresh draws: up to 600,000 requests,
 * and ten times if that stays within two million, because one burst can decide the p99 of a long trace too.
 */
const playsOf = (length: number): number =>
  Math.max(Math.ceil(600_000 / length), Math.min(10, Math.round(2_000_000 / length)))

/**
 * Exponential draws as a Latin hypercube (McKay, Beckman and Conover 1979): within a play they are independent, while
 * over the plays each request gets one from every slice of the distribution, so the luck of the plays nearly cancels.
 */
function stratifiedExponentials(length: number, plays: number, random: Random): Float64Array {
  const draws = new Float64Array(length * plays)
  const slices = range(0, plays)
  for (let k = 0; k < length; k++) {
    for (let play = 0; play < plays; play++) {
      const slice = random.shuffleStep(slices, play)
      draws[play * length + k] = -Math.log((slice + random.uniform()) / plays)
    }
  }
  return draws
}

/**
 * With a stated distribution, a shorter log is repeated without a pause up to this many requests. Starting every few
 * hundred requests with an empty queue would understate the wait.
 */
const minUnbrokenRequests = 20_000

function drawInput({ gaps, service, info }: Workload, seed: number, stream: number): ReplayInput {
  const stated = statedDistribution(info)
  const random = new Random(seed, stream)
  let played = gaps
  let work = service
  if (stated) {
    played = tiled(gaps, Math.ceil(minUnbrokenRequests / gaps.length))
    work = matchedDraws(stated, played.length, playsOf(played.length), random)
  } else if (info.service.law) work = stratifiedExponentials(gaps.length, playsOf(gaps.length), random)
  return { gaps: times(played, 1 / mean(gaps)), service: times(work, 1 / mean(work)) }
}

/** Several replays of a study use the same draws. They are large, so the garbage collector may drop them. */
const recentInputs = new WeakMap<Workload, Map<number, { seed: number; input: WeakRef<ReplayInput> }>>()

/**
 * The workload's own service times, or seeded draws where it has only their distribution. The arrays may be shared
 * with other callers, and must not be changed.
 */
export function replayInputOf(workload: Workload, seed: number, stream = 11): ReplayInput {
  const byStream = recentInputs.get(workload) ?? new Map<number, { seed: number; input: WeakRef<ReplayInput> }>()
  const recent = byStream.get(stream)
  const input = (recent?.seed === seed && recent.input.deref()) || drawInput(workload, seed, stream)
  recentInputs.set(workload, byStream.set(stream, { seed, input: new WeakRef(input) }))
  return input
}

/** The input that models are tuned on. It draws other service times than the input that they are checked against. */
export const tuningInput = (workload: Workload, seed: number): ReplayInput => replayInputOf(workload, seed, 12)

/** The latency of every request at a utilisation, in mean service times. Each play starts with an empty server. */
export function replayLatencies(
  { gaps, service }: ReplayInput,
  utilization: number,
  into: Float64Array = new Float64Array(service.length),
): Float64Array {
  singleWorkerLatencies(gaps, 1 / utilization, service, into)
  return into
}

export interface ReplayPoint extends Quantiles {
  mean: number
}

/** Mean and quantiles of the latency at each utilisation, in mean service times. */
export function replay(input: ReplayInput, utilizations: readonly number[]): ReplayPoint[] {
  const latencies = new Float64Array(input.service.length)
  return utilizations.map((utilization) => ({
    mean: mean(replayLatencies(input, utilization, latencies)),
    ...sampleQuantiles(latencies),
  }))
}

/** The mean and p99 latency at each utilisation: the two figures that a model is tuned to. */
export function replayMeansAndP99s(
  input: ReplayInput,
  utilizations: readonly number[],
): Pick<ReplayPoint, 'mean' | 'p99'>[] {
  const latencies = new Float64Array(input.service.length)
  return utilizations.map((utilization) => ({
    mean: mean(replayLatencies(input, utilization, latencies)),
    p99: sampleQuantile(latencies, 0.99),
  }))
}

/**
 * Adds up the latencies of one play at four utilisations. Each step of Lindley's recursion waits for the one before,
 * so four side by side take little longer than one.
 */
function addFourPlays(gaps: Float64Array, work: Float64Array, scales: Float64Array, totals: Float64Array): void {
  let a = 0
  let b = 0
  let c = 0
  let d = 0
  for (let k = 0; k < gaps.length; k++) {
    const gap = gaps[k]
    const service = work[k]
    a -= gap * scales[0]
    b -= gap * scales[1]
    c -= gap * scales[2]
    d -= gap * scales[3]
    totals[0] += a = 0.5 * (a + Math.abs(a)) + service
    totals[1] += b = 0.5 * (b + Math.abs(b)) + service
    totals[2] += c = 0.5 * (c + Math.abs(c)) + service
    totals[3] += d = 0.5 * (d + Math.abs(d)) + service
  }
}

export function replayMeans({ gaps, service }: ReplayInput, utilizations: readonly number[]): number[] {
  const scales = vectorOf(4 * Math.ceil(utilizations.length / 4), (i) => 1 / (utilizations[i] ?? 1))
  const totals = new Float64Array(scales.length)
  for (let start = 0; start < service.length; start += gaps.length)
    for (let i = 0; i < scales.length; i += 4)
      addFourPlays(gaps, service.subarray(start), scales.subarray(i), totals.subarray(i))
  return utilizations.map((_, i) => totals[i] / service.length)
}

/** P(Q > x) at a random time, for x = 0, 1, ... up to the longest queue seen. */
export function replayQueueTail(input: ReplayInput, utilization: number): Float64Array {
  const { gaps } = input
  const latencies = replayLatencies(input, utilization)
  const departures = new Float64Array(gaps.length)
  const timeAt = new Float64Array(gaps.length + 1)
  for (let start = 0; start < latencies.length; start += gaps.length) {
    for (let k = 0, departed = 0, clock = 0, arrival = 0; k < gaps.length; k++) {
      arrival += gaps[k] / utilization
      for (; departed < k && departures[departed] <= arrival; clock = departures[departed++])
        timeAt[k - departed] += departures[departed] - clock
      timeAt[k - departed] += arrival - clock
      clock = arrival
      departures[k] = arrival + latencies[start + k]
    }
  }
  const tail = new Float64Array(timeAt.findLastIndex((time) => time > 0) + 1)
  for (let x = tail.length - 2; x >= 0; x--) tail[x] = tail[x + 1] + timeAt[x + 1]
  return times(tail, 1 / (tail[0] + timeAt[0]))
}
