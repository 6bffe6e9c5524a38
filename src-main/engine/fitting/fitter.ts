/** What a fitter is given and what it returns. Inside a fitter, time is in units of the mean interarrival time. */
import type { ControlStates, FitOptions, StateTimeline } from '@shared/studies/fit/schema'
import type { Workload } from '@shared/workload'
import type { MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'
import type { ResponsePoint } from '../queues/model-curves'
import type { Random } from '../simulation/random'
import type { Observations } from './aggregation'
import type { EmRun } from './em'

/** Replay's mean and p99 latency on the user's server, as multiples of a model's, at each utilisation. `effort` scales the length of the model's simulation. */
export type ServerCheck = (model: MarkovArrivals, loads: number[], effort: number) => ResponsePoint[]

export interface FitInput {
  workload: Workload
  options: FitOptions
  random: Random
  /** The binned interarrival times, computed on first use. */
  trace(): Observations
  /** The fitted service-time distribution, computed on first use. */
  service(): Ph
  /** Absent when that server is a single worker. */
  serverCheck?: ServerCheck
  report(fraction: number, likelihoods?: number[]): void
}

export interface Fitted {
  /** Only its shape matters: the caller gives it the trace's mean rate. */
  model: Ph | MarkovArrivals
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
