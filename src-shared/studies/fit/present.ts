import type { Item } from '..'
import { pointsAbove, type Chart, type Series } from '../../charts/chart'
import { modelColour } from '../../charts/palette'
import { factsTable, type KeyFigure, type Presentation, type Table } from '../../presentation'
import { formatNumber } from '../../units'
import { counted, sentences } from '../../wording'
import { workersText } from '../analyze/verdict'
import { headline } from '../figures'
import { serverText } from '../server/wording'
import { presentStates } from './control-states'
import type { GapDiagnostics, Model } from './schema'

export function likelihoodChart(likelihoods: readonly number[], spec: string): Chart {
  return {
    title: 'Likelihood during the fit',
    caption: 'It never falls. The fit has converged once the curve is flat.',
    x: { label: 'Accepted steps', unit: 'count', min: 0 },
    y: { label: 'Log-likelihood for each observation', unit: 'precise' },
    series: [{ name: spec, colour: modelColour(spec), points: likelihoods.map((value, i) => [i + 1, value]) }],
  }
}

function diagnosticCharts({ density, tail, autocorrelation }: GapDiagnostics, spec: string): Chart[] {
  const pair = (xs: number[], curves: { trace: number[]; model: number[] }, floor = -Infinity): Series[] => {
    const shown = (values: number[]): Series['points'] => pointsAbove(xs, values, floor)
    return [
      { name: 'Trace', style: 'points', colour: 'ink', points: shown(curves.trace) },
      { name: spec, colour: modelColour(spec), points: shown(curves.model) },
    ]
  }
  const x = { label: 'Interarrival time', unit: 'seconds', log: true } as const
  const rarest = Math.min(...tail.trace.filter((share) => share > 0))
  return [
    {
      title: 'Density of the interarrival times',
      x,
      y: { label: 'Share in each decade', unit: 'number', min: 0 },
      series: pair(density.gaps, density),
    },
    {
      title: 'Tail of the interarrival times',
      x,
      y: { label: 'Probability of a longer one', unit: 'probability', log: true },
      series: pair(tail.gaps, tail, rarest / 10),
    },
    {
      title: 'Autocorrelation of the interarrival times',
      caption: 'Above zero, one short interarrival time follows another: the traffic comes in bursts.',
      x: { label: 'Lag, in requests', unit: 'count', min: 0 },
      y: { label: 'Correlation', unit: 'number' },
      series: pair(autocorrelation.lags, {
        ...autocorrelation,
        model: autocorrelation.model.map((value) => Number(value.toFixed(9))),
      }),
    },
  ]
}

function fitTable(fit: Model): Table {
  return factsTable('The fit', [
    ['Phases', fit.order, 'count'],
    ['Free parameters', fit.parameters, 'count'],
    ['Iterations', fit.iterations, 'count'],
    ['Converged', fit.converged ? 'yes' : 'no'],
    ['Log-likelihood of the interarrival times, in seconds', fit.logLikelihood, 'precise'],
    ['AIC (lower is better)', fit.aic, 'precise'],
    ['BIC (lower is better)', fit.bic, 'precise'],
    ['Fitting time', fit.seconds, 'seconds'],
    ['Arrival rate', fit.workload.rate, 'rate'],
    ['Service-time distribution', `${counted(fit.service.order, 'phase')}, SCV ${formatNumber(fit.service.scv)}`],
  ])
}

function figuresOf({ workload, control, order, parameters }: Model): KeyFigure[] {
  const variability: KeyFigure[] = workload.countInterval
    ? []
    : [{ label: 'Interarrival SCV', value: workload.gapScv, detail: '1 for Poisson traffic', basis: 'measured' }]
  return [
    { label: 'Throughput', value: { value: workload.rate, unit: 'rate' }, basis: 'measured' },
    ...variability,
    control
      ? { label: 'Control states', value: control.states.length, basis: control.choice ? 'learned' : 'assumed' }
      : { label: 'Phases', value: order, detail: counted(parameters, 'free parameter'), basis: 'assumed' },
  ]
}

function tuningSentence({ workload, workers, marked, equivalent }: Model): string {
  const on = workload.server ? 'that server' : `${workersText(workers)}, first come, first served`
  return sentences(
    `It is tuned to the latency that the traffic causes on ${on}. It need not follow the curves of single interarrival times, and for another number of workers a new fit is closer.`,
    marked && 'Its busy periods have service times of their own, as those of the log do.',
    equivalent && 'Latency there is predicted from equivalent traffic, whose bursts also stand for the uneven work.',
  ).join(' ')
}

export function presentModel({ result: fit }: Item<'model'>): Presentation {
  const { spec, evidence, workload } = fit
  const states = presentStates(fit)
  const charts = [
    ...states.charts,
    ...(evidence && !workload.countInterval ? diagnosticCharts(evidence.diagnostics, spec) : []),
    ...(fit.likelihoods.length > 1 ? [likelihoodChart(fit.likelihoods, spec)] : []),
  ]
  const findings = [
    headline(
      `${spec} describes the traffic of ${workload.traceName} with ${counted(fit.order, 'phase')}${fit.converged ? '' : ', though its fit did not converge'}.`,
      ...states.findings,
    ),
    ...sentences(
      workload.server &&
        `It carries the server that was learned from the log, with ${serverText(workload.server.server)}, and the distribution of its requests' work.`,
    ),
    spec === 'Calibrated'
      ? tuningSentence(fit)
      : 'A good fit to the interarrival times does not prove good predictions of latency: compare it with replay before planning with it.',
  ]
  return {
    findings,
    figures: figuresOf(fit),
    warnings: [...fit.warnings, ...fit.service.warnings, ...workload.warnings],
    charts,
    tables: [...states.tables, fitTable(fit)],
    mainTables: states.mainTables,
    notes: [
      ...states.notes,
      ...workload.notes,
      ...(fit.reasons.logLikelihood ? [`There is no likelihood. ${fit.reasons.logLikelihood}`] : []),
    ],
  }
}
