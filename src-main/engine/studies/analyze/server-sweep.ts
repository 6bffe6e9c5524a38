/**
 * Plays the logged requests, or a traffic model's, through the learned server at several utilisations of its limit.
 * Latencies are in mean own times (`ownTimeOf`).
 */
import { saturationLoads } from '@shared/accuracy'
import type { PhDistribution, Process } from '@shared/distributions'
import { serverToPlay, type LearnedServer } from '@shared/learned-server'
import { workRateOf, type Server } from '@shared/server'
import { isSolvable, ownTimeOf } from '@shared/studies/analyze/schema'
import type { Workload } from '@shared/workload'
import { range, vectorOf } from '../../linalg/vector'
import { toMap, toPh } from '../../models/convert'
import { responseAtLoad, type ResponsePoint, type TailAtLoad } from '../../queues/model-curves'
import { gather } from '../../server/log'
import { Random } from '../../simulation/random'
import { arrivalTimes, emptyOutcome, type Outcome } from '../../simulation/requests'
import { gapSampler } from '../../simulation/sampling'
import { simulate } from '../../simulation/simulate'
import { mean } from '../../statistics/moments'
import { sampleQuantile, sampleQuantiles } from '../../statistics/quantiles'
import { geometricTail, inFlightTail } from './in-flight'
import { spreadOf, thinnedTail, type SweepPoint } from './replay-sweep'

/** A workload, and the server that its service times were learned on. */
export interface ServerSweepInput {
  workload: Workload
  learned: LearnedServer
  seed: number
}

interface Stream {
  gaps: Float64Array
  work: Float64Array
  outside: Float64Array
}

/** The max number of requests in one simulation, and the min in one that a model drives. */
const maxRequests = 800_000
const minRequests = 100_000

/** A simulated mean wait has a relative variance of about 1 / (requests × (1 − utilisation)²), so this count evens it out. */
const requestCountAt = (load: number): number =>
  Math.round(Math.min(maxRequests, Math.max(minRequests, 25_000 / (1 - load) ** 2)))

/** The max in a simulation near saturation, whose result is only drawn and judges no model. */
const maxRequestsNearSaturation = 250_000

/** Plays the first requests of a stream, with the arrivals sped up or slowed down to a utilisation. */
class Player {
  private readonly server: Server
  private readonly arrivals: Float64Array
  private readonly outcome: Outcome

  constructor(
    private readonly on: ServerSweepInput,
    private readonly stream: Stream,
  ) {
    this.server = serverToPlay(on.learned).server
    this.arrivals = new Float64Array(stream.gaps.length)
    this.outcome = emptyOutcome(stream.gaps.length)
  }

  /** The arrays are overwritten by the next call. */
  play(load: number, count = this.stream.gaps.length): { arrivals: Float64Array; latencies: Float64Array } {
    const first = (values: Float64Array): Float64Array => values.subarray(0, count)
    const [gaps, work, outside] = [this.stream.gaps, this.stream.work, this.stream.outside].map(first)
    const scale = mean(work) / (load * workRateOf(this.server) * mean(gaps))
    const arrivals = arrivalTimes(gaps, scale, first(this.arrivals))
    const into = { waits: first(this.outcome.waits), latencies: first(this.outcome.latencies) }
    simulate(this.server, { arrivals, work, outside }, { seed: this.on.seed, into })
    return { arrivals, latencies: into.latencies }
  }
}

function loggedStream({ gaps, service, outside = new Float64Array(gaps.length) }: Workload): Stream {
  const first = (values: Float64Array): Float64Array => values.subarray(0, maxRequests)
  return { gaps: first(gaps), work: first(service), outside: first(outside) }
}

/** The logged work on other interarrival times, in random order. Every request is used equally often. */
function shuffledStream({ workload, seed }: ServerSweepInput, gaps: Float64Array): Stream {
  const { work, outside } = loggedStream(workload)
  const random = new Random(seed, 14)
  const inOrder = work.map((_, row) => row)
  const rows = new Uint32Array(gaps.length)
  for (let from = 0; from < rows.length; from += work.length)
    rows.set(random.shuffled(inOrder).subarray(0, rows.length - from), from)
  const picked = (values: Float64Array): Float64Array => gather(values, rows, new Float64Array(rows.length))
  return { gaps, work: picked(work), outside: picked(outside) }
}

