/** A trace replayed through one server. */
import type { Item } from '..'
import { pointsOf, type Chart } from '../../charts/chart'
import type { LearnedServer } from '../../learned-server'
import { factsTable, type KeyFigure, type Presentation, type Table } from '../../presentation'
import type { Estimate } from '../../scenario/simulation'
import { poolServer, workRateOf, type Server } from '../../server'
import { formatCount, formatPercent, formatSeconds, type Unit } from '../../units'
import { counted, sentences } from '../../wording'
import { meanServiceAt } from '../../workload'
import { trafficText } from '../baseline'
import { basisOn, headline, measuredDetail, timeFigure } from '../figures'
import {
  closedTestWarnings,
  disciplineOf,
  isAsLearned,
  onServerText,
  openingSentence,
  supposedLimitWarnings,
} from '../played-server'
import { className } from '../scheduling/classes'
import { policyName } from '../scheduling/schema'
import { unitNameOf } from '../server/wording'
import { chartOf, curvesOf } from '../solve/curves'
import { noScaleSentence, timeScaleOf } from '../time-scale'
import { intervalText, scaledEstimate, solvedAs, workloadNotes } from '../wording'

type Simulation = Item<'simulation'>

/** Older projects saved only the settings. */
const serverOf = ({ result, settings }: Simulation): Server =>
  result.server ?? poolServer(settings.servers ?? 1, settings.room)

/** Turns seconds into the unit of `timeScaleOf`. */
function factorOf(item: Simulation): number {
  const { workload, load } = item.result
  return timeScaleOf(workload).value(1, meanServiceAt(workload, load * workRateOf(serverOf(item))))
}

/** Whether the learned server was played as it is, at today's traffic. */
function isToday(item: Simulation): boolean {
  const { workload, traffic, discipline } = item.result
  const server = serverOf(item)
  if (!workload.server || traffic !== 1 || discipline !== disciplineOf(server.limit)) return false
  return isAsLearned(server, workload.server)
}

function findings(item: Simulation): string[] {
  const { result, settings } = item
  const { workload, load, traffic, utilization, lossProbability, meanResponse, responseQuantiles } = result
  const server = serverOf(item)
  const scale = timeScaleOf(workload)
  const time = (seconds?: number | null): string => scale.text((seconds ?? 0) * factorOf(item))
  const discipline = result.discipline ?? settings.discipline ?? 'fcfs'
  const changes = sentences(
    server.queueLimit !== null && `a queue limit of ${formatCount(server.queueLimit)}`,
    discipline !== disciplineOf(server.limit) && policyName({ discipline, preemptive: settings.preemptive }),
  ).join(' and ')
  const learned = workload.server
  const setting = learned
    ? `${onServerText(server, learned)}, at ${trafficText(traffic ?? 1)}${changes && ` with ${changes}`}`
    : `Replayed through ${counted(workRateOf(server), 'worker')} at ${scale.relative && settings.load === undefined ? 'a supposed ' : ''}${formatPercent(load)} utilisation${changes && ` with ${changes}`}`
  return sentences(
    headline(
      openingSentence(workload),
      `${setting}, a request takes ${time(meanResponse)} on average, and 99% finish within ${time(responseQuantiles?.p99)}.`,
    ),
    learned &&
      `The log measured a mean of ${formatSeconds(learned.measured.meanResponse)} and a p99 of ${formatSeconds(learned.measured.p99)}.`,
    `Each ${unitNameOf(server.limit)} ${scale.relative || learned?.bound ? 'would be' : 'is'} busy ${formatPercent(utilization ?? load)} of the time${lossProbability ? `, and ${formatPercent(lossProbability)} of the requests are rejected` : ''}.`,
    scale.relative && noScaleSentence,
    !learned && solvedAs(result),
  )
}

