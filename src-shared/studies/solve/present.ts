/** A solved queue, whichever method solved it. */
import type { Item } from '..'
import { factsTable, type KeyFigure, type Presentation, type Table } from '../../presentation'
import type { Result, Scenario } from '../../scenario'
import type { ClassResult } from '../../scenario/classes'
import { saysInfinite } from '../../scenario/heavy-tails'
import type { Estimate, SimulationSummary } from '../../scenario/simulation'
import { formatNumber, formatPercent, formatSeconds, type Unit } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { policyName } from '../scheduling/schema'
import { intervalText, solvedAs } from '../wording'
import { chartOf, curvesOf, tableOf, type Points } from './curves'

/** The fields of a Result as a user knows them. */
const fieldNames = {
  utilization: 'utilisation',
  meanQueueLength: 'mean requests in the system',
  meanResponse: 'mean latency',
  meanWait: 'mean wait',
  lossProbability: 'share of requests rejected',
  caudal: 'caudal characteristic',
  responseQuantiles: 'percentiles of the latency',
  responseTail: 'tail of the latency',
  queueTail: 'tail of the queue length',
  waitTail: 'tail of the wait',
} as const
type Field = keyof typeof fieldNames

function factsOf(result: Result): Table {
  const fact = (field: Field, unit: Unit): [string, string | number | null, Unit] => {
    const value = result[field]
    return [
      capitalized(fieldNames[field]),
      typeof value === 'number' ? value : saysInfinite(result.reasons[field]) ? 'infinite' : null,
      unit,
    ]
  }
  const quantiles = result.responseQuantiles
  return factsTable('The queue', [
    fact('utilization', 'percent'),
    fact('meanQueueLength', 'number'),
    fact('meanResponse', 'seconds'),
    fact('meanWait', 'seconds'),
    ['Median latency', quantiles?.p50 ?? null, 'seconds'],
    ['p95', quantiles?.p95 ?? null, 'seconds'],
    ['p99', quantiles?.p99 ?? null, 'seconds'],
    ['p99.9', quantiles?.p999 ?? null, 'seconds'],
    fact('lossProbability', 'probability'),
    fact('caudal', 'precise'),
  ])
}

function simulationTables({ response, classes, ...rest }: SimulationSummary, nameOf: (k: number) => string): Table[] {
  const estimates: [string, Estimate, Unit][] = [
    ['Mean latency', response.mean, 'seconds'],
    ['Latency variance (s²)', response.variance, 'number'],
    ['Median', response.p50, 'seconds'],
    ['p95', response.p95, 'seconds'],
    ['p99', response.p99, 'seconds'],
    ['p99.9', response.p999, 'seconds'],
    ['Mean wait', rest.meanWait, 'seconds'],
    ['Mean requests in the system', rest.meanQueueLength, 'number'],
    ['Share of requests rejected', rest.lossProbability, 'probability'],
  ]
  const byClass: Table = {
    title: 'By class, highest priority first',
    columns: [
      { label: 'Class' },
      { label: 'Requests', unit: 'count' },
      { label: 'Mean latency', unit: 'seconds' },
      { label: '95% interval' },
      { label: 'p99', unit: 'seconds' },
      { label: 'Variance (s²)', unit: 'number' },
    ],
    rows: classes.map((of, k) =>
      of
        ? [nameOf(k), of.requests, of.mean.value, intervalText(of.mean, 'seconds'), of.p99.value, of.variance.value]
        : [nameOf(k), 0, null, null, null, null],
    ),
  }
  return [
    {
      title: 'Confidence intervals',
      columns: [{ label: 'Quantity' }, { label: 'Value' }, { label: '95% interval' }],
      rows: estimates.map(([label, estimate, unit]) => [
        label,
        { value: estimate.value, unit },
        intervalText(estimate, unit),
      ]),
    },
    ...(classes.length > 0 ? [byClass] : []),
  ]
}

