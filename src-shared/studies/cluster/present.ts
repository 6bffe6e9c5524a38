/** A cluster's latency, node by node. */
import { sum } from 'simple-statistics'
import type { Chart, Series } from '../../charts/chart'
import type { KeyFigure, Presentation, Table } from '../../presentation'
import { formatPercent, formatSeconds } from '../../units'
import { sentences } from '../../wording'
import { trafficText } from '../baseline'
import { basisOn, headline, measuredDetail, timeFigure } from '../figures'
import { closedTestWarnings, onServerText, openingSentence, supposedLimitWarnings } from '../played-server'
import { noScaleSentence, timeScaleOf } from '../time-scale'
import { atStudyLoad, loadAxis, workloadNotes } from '../wording'
import type { ClusterAnswer, ClusterAtLoad, ClusterTimes } from './schema'

/** A latency at one utilisation, in the unit that is shown. */
function shown({ workload }: ClusterAnswer, at: ClusterAtLoad, seconds: number): number {
  const busyWorkers = sum(at.nodes.map(({ load }) => load))
  const meanService = at.meanService ?? busyWorkers / workload.rate
  return timeScaleOf(workload).value(seconds, meanService)
}

/** The formulas describe one first-come worker for each node, so they are not shown for a learned server. */
const withFormulas = <Value>({ server }: ClusterAnswer, ...values: Value[]): Value[] => (server ? [] : values)

function loadChart(answer: ClusterAnswer): Chart {
  const { label, unit } = timeScaleOf(answer.workload)
  const points = (value: (at: ClusterAtLoad) => number): Series['points'] =>
    answer.loads.map((at) => [at.load, shown(answer, at, value(at))])
  return {
    title: "The cluster's mean latency against utilisation",
    x: { ...loadAxis, label: 'Utilisation of the busiest node' },
    y: { label: label('Mean latency'), unit, log: true },
    series: [
      { name: 'Replay', points: points((at) => at.replay), style: 'markers', colour: 'ink' },
      ...withFormulas<Series>(
        answer,
        { name: 'Heavy traffic', points: points((at) => at.heavyTraffic), colour: 0 },
        { name: 'Kingman', points: points((at) => at.kingman), style: 'dashed', colour: 2 },
      ),
      { name: 'One shared queue', points: points((at) => at.sharedQueue.mean), colour: 3 },
    ],
    marks: [{ axis: 'x', value: answer.load }],
  }
}

function nodeChart(answer: ClusterAnswer): Chart {
  const { label, unit } = timeScaleOf(answer.workload)
  const at = atStudyLoad(answer)
  const points = at.nodes.map((node, i) => [i, shown(answer, at, node.replay)] as const)
  return {
    title: 'Mean latency of each node',
    x: { label: 'Node', unit: 'number', categories: answer.nodes.map(({ name }) => name) },
    y: { label: label('Mean latency'), unit, min: 0 },
    series: [{ name: 'Replay', points, style: 'bars', colour: 0 }],
    marks: [{ axis: 'y', value: shown(answer, at, at.replay), label: 'Cluster' }],
  }
}

function tablesOf(answer: ClusterAnswer): Table[] {
  const scale = timeScaleOf(answer.workload)
  const times = (...labels: string[]): Table['columns'] => labels.map((label) => ({ label, unit: scale.unit }))
  const latencyColumns = times('Mean latency', 'p99', ...withFormulas(answer, 'Heavy traffic', 'Kingman'))
  const latencies = (at: ClusterAtLoad, { replay, p99, heavyTraffic, kingman }: ClusterTimes): number[] =>
    [replay, p99, ...withFormulas(answer, heavyTraffic, kingman)].map((seconds) => shown(answer, at, seconds))
  const studied = atStudyLoad(answer)
  return [
    {
      title: scale.label('The nodes'),
      caption: withFormulas(
        answer,
        "The last three columns are the variability terms, at each node's own batch size.",
      )[0],
      columns: [
        { label: 'Node' },
        { label: 'Requests', unit: 'percent' },
        { label: 'Utilisation', unit: 'percent' },
        ...latencyColumns,
        ...withFormulas(answer, 'Arrivals', 'Service', 'Cross').map((label) => ({ label, unit: 'number' as const })),
      ],
      rows: studied.nodes.map(({ load, variability: { arrival, service, cross }, ...node }, i) => [
        answer.nodes[i].name,
        answer.nodes[i].share,
        load,
        ...latencies(studied, node),
        ...withFormulas(answer, arrival, service, cross).map(({ value }) => value),
      ]),
    },
    {
      title: scale.label('The cluster at each utilisation'),
      columns: [
        { label: 'Busiest node', unit: 'percent' },
        ...latencyColumns,
        ...times('Shared queue: mean', 'Shared queue: p99'),
      ],
      rows: answer.loads.map((at) => [
        at.load,
        ...latencies(at, at),
        ...[at.sharedQueue.mean, at.sharedQueue.p99].map((seconds) => shown(answer, at, seconds)),
      ]),
    },
  ]
}

