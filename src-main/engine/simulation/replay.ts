/** Replay: Lindley's recursion over the measured requests, at one first-come-first-served server. */
import type { Quantiles } from '@shared/scenario'
import type { Workload } from '@shared/workload'
import { range, times } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { sampleQuantile, sampleQuantiles } from '../statistics/quantiles'
import { Random } from './random'
import { distributionSampler } from './sampling'

/** Gaps and service times, each scaled to mean 1. With more service times than gaps, the trace is played again. */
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
 * over the plays each request gets one from every slice of the law, so the luck of the plays nearly cancels.
 */
function stratifiedExponentials(length: number, plays: number, random: Random): Float64Array {
  const draws = new Float64Array(length * plays)
  const slices = range(0, plays)
  for (let k = 0; k < length; k++) {
    for (let play = 0; play < plays; play++) {
      const chosen = play + random.below(plays - play)
      const slice = slices[chosen]
      slices[chosen] = slices[play]
      slices[play] = slice
      draws[play * length + k] = -Math.log((slice + random.uniform()) / plays)
    }
  }
  return draws
}

export function replayInputOf({ gaps, service, info }: Workload, seed: number, stream = 11): ReplayInput {
  const [{ law }, plays, random] = [info.service, playsOf(gaps.length), new Random(seed, stream)]
  let work = service
  if (law?.kind === 'exponential') work = stratifiedExponentials(gaps.length, plays, random)
  else if (law) work = new Float64Array(gaps.length * plays).map(distributionSampler(law, random))
  return { gaps: times(gaps, 1 / mean(gaps)), service: times(work, 1 / mean(work)) }
}

/** The script that models are tuned on. Drawn service times differ from those that they are then judged on. */
export const tuningInput = (workload: Workload, seed: number): ReplayInput => replayInputOf(workload, seed, 12)

/** The response time of every request at a load, in mean service times. Each play starts with an empty server. */
export function responseTimes(
  { gaps, service }: ReplayInput,
  load: number,
  into: Float64Array = new Float64Array(service.length),
): Float64Array {
  const stretch = 1 / load
  for (let start = 0; start < service.length; start += gaps.length) {
    let response = 0
    for (let k = 0; k < gaps.length; k++) {
      const wait = response - gaps[k] * stretch
      // max(wait, 0), without a branch that would be mispredicted half of the time.
      into[start + k] = response = 0.5 * (wait + Math.abs(wait)) + service[start + k]
    }
  }
  return into
}

export interface ReplayPoint extends Quantiles {
  mean: number
}

/** Mean and quantiles of the response time at each load, in mean service times. */
export function replay(script: ReplayInput, loads: readonly number[]): ReplayPoint[] {
  const responses = new Float64Array(script.service.length)
  return loads.map((load) => ({ mean: mean(responseTimes(script, load, responses)), ...sampleQuantiles(responses) }))
}

/** The two figures that a model is tuned to. */
export function replayMeansAndP99s(script: ReplayInput, loads: readonly number[]): Pick<ReplayPoint, 'mean' | 'p99'>[] {
  const responses = new Float64Array(script.service.length)
  return loads.map((load) => ({
    mean: mean(responseTimes(script, load, responses)),
    p99: sampleQuantile(responses, 0.99),
  }))
}

export function replayMeans(script: ReplayInput, loads: readonly number[]): number[] {
  const responses = new Float64Array(script.service.length)
  return loads.map((load) => mean(responseTimes(script, load, responses)))
}

/** P(Q > x) at a random time, for x = 0, 1, ... up to the longest queue seen. */
export function replayQueueTail(script: ReplayInput, load: number): Float64Array {
  const { gaps } = script
  const responses = responseTimes(script, load)
  const departures = new Float64Array(gaps.length)
  const timeAt = new Float64Array(gaps.length + 1)
  for (let start = 0; start < responses.length; start += gaps.length) {
    for (let k = 0, gone = 0, clock = 0, arrival = 0; k < gaps.length; k++) {
      arrival += gaps[k] / load
      for (; gone < k && departures[gone] <= arrival; clock = departures[gone++])
        timeAt[k - gone] += departures[gone] - clock
      timeAt[k - gone] += arrival - clock
      clock = arrival
      departures[k] = arrival + responses[start + k]
    }
  }
  const tail = new Float64Array(timeAt.findLastIndex((time) => time > 0) + 1)
  for (let x = tail.length - 2; x >= 0; x--) tail[x] = tail[x + 1] + timeAt[x + 1]
  return times(tail, 1 / (tail[0] + timeAt[0]))
}
