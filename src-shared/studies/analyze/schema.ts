/** The analyze study: several arrival models fitted to one workload, each checked against replay. */
import { z } from 'zod'
import { kneeSlowdown } from '../../accuracy'
import type { LearnedServer } from '../../learned-server'
import { workRateOf } from '../../server'
import { measuredLoad, workloadSelectionSchema, type WorkloadInfo } from '../../workload'
import { fitOptionsSchema, specSchema, type ServiceFit } from '../fit/schema'
import type { ServerAnswer } from '../server/schema'

const load = z.number().min(0.01).max(0.99)

export const analyzeSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({ window: 'auto' }),
  /** Models to fit; the default set when absent. */
  specs: z.array(specSchema).max(20).optional(),
  /** Models of the project to put beside them. */
  modelIds: z.array(z.int()).max(20).default([]),
  options: fitOptionsSchema.prefault({}),
  /** The utilisation of the queue-length tails; by default the nearest to the knee. */
  tailLoad: load.optional(),
})

/** Asks for the queue-length tails of a saved analysis at another utilisation. */
export const queueTailsSettingsSchema = z.object({ comparisonId: z.int(), load })

/** Every array lines up with `Analysis.loads`; times are in seconds. */
export interface Curves {
  /** The mean latency. */
  meanResponse: number[]
  p99: number[]
}

export interface ReplayCurves extends Curves {
  /** The 95% interval of the mean, by batch means: replay's own noise. An analysis of release 0.1.0 has none. */
  meanLow?: number[]
  meanHigh?: number[]
  p50: number[]
  p95: number[]
  p999: number[]
  /** The lowest and highest mean latency among the four quarters of the window. */
  quarterLow: number[]
  quarterHigh: number[]
  /** The mean latency with the service times shuffled, which is what any MAP/PH/1 model assumes. */
  independentService: number[]
}

export interface ComparedModel extends Curves {
  name: string
  /** It gives the model its colour, whatever its name. Absent from a result of release 0.1.0. */
  spec?: string
  /** The saved model, or 0. */
  itemId: number
  order: number
  converged: boolean
  /** Of the compared window's interarrival times, with the model scaled to that window's mean rate. */
  logLikelihood: number | null
  seconds: number
  /** For Calibrated: the number of first-come workers that it was tuned for, unless that was a learned server. */
  tunedFor?: number
  /** True if the model's service times depend on its arrivals. */
  marked?: boolean
  /** True if the curves are those of the model's equivalent traffic, which is solved and not simulated. */
  equivalent?: boolean
  /** The largest |model / replay - 1| in the practical range, of the mean and of p99. */
  worstError: number
  worstP99Error: number
  /** The highest utilisation up to which both stay within tolerance; null if they miss at the lowest. */
  trustedUpTo: number | null
}

/** P(Q > x) at one utilisation. Every array lines up with `lengths`. */
export interface QueueTails {
  load: number
  lengths: number[]
  replay: number[]
  /** The asymptote is `constant * caudal^x`. On a learned server, all of it is estimated by simulation. */
  models: { name: string; tail: number[]; caudal: number; constant: number }[]
}

/** The curves beyond `Analysis.loads`. They count in no error and no recommendation. */
export interface NearSaturation {
  loads: number[]
  meanService: number[]
  replay: Required<ReplayCurves>
  /** A model that cannot be solved there is left out. */
  models: ({ name: string } & Curves)[]
}

export interface Analysis {
  workload: WorkloadInfo
  /** What the log tells of its server. With it, replay and the models are on that server, and not at one worker. */
  server?: ServerAnswer
  /** Without `server`: the number of first-come workers, if there is more than one. */
  workers?: number
  /** Whether the models' curves are simulated, because no solver fits that server. */
  simulated?: boolean
  service: ServiceFit
  /** The utilisations of the curves. No model is tuned at these. */
  loads: number[]
  meanService: number[]
  /** The highest utilisation of the practical range. */
  practicalUpTo: number
  /**
   * The knee, as a utilisation; null if it is never reached. At one worker, replay's mean latency is five service times
   * there. At several, and on a learned server as in `server.curve`, waiting doubles the mean latency.
   */
  takeOffLoad: number | null
  replay: ReplayCurves
  models: ComparedModel[]
  /** Models that could not be fitted or solved. */
  failures: { name: string; reason: string }[]
  /** The models still being fitted, in a partial result. */
  pending: string[]
  recommended: string
  /** Null in a partial result. */
  queueTails: QueueTails | null
  /** Absent from a partial result, and from one of release 0.1.0. */
  nearSaturation?: NearSaturation
  /** Pointers to other studies that this workload calls for. */
  advice: string[]
}

/** The mean latency of a request that does not wait: its work, and on a learned server its time outside the limit. */
export const ownTimeOf = ({ service, server }: WorkloadInfo): number => service.mean + (server?.meanOutside ?? 0)

/** Whether the server is that of MAP/PH/1: one first-come worker, and the same time outside it for every request. */
export function isSolvable({ server, best, meanOutside }: LearnedServer): boolean {
  const { limit } = server
  const constantOutside = best.split === 'constant-outside' || meanOutside === 0
  return limit.kind === 'pool' && limit.discipline === 'fcfs' && workRateOf(server) === 1 && constantOutside
}

/** Whether no solver fits the server: the learned one, or else that many first-come workers. */
export const isSimulated = ({ learned, workers = 1 }: { learned?: LearnedServer; workers?: number }): boolean =>
  learned ? !isSolvable(learned) : workers > 1

/** The mean latency at the knee, in own times. Several workers hardly ever reach the five of one before they saturate. */
export const kneeSlowdownOf = ({ workload, workers = 1 }: Pick<Analysis, 'workload' | 'workers'>): number =>
  workload.server || workers > 1 ? 2 : kneeSlowdown

/** The workers' utilisation under the traffic as measured; null when the service times have no known scale. */
export function utilizationToday({ workload, workers = 1 }: Analysis): number | null {
  const busyWorkers = measuredLoad(workload)
  return busyWorkers === null ? null : busyWorkers / workers
}
