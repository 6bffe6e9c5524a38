/**
 * Fits the model that a spec names, scales it to the trace's mean rate, and scores it on the unbinned interarrival
 * times.
 */
import { tolerance } from '@shared/accuracy'
import type { FittedProcess } from '@shared/distributions'
import { fitsInterarrivals, formatModelSpec, type ModelSpec, type OrderedFamily } from '@shared/model-spec'
import type { OnProgress } from '@shared/progress'
import type { Fit, FitEvidence, FitOptions, ServiceFit } from '@shared/studies/fit/schema'
import { formatPercent } from '@shared/units'
import { counted } from '@shared/wording'
import type { Workload } from '@shared/workload'
import { times } from '../linalg/vector'
import { fromMap, fromMarked, fromPh, toMap, toPh } from '../models/convert'
import { prunedMap, withRate, type MarkovArrivals } from '../models/map'
import { exponential, phWithMean } from '../models/ph'
import { Random } from '../simulation/random'
import { aggregate, type Observations } from './aggregation'
import { fitCalibrated } from './calibrated/fit-calibrated'
import { fitControl } from './control/fit-control'
import { searchStates, type FoundStates, type StatesWanted } from './control/search'
import { gapDiagnostics } from './diagnostics'
import { runEm, shareDone } from './em'
import { closedForm, fittedFrom, type FitInput, type Fitted } from './fitter'
import { likelihoodOn } from './likelihood'
import { mapFitters } from './map-fitters'
import { fitMoments, renewalFitters } from './renewal-fitters'
import { fitService } from './service'
import { emFrom } from './unbinned'

export const orderedFitters: Record<OrderedFamily, (input: FitInput, order: number) => Fitted> = {
  ...renewalFitters,
  ...mapFitters,
}

/** The max E-steps on bins with which a fit without aggregation chooses among its starts. */
const screeningSteps = 40

function fitUnbinned(input: FitInput, family: OrderedFamily, order: number): Fitted {
  const { workload, options, report } = input
  const maxSteps = options.iterations ?? 1000
  const screening = { ...options, iterations: Math.min(screeningSteps, maxSteps) }
  const start = orderedFitters[family]({ ...input, options: screening, report: (done) => report(0.1 * done) }, order)
  const { problem, parameters } = emFrom(
    family,
    start.model,
    times(workload.gaps, workload.info.rate),
    options.aggregation,
  )
  const onStep = (steps: number, likelihoods: number[]): void =>
    report(0.1 + 0.9 * shareDone(steps, maxSteps), likelihoods)
  return fittedFrom(runEm(problem, parameters, { maxSteps, onStep }), start.parameters)
}

function runFitter(input: FitInput, spec: ModelSpec, states?: FoundStates): Fitted {
  switch (spec.family) {
    case 'Poisson':
      return closedForm(exponential(1), 1)
    case 'Moments':
      return fitMoments(input, spec.count)
    case 'Calibrated':
      return fitCalibrated(input)
    case 'control':
      return fitControl(input, spec, states)
    default:
      return input.options.aggregation.method === 'none'
        ? fitUnbinned(input, spec.family, spec.order)
        : orderedFitters[spec.family](input, spec.order)
  }
}

export function atRate({ model }: Pick<Fitted, 'model'>, spec: ModelSpec, rate: number): FittedProcess {
  if (spec.family === 'Poisson') return { kind: 'exponential', rate }
  return 'alpha' in model ? fromPh(phWithMean(model, 1 / rate)) : fromMap(withRate(prunedMap(model), rate))
}

/** The likelihood of the unbinned interarrival times, with AIC and BIC, or why there are none. */
function scores(
  workload: Workload,
  model: FittedProcess,
  parameters: number,
  report: (fraction: number) => void,
): Pick<Fit, 'logLikelihood' | 'aic' | 'bic' | 'reasons'> {
  const score = likelihoodOn(workload, toMap(model), report)
  if (score.logLikelihood === null) {
    const { reason } = score
    return { logLikelihood: null, aic: null, bic: null, reasons: { logLikelihood: reason, aic: reason, bic: reason } }
  }
  const { logLikelihood } = score
  return {
    logLikelihood,
    aic: 2 * (parameters - logLikelihood),
    bic: parameters * Math.log(workload.gaps.length) - 2 * logLikelihood,
    reasons: {},
  }
}

