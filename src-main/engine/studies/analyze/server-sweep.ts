/**
 * Plays the logged requests, or a traffic model's, at several utilisations of a server that no solver fits: the learned
 * one, or several first-come workers. Latencies are in mean own times (`ownTimeOf`).
 */
import { serverToPlay, type LearnedServer } from '@shared/learned-server'
import { poolServer, workRateOf, type Server } from '@shared/server'
import { ownTimeOf } from '@shared/studies/analyze/schema'
import type { Workload } from '@shared/workload'
import { times } from '../../linalg/vector'
import type { RealLatency, ResponsePoint } from '../../queues/model-curves'
import {
  drawnWorkOf,
  equivalentLatency,
  modelLatency,
  modelStream,
  type DrawnWork,
  type ModelLatency,
} from '../../queues/model-latency'
import { gather } from '../../server/log'
import { Random } from '../../simulation/random'
import { replayInputOf } from '../../simulation/replay'
import { arrivalTimes, emptyOutcome, type Outcome } from '../../simulation/requests'
import { simulate } from '../../simulation/simulate'
import { mean } from '../../statistics/moments'
import { sampleQuantile, sampleQuantiles } from '../../statistics/quantiles'
import { spreadOf, type SweepPoint } from './replay-sweep'

/** A workload, and the server that it is played on. */
export interface ServerSweepInput {
  workload: Workload
  /** The server that the service times were learned on. */
  learned?: LearnedServer
  /** Without a learned server: the number of first-come workers, 1 when absent. */
  workers?: number
  seed: number
}

export const playedServer = ({ learned, workers = 1 }: ServerSweepInput): Server =>
  learned ? serverToPlay(learned).server : poolServer(workers)

/** With more `work` than `gaps`, the arrivals are played again, each time into an empty server. */
export interface Stream {
  gaps: Float64Array
  work: Float64Array
  outside?: Float64Array
}

/** The max number of logged requests that are played on a learned server. */
const maxRequests = 800_000

/** Plays streams of one length, with the arrivals sped up or slowed down to a utilisation. */
export class Player {
  private readonly server: Server
  private readonly arrivals: Float64Array
  private readonly outcome: Outcome

  constructor(
    private readonly on: ServerSweepInput,
    { gaps, work }: Stream,
  ) {
    this.server = playedServer(on)
    this.arrivals = new Float64Array(gaps.length)
    this.outcome = { ...emptyOutcome(gaps.length), latencies: new Float64Array(work.length) }
  }

  /** `scale` multiplies the interarrival times. The arrays are overwritten by the next call. */
  play({ gaps, work, outside }: Stream, scale: number): { arrivals: Float64Array; latencies: Float64Array } {
    const arrivals = arrivalTimes(gaps, scale, this.arrivals)
    const { waits, latencies } = this.outcome
    for (let from = 0; from < work.length; from += gaps.length) {
      const part = (values: Float64Array): Float64Array => values.subarray(from, from + gaps.length)
      const requests = { arrivals, work: part(work), outside: outside && part(outside) }
      simulate(this.server, requests, { seed: this.on.seed, into: { waits, latencies: part(latencies) } })
    }
    return { arrivals, latencies }
  }
}

/** The logged requests, with the interarrival times that would keep the server just fully busy. */
export function loggedStream(on: ServerSweepInput): Stream {
  const { workload, learned, seed } = on
  const inOwnTimes = (values: Float64Array): Float64Array =>
    times(values.subarray(0, maxRequests), 1 / ownTimeOf(workload.info))
  const { gaps, service: work } = learned
    ? { gaps: workload.gaps.subarray(0, maxRequests), service: inOwnTimes(workload.service) }
    : replayInputOf(workload, seed)
  return {
    gaps: times(gaps, mean(work) / (workRateOf(playedServer(on)) * mean(gaps))),
    work,
    outside: learned && workload.outside && inOwnTimes(workload.outside),
  }
}

function shuffledStream({ gaps, work, outside }: Stream, seed: number): Stream {
  const rows = Uint32Array.from(new Random(seed, 14).shuffled(work.map((_, row) => row)))
  const picked = (values: Float64Array): Float64Array => gather(values, rows, new Float64Array(rows.length))
  return { gaps, work: picked(work), outside: outside && picked(outside) }
}

/** The requests to replay in shuffled order in all, since one shuffle of a short log is too noisy. */
const minShuffledRequests = 60_000
/** Up to this mean latency there is too little waiting to be noisy, and one shuffle is enough. */
const hardlyWaiting = 1.03

export function serverSweep(on: ServerSweepInput, loads: readonly number[]): SweepPoint[] {
  const logged = loggedStream(on)
  const player = new Player(on, logged)
  // Service times that were drawn are independent already.
  const shuffles = on.workload.info.service.law ? 0 : Math.min(100, Math.ceil(minShuffledRequests / logged.work.length))
  const shuffled = loads.map((): number[] => [])
  for (let round = 0; round < shuffles; round++) {
    const stream = shuffledStream(logged, on.seed + round)
    shuffled.forEach((means, i) => {
      if (round === 0 || means[0] > hardlyWaiting) means.push(mean(player.play(stream, 1 / loads[i]).latencies))
    })
  }
  return loads.map((load, i) => {
    const { latencies } = player.play(logged, 1 / load)
    const spread = spreadOf(latencies, Math.min(logged.gaps.length, on.workload.gaps.length))
    return {
      ...spread,
      independentService: shuffles > 0 ? mean(shuffled[i]) : spread.mean,
      ...sampleQuantiles(latencies),
    }
  })
}

export function replayOnServer(on: ServerSweepInput, loads: readonly number[]): ResponsePoint[] {
  const logged = loggedStream(on)
  const player = new Player(on, logged)
  return loads.map((load) => {
    const { latencies } = player.play(logged, 1 / load)
    return { mean: mean(latencies), p99: sampleQuantile(latencies, 0.99) }
  })
}

const inOwnTimes = ({ mean: average, quantile }: ModelLatency, { meanOwn }: DrawnWork): ResponsePoint => ({
  mean: average / meanOwn,
  p99: quantile(0.99) / meanOwn,
})

/** A model's latency with the logged work in random order, by `modelLatency`. */
export const simulatedLatency =
  (on: ServerSweepInput, effort = 1): RealLatency =>
  (arrivals) => {
    const drawn = drawnWorkOf(on.workload, on.seed)
    const stream = modelStream(arrivals, drawn)
    return (load) => inOwnTimes(modelLatency(stream, playedServer(on), load, { latencyOnly: true, effort }), drawn)
  }

/** The latency of equivalent traffic on this many first-come workers, with the logged own times. */
export const latencyOfEquivalent =
  ({ workload, seed }: ServerSweepInput, workers: number): RealLatency =>
  (arrivals) =>
  (load) => {
    const drawn = drawnWorkOf(workload, seed)
    return inOwnTimes(equivalentLatency(arrivals, drawn, workers, load), drawn)
  }
