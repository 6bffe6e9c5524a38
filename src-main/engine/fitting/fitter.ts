/** What a fitter is given and what it returns. Inside a fitter, time is in units of the mean interarrival time. */
import type { ControlStates, FitOptions, StateTimeline } from '@shared/studies/fit/schema'
import type { Workload } from '@shared/workload'
import type { MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'
import type { RealLatency, ResponsePoint } from '../queues/model-curves'
import type { Random } from '../simulation/random'
import type { Observations } from './aggregation'
import type { EmRun } from './em'

/** A server other than one first-come worker. Its latencies are in mean times of a request that does not wait. */
export interface RealServer {
  /** How many requests it works on at full speed. */
  workers: number
  replay(loads: readonly number[]): ResponsePoint[]
  latencyOf: RealLatency
  /** That of equivalent traffic, if the server is one pool of first-come workers. */
  equivalentLatencyOf?: RealLatency
}

export interface FitInput {
  workload: Workload
  options: FitOptions
  random: Random
  /** The binned interarrival times, computed on first use. */
  trace(): Observations
  /** The fitted service-time distribution, computed on first use. */
  service(): Ph
  /** The server that a workload is to be played on; absent for a single worker. */
  serverOf?(workload: Workload): RealServer
  report(fraction: number, likelihoods?: number[]): void
}

export interface Fitted {
  /** Only its shape matters: the caller gives it the trace's mean rate. */
  model: Ph | MarkovArrivals
  /** A second process that follows replay more closely; see `Fit`. */
  marked?: MarkovArrivals
  equivalent?: { workers: number; arrivals: MarkovArrivals }
  /** Whether there is one, and `model` is outside the tolerance. */
  plainMisses?: boolean
  /** The number of free parameters. */
  parameters: number
  steps: number
  converged: boolean
  likelihoods: number[]
  control?: ControlStates
  timeline?: StateTimeline
  warnings?: string[]
}

export const fittedFrom = (
  { model, steps, converged, likelihoods }: EmRun<Fitted['model']>,
  parameters: number,
): Fitted => ({ model, parameters, steps, converged, likelihoods })

/** The result for a model given by a closed form, with no iterations. */
export const closedForm = (model: Ph, parameters: number): Fitted => ({
  model,
  parameters,
  steps: 0,
  converged: true,
  likelihoods: [],
})
