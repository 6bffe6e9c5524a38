import type { Item } from '..'
import type { Chart } from '../../charts/chart'
import type { EndpointNames } from '../../endpoint-names'
import { defaultModels, fitsInterarrivals, parseModelSpec } from '../../model-spec'
import { emptyPresentation, type Presentation, type Table } from '../../presentation'
import { formatNumber, formatSeconds } from '../../units'
import { counted, listed, sentences } from '../../wording'
import { serverFigures } from '../server/figures'
import { busySentence } from '../server/findings'
import { presentServer } from '../server/present'
import { inSeconds, timeScaleOf } from '../time-scale'
import { figuresOnWorkers, headlineOnWorkers, headlineOnServer } from './answer'
import { answerChart, errorChart, loadCaption, loadChart, queueTailChart } from './charts'
import { nearSaturationTables } from './near-saturation'
import { comparisonFindings, comparisonMethod, modelSummary } from './on-server'
import type { Analysis, Curves } from './schema'
import { dependenceWarning, tuningWarnings, verdict, wholePercent, workersText } from './verdict'

function modelTable({ models, recommended, practicalUpTo, workload }: Analysis): Table {
  return {
    title: 'The models against replay',
    caption: `Errors are the worst at utilisations up to ${wholePercent(practicalUpTo)}; no model was tuned at those utilisations. Each likelihood is of this window, with the model scaled to its rate. A higher one fits single interarrival times better, which need not mean a better queue.`,
    columns: [
      { label: 'Model' },
      { label: 'Phases', unit: 'count' },
      { label: 'Log-likelihood a request', unit: 'precise' },
      { label: 'Mean error', unit: 'percent' },
      { label: 'p99 error', unit: 'percent' },
      { label: 'Trusted up to', unit: 'percent' },
      { label: 'Fitting time', unit: 'seconds' },
    ],
    rows: models.map(({ name, converged, order, logLikelihood, worstError, worstP99Error, trustedUpTo, seconds }) => [
      name +
        (name !== recommended ? '' : trustedUpTo === practicalUpTo ? ' (recommended)' : ' (closest)') +
        (converged ? '' : ' (not converged)'),
      order,
      logLikelihood === null ? null : Number((logLikelihood / workload.requests).toFixed(4)),
      worstError,
      worstP99Error,
      trustedUpTo,
      seconds,
    ]),
    rowItems: models.map(({ itemId }) => itemId),
  }
}

function curveTable(
  analysis: Analysis,
  measure: keyof Curves,
  title: string,
  scale = timeScaleOf(analysis.workload),
): Table {
  const { loads, replay, models, meanService } = analysis
  const { label, unit, value } = scale
  return {
    title: label(title),
    columns: [
      { label: 'Utilisation', unit: 'percent' },
      ...['Replay', ...models.map(({ name }) => name)].map((name) => ({ label: name, unit })),
    ],
    rows: loads.map((load, i) => [
      load,
      ...[replay, ...models].map((curve) => value(curve[measure][i], meanService[i])),
    ]),
  }
}

/** The tables for a CSV export. Scripts take them by number, so the first three are fixed, with the JSON's seconds. */
export function analysisTables(analysis: Analysis, names?: EndpointNames): Table[] {
  return [
    modelTable(analysis),
    curveTable(analysis, 'meanResponse', 'Mean latency', inSeconds),
    curveTable(analysis, 'p99', 'p99 latency', inSeconds),
    ...(analysis.server ? presentServer(analysis.server, names).tables : []),
  ]
}

/** One sentence for each reason. */
function leftOut({ failures }: Analysis): string[] {
  return [...new Set(failures.map(({ reason }) => reason))].map((reason) => {
    const names = failures.filter((failure) => failure.reason === reason).map(({ name }) => name)
    return `${listed(names)} ${names.length > 1 ? 'were' : 'was'} left out. ${reason}`
  })
}

