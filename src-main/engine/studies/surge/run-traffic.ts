/** The requests of one simulated run of a surge: when they arrive, and what they need. */
import type { Scenario } from '@shared/scenario'
import { sum } from '../../linalg/vector'
import { distributionMoments } from '../../models/convert'
import { streamMaker, type ArrivalStream } from '../../queues/surge/arrival-streams'
import { offeredRate, streamsOf, type ConstantPeriod, type Stream } from '../../queues/surge/timeline'
import { drawRequests } from '../../server/endpoints'
import { Random } from '../../simulation/random'
import type { Demands } from '../../simulation/requests'
import { distributionSampler } from '../../simulation/sampling'
import { mean } from '../../statistics/moments'
import { throughputOf } from './horizon'
import { learnedOf, type SurgeInput } from './scenario'

/** The number of requests drawn from a saved model's server, which holds none of the log's. */
const drawnRequests = 100_000

export interface DemandSource {
  /** The mean time that a request spends outside the limit, in seconds. */
  meanOutside: number
  draw(count: number, random: Random): Demands
}

/** Requests drawn at random from those that were learned, or else from the scenario's service times. */
export function demandSource(input: SurgeInput, { service, feedback }: Scenario): DemandSource {
  const { settings, workload } = input
  const learned = learnedOf(input)
  if (!learned || settings.serviceScv !== undefined) {
    const meanOutside = learned?.meanOutside ?? 0
    const draw = (count: number, random: Random): Demands => {
      const next = distributionSampler(service, random)
      const work = new Float64Array(count)
      for (let k = 0; k < count; k++)
        do work[k] += next()
        while (feedback > 0 && random.uniform() < feedback)
      return { work, outside: meanOutside > 0 ? new Float64Array(count).fill(meanOutside) : undefined }
    }
    return { meanOutside, draw }
  }
  const known = workload?.outside
    ? { work: workload.service, outside: workload.outside }
    : drawRequests(learned, drawnRequests, new Random(settings.seed, 32))
  const meanOutside = mean(known.outside)
  function draw(count: number, random: Random): Demands {
    const work = new Float64Array(count)
    const outside = meanOutside > 0 ? new Float64Array(count) : undefined
    for (let k = 0; k < count; k++) {
      const source = random.below(known.work.length)
      work[k] = known.work[source]
      if (outside) outside[k] = known.outside[source]
    }
    return { work, outside }
  }
  return { meanOutside, draw }
}

/** The expected number of requests between two times. */
export const expectedRequests = (timeline: ConstantPeriod[], from: number, to: number): number =>
  sum(timeline.map((part) => offeredRate(part) * Math.max(0, Math.min(to, part.to) - Math.max(from, part.from))))

/** Seconds of baseline traffic before time 0, after which the server is in its long-run state. */
export function warmUpTime(
  scenario: Scenario,
  first: ConstantPeriod,
  meanOutside: number,
  maxRequests = 50_000,
): number {
  const rate = offeredRate(first)
  if (!scenario.initial.settled || rate === 0) return 0
  const { mean: work, scv } = distributionMoments(scenario.service)
  const spare = Math.max(0.01, 1 - rate / throughputOf(scenario))
  return Math.min(maxRequests, 200 + (10 * (1 + scv)) / spare ** 2) / rate + 10 * (work + meanOutside)
}

/** Each call gives the arrival times of a new run, from `-warmUp` to `horizon`. */
export function arrivalMaker(
  timeline: ConstantPeriod[],
  warmUp: number,
  horizon: number,
  random: Random,
): () => Float64Array {
  const makers = new Map(streamsOf(timeline).map((stream) => [stream, streamMaker(stream, random)]))
  return () => {
    const started = new Map<Stream, ArrivalStream>([...makers].map(([stream, make]) => [stream, make()]))
    const times: number[] = []
    for (const { from, to, running } of timeline) {
      const end = Math.min(to, horizon)
      for (const { stream, speed } of running) {
        const arrivals = started.get(stream)
        if (!arrivals || speed === 0) continue
        let time = (from === 0 ? -warmUp : from) + arrivals.remaining / speed
        for (; time < end; time += arrivals.next() / speed) times.push(time)
        arrivals.remaining = (time - end) * speed
      }
    }
    return makers.size > 1 ? Float64Array.from(times).sort() : Float64Array.from(times)
  }
}