function findingsOf(answer: ClusterAnswer): string[] {
  const { workload, server, traffic = 1 } = answer
  const learned = workload.server
  const at = atStudyLoad(answer)
  const { load, nodes, replay, p99, heavyTraffic, kingman, sharedQueue } = at
  const scale = timeScaleOf(workload)
  const time = (seconds: number): string => scale.text(shown(answer, at, seconds))
  const order = nodes.map((_, i) => i).sort((a, b) => nodes[b].replay - nodes[a].replay)
  const [slowest, fastest] = [order[0], order[order.length - 1]].map(
    (i) => `${answer.nodes[i].name}, with ${time(nodes[i].replay)} at ${formatPercent(nodes[i].load)} utilisation`,
  )
  const setting =
    server && learned
      ? `${onServerText(server, learned)}, at ${trafficText(traffic)}`
      : `With the busiest of the ${nodes.length} nodes at ${formatPercent(load)} utilisation, and one worker on each`
  return sentences(
    headline(
      openingSentence(workload),
      `${setting}, a request takes ${time(replay)} on average, and 99% finish within ${time(p99)}.`,
    ),
    learned &&
      `The log measured a mean of ${formatSeconds(learned.measured.meanResponse)} and a p99 of ${formatSeconds(learned.measured.p99)}.`,
    `The slowest node is ${slowest}; the fastest is ${fastest}.`,
    server?.balancer === 'shared'
      ? 'The nodes already wait in one queue, so the utilisation is that of all of them.'
      : `One queue in front of all the nodes would give a mean of ${time(sharedQueue.mean)} and a p99 of ${time(sharedQueue.p99)}.`,
    !server &&
      `The heavy-traffic formula gives a mean of ${time(heavyTraffic)}, and Kingman's ${time(kingman)}; both are approximations.`,
    scale.relative && noScaleSentence,
  )
}

function figuresOf(answer: ClusterAnswer): KeyFigure[] {
  const { workload } = answer
  const at = atStudyLoad(answer)
  const time = (label: string, seconds: number, detail: string | false): KeyFigure =>
    timeFigure(label, shown(answer, at, seconds), timeScaleOf(workload), basisOn(workload), detail)
  const slowest = at.nodes.reduce((worst, { replay }, i) => (replay > at.nodes[worst].replay ? i : worst), 0)
  return [
    time('Mean latency', at.replay, measuredDetail(workload.server, 'meanResponse')),
    time('p99 latency', at.p99, measuredDetail(workload.server, 'p99')),
    time("The slowest node's mean", at.nodes[slowest].replay, answer.nodes[slowest].name),
  ]
}

export function presentCluster(answer: ClusterAnswer): Presentation {
  return {
    findings: findingsOf(answer),
    figures: figuresOf(answer),
    warnings: [
      ...supposedLimitWarnings(answer.workload),
      ...closedTestWarnings(answer.workload),
      ...answer.warnings,
      ...answer.workload.warnings,
    ],
    charts: [nodeChart(answer), loadChart(answer)],
    tables: tablesOf(answer),
    notes: [
      answer.server
        ? 'Each node has the same number of workers, and keeps the requests that the log sent it at every utilisation. A balancer that watches the nodes would do better when they are busy.'
        : "Each node is one worker that takes its own log's requests in order. The cluster's mean weights the nodes by their shares of the requests (Ghosh and Squillante 2003). The nodes are equally fast, and the router keeps its choices at every utilisation.",
      ...workloadNotes(answer.workload),
    ],
  }
}