/** Every model gets the same work in the same order, and draws its arrivals from the same random numbers. */
const modelStream = (on: ServerSweepInput, arrival: Process, count: number): Stream =>
  shuffledStream(on, vectorOf(count, gapSampler(arrival, new Random(on.seed, 15))))

/** The requests to replay in shuffled order in all, since one shuffle of a short log is too noisy. */
const minShuffledRequests = 60_000

export function serverSweep({ loads, ...on }: ServerSweepInput & { loads: readonly number[] }): SweepPoint[] {
  const logged = loggedStream(on.workload)
  const { length } = logged.gaps
  const unit = ownTimeOf(on.workload.info)
  const shuffled = range(0, Math.min(100, Math.ceil(minShuffledRequests / length))).map((round) => {
    const player = new Player(on, shuffledStream({ ...on, seed: on.seed + round }, logged.gaps))
    return loads.map((load) => mean(player.play(load).latencies) / unit)
  })
  const player = new Player(on, logged)
  return loads.map((load, i) => {
    const latencies = player.play(load).latencies.map((latency) => latency / unit)
    return {
      ...spreadOf(latencies, length),
      independentService: mean(shuffled.map((means) => means[i])),
      ...sampleQuantiles(latencies),
    }
  })
}

const pointOf = (latencies: Float64Array, { info }: Workload): ResponsePoint => ({
  mean: mean(latencies) / ownTimeOf(info),
  p99: sampleQuantile(latencies, 0.99) / ownTimeOf(info),
})

export function replayOnServer(on: ServerSweepInput, loads: readonly number[]): ResponsePoint[] {
  const player = new Player(on, loggedStream(on.workload))
  return loads.map((load) => pointOf(player.play(load).latencies, on.workload))
}

/** `effort` scales the number of requests. */
export function simulateModel(
  on: ServerSweepInput,
  arrival: Process,
  loads: readonly number[],
  effort = 1,
): ResponsePoint[] {
  const countAt = (load: number): number =>
    Math.round(effort * (load < saturationLoads[0] ? requestCountAt(load) : maxRequestsNearSaturation))
  const player = new Player(on, modelStream(on, arrival, Math.max(...loads.map(countAt))))
  return loads.map((load) => pointOf(player.play(load, countAt(load)).latencies, on.workload))
}

/** A model's mean and p99 latency at each utilisation: solved where `isSolvable`, and otherwise simulated. */
export function modelOnServer({
  arrival,
  service,
  loads,
  effort,
  ...on
}: ServerSweepInput & {
  arrival: Process
  service: PhDistribution
  loads: readonly number[]
  effort?: number
}): ResponsePoint[] {
  const { info } = on.workload
  const unit = ownTimeOf(info)
  if (isSolvable(on.learned)) {
    const inOwnTimes = (latency: number): number => (latency * info.service.mean + on.learned.meanOutside) / unit
    return loads
      .map((load) => responseAtLoad(toMap(arrival), toPh(service), load))
      .map(({ mean, p99 }) => ({ mean: inOwnTimes(mean), p99: inOwnTimes(p99) }))
  }
  return simulateModel(on, arrival, loads, effort)
}

/** The replayed P(more than x requests in flight), at evenly spaced x up to the most that were seen. */
export function serverTail({ load, ...on }: ServerSweepInput & { load: number }): {
  lengths: number[]
  tail: number[]
} {
  return thinnedTail(inFlightTail(new Player(on, loggedStream(on.workload)).play(load)))
}

/** The same for a model, simulated. */
export function modelTailOnServer({
  arrival,
  load,
  lengths,
  ...on
}: ServerSweepInput & { arrival: Process; load: number; lengths: readonly number[] }): TailAtLoad {
  const count = Math.min(requestCountAt(load), maxRequests / 4)
  const tail = inFlightTail(new Player(on, modelStream(on, arrival, count)).play(load))
  return { tail: lengths.map((x) => tail[x] ?? 0), ...geometricTail(tail) }
}