/**
 * About what share of a fit's time its scoring takes. A control-state search does not grow with a long trace; scoring
 * does.
 */
const scoringShare = ({ family }: ModelSpec, arrivals: number): number =>
  family === 'control' ? Math.max(0.05, arrivals / (arrivals + 2e6)) : 0.05

export interface FitRequest {
  workload: Workload
  spec: ModelSpec
  options: FitOptions
  /** The fitted service-time distribution, if already known; otherwise it is fitted when needed. */
  service?: ServiceFit
  /** For a control-state model: its states, if `findStates` has found them already. */
  states?: FoundStates
}

export function fitArrivals(
  { workload, spec, options, service, states }: FitRequest,
  report: OnProgress,
  serverOf?: FitInput['serverOf'],
): Fit & { evidence: FitEvidence } {
  const began = performance.now()
  const name = formatModelSpec(spec)
  const { gaps, info } = workload
  const stage = `Fitting ${name}`
  const scoring = scoringShare(spec, gaps.length)
  let trace: Observations | undefined
  const fitted = runFitter(
    {
      workload,
      options,
      serverOf,
      random: new Random(options.seed, 31),
      trace: () => (trace ??= aggregate(times(gaps, info.rate), options.aggregation)),
      service: () => toPh((service ??= fitService(workload)).law),
      report: (fraction, likelihoods) => report({ stage, fraction: (1 - scoring) * fraction, likelihoods }),
    },
    spec,
    states,
  )
  const { parameters, steps, converged, likelihoods, control, timeline, marked, equivalent, warnings = [] } = fitted
  const model = atRate(fitted, spec, info.rate)
  const seconds = (performance.now() - began) / 1000 + (states?.seconds ?? 0)
  if (!converged)
    warnings.push(
      `${name} did not converge in ${counted(steps, 'iteration')}; it is a valid model, but more iterations may improve it.`,
    )
  if (spec.family !== 'Calibrated' && gaps.length < 5 * parameters) {
    warnings.push(
      `${name} has ${parameters} parameters and the window only ${gaps.length} interarrival times, so it may describe noise; prefer a smaller model.`,
    )
  }
  if (fitted.plainMisses)
    warnings.push(
      `${name} follows replay only because it also models how the service times vary with the traffic. Queue limits, added traffic, other numbers of workers, surges and most exports cannot use that, so they may be off by more than ${formatPercent(tolerance.mean)} on the mean or ${formatPercent(tolerance.p99)} on p99.`,
    )
  if (info.countInterval && fitsInterarrivals(spec))
    warnings.push(
      `This trace has only counts, so ${name} was fitted to interarrival times that were made up; prefer a control-state model or Calibrated.`,
    )
  const map = toMap(model)
  const atTraceRate = (arrivals: MarkovArrivals): MarkovArrivals => withRate(prunedMap(arrivals), info.rate)
  return {
    spec: name,
    model,
    ...(marked && { marked: fromMarked(atTraceRate(marked)) }),
    ...(equivalent && {
      equivalent: { workers: equivalent.workers, arrival: fromMap(atTraceRate(equivalent.arrivals)) },
    }),
    order: map.D0.rows,
    iterations: steps,
    converged,
    ...scores(workload, model, parameters, (done) => report({ stage, fraction: 1 - scoring * (1 - done) })),
    parameters,
    likelihoods,
    control,
    seconds,
    warnings,
    evidence: { diagnostics: gapDiagnostics(gaps, map), timeline },
  }
}

/** The search of a control-state fit by itself, so that an MMPP and a MAP can share it. */
export function findStates(
  { workload, wanted, options, service }: Omit<FitRequest, 'spec' | 'states'> & { wanted: StatesWanted },
  report: OnProgress,
): FoundStates {
  return searchStates(
    {
      workload,
      options,
      service: () => toPh((service ?? fitService(workload)).law),
      report: (fraction, likelihoods) => report({ stage: 'Finding the states', fraction, likelihoods }),
    },
    wanted,
  )
}