function answerSentence({ meanResponse, responseQuantiles, reasons }: Result): string | null {
  const p99Text = responseQuantiles && `99% finish within ${formatSeconds(responseQuantiles.p99)}`
  if (meanResponse !== null)
    return `A request takes ${formatSeconds(meanResponse)} on average${p99Text ? `, and ${p99Text}` : ''}.`
  if (saysInfinite(reasons.meanResponse)) return `The mean latency is infinite${p99Text ? `, yet ${p99Text}` : ''}.`
  return p99Text && `${p99Text}.`
}

/** A scenario is the user's own description, so every figure is assumed. One that does not exist is left out. */
function figuresOf({ meanResponse, responseQuantiles, lossProbability, utilization }: Result): KeyFigure[] {
  const figure = (label: string, value: number | null | undefined, unit: Unit): KeyFigure[] =>
    typeof value === 'number' ? [{ label, value: { value, unit }, basis: 'assumed' }] : []
  return [
    ...figure('Mean latency', meanResponse, 'seconds'),
    ...figure('p99 latency', responseQuantiles?.p99, 'seconds'),
    ...(lossProbability
      ? figure('Rejected', lossProbability, 'percent')
      : figure('Utilisation', utilization, 'percent')),
  ]
}

function missingNotes({ reasons }: Result, at: Points): string[] {
  const asked: Partial<Record<Field, number[]>> = {
    responseTail: at.responseTimes,
    queueTail: at.queueLengths,
    waitTail: at.waits,
  }
  const missing = (Object.keys(fieldNames) as Field[]).filter((field) => reasons[field] && asked[field]?.length !== 0)
  return [...new Set(missing.map((field) => reasons[field]))].map(
    (reason) =>
      `No value for the ${listed(missing.filter((field) => reasons[field] === reason).map((field) => fieldNames[field]))}. ${reason}`,
  )
}

export function presentResult(
  result: Result,
  at: Points,
  nameOf = (k: number): string => `Class ${k + 1}`,
): Presentation {
  const { utilization, lossProbability, simulation } = result
  const curves = curvesOf(result, at)
  return {
    findings: sentences(
      answerSentence(result),
      utilization !== null &&
        `Each worker is busy ${formatPercent(utilization)} of the time${lossProbability ? `, and the share of requests rejected is ${formatNumber(lossProbability)}` : ''}.`,
      solvedAs(result),
    ),
    figures: figuresOf(result),
    warnings: result.warnings,
    charts: curves.map(chartOf).filter(({ series }) => series[0].points.length > 2),
    tables: [
      factsOf(result),
      ...(simulation && result.meanResponse !== null ? simulationTables(simulation, nameOf) : []),
      ...curves.map(tableOf),
    ],
    notes: missingNotes(result, at),
  }
}

/** What a solved queue is called in a project. */
export function queueName(
  { servers, discipline, preemptive }: Pick<Scenario, 'servers' | 'discipline' | 'preemptive'>,
  { utilization, simulation, transient }: Result,
): string {
  return sentences(
    `${counted(servers, 'worker')}${utilization === null ? '' : `, ${formatPercent(utilization)} busy`}`,
    discipline !== 'fcfs' && policyName({ discipline, preemptive }),
    transient && 'over time',
    simulation && 'simulated',
  ).join(', ')
}

const classTable = (classes: ClassResult[]): Table => ({
  title: 'By class, highest priority first',
  columns: [
    { label: 'Class' },
    { label: 'Requests', unit: 'percent' },
    ...['Mean latency', 'Mean wait', 'p95', 'p99'].map((label) => ({ label, unit: 'seconds' as const })),
  ],
  rows: classes.map(({ share, meanResponse, meanWait, responseQuantiles: tail }, k) => [
    `Class ${k + 1}`,
    share,
    meanResponse,
    meanWait,
    tail?.p95 ?? null,
    tail?.p99 ?? null,
  ]),
})

export function presentSolve({ result, settings }: Item<'queue'>): Presentation {
  const shown = presentResult(result, settings.scenario.at)
  return result.classes ? { ...shown, tables: [classTable(result.classes), ...shown.tables], mainTables: 1 } : shown
}