function figures(item: Simulation): KeyFigure[] {
  const { workload, load, utilization, lossProbability, meanResponse, responseQuantiles } = item.result
  const basis = basisOn(workload)
  const time = (label: string, seconds: number | null | undefined, detail: string | false): KeyFigure =>
    timeFigure(
      label,
      typeof seconds === 'number' ? seconds * factorOf(item) : null,
      timeScaleOf(workload),
      basis,
      detail,
    )
  return [
    time('Mean latency', meanResponse, measuredDetail(workload.server, 'meanResponse')),
    time('p99 latency', responseQuantiles?.p99, measuredDetail(workload.server, 'p99')),
    lossProbability
      ? { label: 'Rejected', value: { value: lossProbability, unit: 'percent' }, basis }
      : { label: 'Utilisation', value: { value: utilization ?? load, unit: 'percent' }, basis },
  ]
}

function tables(item: Simulation): Table[] {
  const { simulation, workload, classes, utilization } = item.result
  if (!simulation) return []
  const { response } = simulation
  const { unit, label } = timeScaleOf(workload)
  const factor = factorOf(item)
  const time = (name: string, estimate: Estimate): [string, Estimate, Unit] => [
    name,
    scaledEstimate(estimate, factor),
    unit,
  ]
  const estimates: [string, Estimate, Unit][] = [
    time('Mean latency', response.mean),
    time('Median', response.p50),
    time('p95', response.p95),
    time('p99', response.p99),
    time('p99.9', response.p999),
    time('Mean wait', simulation.meanWait),
    ['Mean requests in the system', simulation.meanQueueLength, 'number'],
    ['Share of requests rejected', simulation.lossProbability, 'probability'],
  ]
  const latency: Table = {
    title: label('Latency'),
    columns: [{ label: 'Quantity' }, { label: 'Value' }, { label: '95% interval' }],
    rows: estimates.map(([name, estimate, own]) => [
      name,
      { value: estimate.value, unit: own },
      intervalText(estimate, own),
    ]),
  }
  const byClass: Table = {
    title: label('By class, highest priority first'),
    columns: [
      { label: 'Class' },
      { label: 'Requests', unit: 'count' },
      { label: 'Mean latency', unit },
      { label: '95% interval' },
      { label: 'p99', unit },
    ],
    rows: simulation.classes.map((of, k) => [
      className(classes, k, workload),
      of?.requests ?? 0,
      of && of.mean.value * factor,
      of && intervalText(scaledEstimate(of.mean, factor), unit),
      of && of.p99.value * factor,
    ]),
  }
  const server = serverOf(item)
  const played = factsTable('What was simulated', [
    ['Workers in all', workRateOf(server), 'count'],
    ['Queue limit', server.queueLimit ?? 'unlimited', 'count'],
    ['Utilisation', utilization, 'percent'],
    ['Requests', response.requests, 'count'],
  ])
  return [latency, ...(simulation.classes.length > 0 ? [byClass] : []), played]
}

/** Adds the log's own median, p95 and p99 to the tail of the latency. */
function withMeasured(chart: Chart, server?: LearnedServer): Chart {
  if (!server) return chart
  const { p50, p95, p99 } = server.measured
  const points = pointsOf([p50, p95, p99], [0.5, 0.05, 0.01])
  const simulated = chart.series.map((series) => ({ ...series, name: 'Simulated' }))
  return { ...chart, series: [...simulated, { name: 'Measured today', points, style: 'points', colour: 'ink' }] }
}

function charts(item: Simulation): Chart[] {
  const { result } = item
  const { unit, label } = timeScaleOf(result.workload)
  const responseTimes = result.at.responseTimes.map((seconds) => seconds * factorOf(item))
  return curvesOf(result, { ...result.at, responseTimes })
    .map(chartOf)
    .filter(({ series }) => series[0].points.length > 2)
    .map((chart) => (chart.title === 'Latency' ? withMeasured(chart, result.workload.server) : chart))
    .map((chart) => (chart.x.unit === 'seconds' ? { ...chart, x: { ...chart.x, unit, label: label('Time') } } : chart))
}

export function presentSimulate(item: Simulation): Presentation {
  const { warnings, workload } = item.result
  return {
    findings: findings(item),
    figures: figures(item),
    warnings: [
      ...supposedLimitWarnings(workload),
      ...(isToday(item) ? [] : closedTestWarnings(workload)),
      ...warnings,
      ...workload.warnings,
    ],
    charts: charts(item),
    tables: tables(item),
    notes: workloadNotes(workload),
  }
}