function countsWarning({ workload: { countInterval }, models }: Analysis): string[] {
  if (!countInterval) return []
  const unused = defaultModels
    .map(({ spec }) => spec)
    .filter((spec) => fitsInterarrivals(parseModelSpec(spec)) && !models.some((model) => model.spec === spec))
  return sentences(
    `This log has only counts for every ${formatSeconds(countInterval)}, so the interarrival times that replay uses are made up, and no model has a likelihood.`,
    unused.length > 0 && `Models of single interarrival times are not fitted to counts by default: ${listed(unused)}.`,
  )
}

const curveCharts = (analysis: Analysis): Chart[] => [
  loadChart(analysis, 'meanResponse', 'Mean latency against utilisation'),
  loadChart(analysis, 'p99', 'p99 latency against utilisation'),
]

const tailCharts = (analysis: Analysis): Chart[] =>
  analysis.queueTails ? [queueTailChart(analysis.queueTails, analysis)] : []

interface Parts {
  answer: Presentation
  /** The traffic models beside replay. Null until one has been fitted. */
  comparison: Presentation | null
}

function partsOnWorkers(analysis: Analysis): Parts {
  const { workload, service, advice, models } = analysis
  const answer = {
    findings: [headlineOnWorkers(analysis), ...verdict(analysis)],
    figures: figuresOnWorkers(analysis),
    warnings: [
      ...leftOut(analysis),
      ...countsWarning(analysis),
      ...workload.warnings,
      ...(analysis.simulated ? [] : service.warnings),
      ...dependenceWarning(analysis),
      ...tuningWarnings(analysis),
      ...advice,
    ],
    charts: [answerChart(analysis)],
    tables: [],
    mainTables: 0,
    notes: [
      ...workload.notes,
      `Replay plays the logged requests through ${workersText(analysis.workers)}, first come, first served.`,
      loadCaption(analysis),
      analysis.simulated
        ? comparisonMethod(analysis)
        : `The models use a service-time distribution of ${counted(service.order, 'phase')} with an SCV of ${formatNumber(service.scv)}.`,
    ],
  }
  const comparison = {
    ...emptyPresentation(),
    charts: [...curveCharts(analysis), errorChart(analysis), ...tailCharts(analysis)],
    tables: [
      modelTable(analysis),
      curveTable(analysis, 'meanResponse', 'Mean latency'),
      curveTable(analysis, 'p99', 'p99 latency'),
      ...nearSaturationTables(analysis),
    ],
  }
  return { answer, comparison: models.length > 0 ? comparison : null }
}

/** The answer, and the comparison of the traffic models that follows it. */
export function analysisParts(analysis: Analysis, names?: EndpointNames): Parts {
  const { server, workload, service, models, advice } = analysis
  if (!server) return partsOnWorkers(analysis)
  const about = presentServer(server, names)
  const answer = {
    ...about,
    findings: sentences(
      headlineOnServer(server),
      busySentence(server),
      ...about.findings.slice(1),
      modelSummary(analysis, server.learned),
    ),
    figures: serverFigures(server, 'knee'),
    mainTables: 0,
    warnings: [...leftOut(analysis), ...about.warnings],
    notes: [...about.notes, ...workload.notes],
  }
  if (models.length === 0) return { answer, comparison: null }
  const comparison = {
    findings: comparisonFindings(analysis, server.learned),
    warnings: [
      ...workload.warnings.filter((warning) => !about.warnings.includes(warning)),
      ...(analysis.simulated ? [] : service.warnings),
      ...dependenceWarning(analysis),
      ...advice,
    ],
    charts: [...curveCharts(analysis), ...tailCharts(analysis)],
    tables: [modelTable(analysis), ...nearSaturationTables(analysis)],
    notes: [comparisonMethod(analysis)],
  }
  return { answer, comparison }
}

/** Where nothing can be folded, the comparison's sentences go among the notes, so that the server's stay in front. */
export function presentAnalysis({ result }: Item<'comparison'>, names?: EndpointNames): Presentation {
  const { answer, comparison } = analysisParts(result, names)
  if (!comparison) return answer
  return {
    ...answer,
    charts: [...answer.charts, ...comparison.charts],
    tables: [...answer.tables, ...comparison.tables],
    notes: [...comparison.findings, ...comparison.warnings, ...comparison.notes, ...answer.notes],
  }
}
