/**
 * The tasks of an analysis. Each runs on one worker, on several or on a learned server, and solves a model's queue
 * where a solver fits that server. Latencies are in mean own times (`ownTimeOf`).
 */
import type { PhDistribution, Process } from '@shared/distributions'
import { workRateOf } from '@shared/server'
import { isSimulated, ownTimeOf } from '@shared/studies/analyze/schema'
import type { Fit } from '@shared/studies/fit/schema'
import { toMap, toPh } from '../../models/convert'
import { queueTailAtLoad, responseAtLoad, type ResponsePoint, type TailAtLoad } from '../../queues/model-curves'
import { drawnWorkOf, plainRequests } from '../../queues/model-latency'
import { geometricTail, inFlightTail } from './in-flight'
import { replaySweep, replayTail, thinnedTail, type SweepPoint } from './replay-sweep'
import {
  latencyOfEquivalent,
  loggedStream,
  playedServer,
  Player,
  serverSweep,
  simulatedLatency,
  type ServerSweepInput,
} from './server-sweep'

export type ModelProcesses = Pick<Fit, 'spec' | 'model' | 'marked' | 'equivalent'>

interface ModelInput extends ServerSweepInput {
  fit: ModelProcesses
  service: PhDistribution
}

/** The requests of a simulated tail. */
const tailRequests = 60_000

/** A model that was not tuned to replay is seldom close to it, so it gets this share of a simulation. */
const untunedEffort = 0.4

const isOneWorker = ({ learned, workers = 1 }: ServerSweepInput): boolean => !learned && workers === 1

const latencyProcess = ({ model, marked }: ModelProcesses): Process => marked ?? model

export function replayCurve({ loads, ...on }: ServerSweepInput & { loads: readonly number[] }): SweepPoint[] {
  return isOneWorker(on) ? replaySweep(on.workload, loads, on.seed) : serverSweep(on, loads)
}

/** A model's mean and p99 latency at each utilisation. Its `equivalent` traffic must be for this server. */
export function modelCurve({ fit, service, loads, ...on }: ModelInput & { loads: readonly number[] }): ResponsePoint[] {
  const { equivalent } = fit
  if (equivalent) return loads.map(latencyOfEquivalent(on, equivalent.workers)(toMap(equivalent.arrival)))
  if (isSimulated(on))
    return loads.map(simulatedLatency(on, fit.spec === 'Calibrated' ? 1 : untunedEffort)(toMap(latencyProcess(fit))))
  const { info } = on.workload
  const inOwnTimes = (latency: number): number =>
    on.learned ? (latency * info.service.mean + on.learned.meanOutside) / ownTimeOf(info) : latency
  return loads
    .map((load) => responseAtLoad(toMap(latencyProcess(fit)), toPh(service), load))
    .map(({ mean, p99 }) => ({ mean: inOwnTimes(mean), p99: inOwnTimes(p99) }))
}

/** The replayed P(more than x requests in flight), at evenly spaced x up to the most that were seen. */
export function replayedTail({ load, ...on }: ServerSweepInput & { load: number }): ReturnType<typeof thinnedTail> {
  if (isOneWorker(on)) return replayTail(on.workload, load, on.seed)
  const logged = loggedStream(on)
  return thinnedTail(inFlightTail(new Player(on, logged).play(logged, 1 / load)))
}

/** The same for a model: exact at one worker, where its marks are left out, and otherwise by a plain simulation. */
export function modelTail(input: ModelInput & { load: number; lengths: readonly number[] }): TailAtLoad {
  const { fit, service, load, lengths, ...on } = input
  if (isOneWorker(on)) return queueTailAtLoad(toMap(fit.model), toPh(service), load, lengths)
  const stream = plainRequests(toMap(latencyProcess(fit)), drawnWorkOf(on.workload, on.seed), tailRequests)
  const tail = inFlightTail(new Player(on, stream).play(stream, 1 / (load * workRateOf(playedServer(on)))))
  return { tail: lengths.map((x) => tail[x] ?? 0), ...geometricTail(tail) }
}
