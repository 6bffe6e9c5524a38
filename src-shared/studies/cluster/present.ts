/** A cluster's latency, node by node. */
import type { Chart, Series } from '../../charts/chart'
import type { Presentation, Table } from '../../presentation'
import { formatPercent, formatSeconds } from '../../units'
import { atStudyLoad, loadAxis, workloadNotes } from '../wording'
import type { ClusterAnswer, ClusterAtLoad } from './schema'

const seconds = (...labels: string[]): Table['columns'] => labels.map((label) => ({ label, unit: 'seconds' }))

function loadChart({ loads, load }: ClusterAnswer): Chart {
  const points = (value: (at: ClusterAtLoad) => number): Series['points'] => loads.map((at) => [at.load, value(at)])
  return {
    title: "The cluster's mean latency against utilisation",
    x: { ...loadAxis, label: 'Utilisation of the busiest node' },
    y: { label: 'Mean latency', unit: 'seconds', log: true },
    series: [
      { name: 'Replay', points: points((at) => at.replay), style: 'markers', colour: 'ink' },
      { name: 'Heavy traffic', points: points((at) => at.heavyTraffic), colour: 0 },
      { name: 'Kingman', points: points((at) => at.kingman), style: 'dashed', colour: 2 },
      { name: 'One shared queue', points: points((at) => at.sharedQueue.mean), colour: 3 },
    ],
    marks: [{ axis: 'x', value: load }],
  }
}

function nodeChart(answer: ClusterAnswer): Chart {
  const { nodes, replay } = atStudyLoad(answer)
  return {
    title: 'Mean latency of each node',
    x: { label: 'Node', unit: 'number', categories: answer.nodes.map(({ name }) => name) },
    y: { label: 'Mean latency', unit: 'seconds', min: 0 },
    series: [{ name: 'Replay', points: nodes.map((node, i) => [i, node.replay]), style: 'bars', colour: 0 }],
    marks: [{ axis: 'y', value: replay, label: 'Cluster' }],
  }
}

function tablesOf(answer: ClusterAnswer): Table[] {
  return [
    {
      title: 'The nodes',
      caption: "The last three columns are the variability terms, at each node's own batch size.",
      columns: [
        { label: 'Node' },
        { label: 'Requests', unit: 'percent' },
        { label: 'Utilisation', unit: 'percent' },
        ...seconds('Mean latency', 'p99', 'Heavy traffic', 'Kingman'),
        ...['Arrivals', 'Service', 'Cross'].map((label) => ({ label, unit: 'number' as const })),
      ],
      rows: atStudyLoad(answer).nodes.map(({ load, replay, p99, heavyTraffic, kingman, variability }, i) => [
        answer.nodes[i].name,
        answer.nodes[i].share,
        ...[load, replay, p99, heavyTraffic, kingman],
        ...[variability.arrival, variability.service, variability.cross].map(({ value }) => value),
      ]),
    },
    {
      title: 'The cluster at each utilisation',
      columns: [
        { label: 'Busiest node', unit: 'percent' },
        ...seconds('Mean latency', 'p99', 'Heavy traffic', 'Kingman', 'Shared queue: mean', 'Shared queue: p99'),
      ],
      rows: answer.loads.map((at) => [
        at.load,
        at.replay,
        at.p99,
        at.heavyTraffic,
        at.kingman,
        at.sharedQueue.mean,
        at.sharedQueue.p99,
      ]),
    },
  ]
}

export function presentCluster(answer: ClusterAnswer): Presentation {
  const { load, nodes, replay, p99, heavyTraffic, kingman, sharedQueue } = atStudyLoad(answer)
  const order = nodes.map((_, i) => i).sort((a, b) => nodes[b].replay - nodes[a].replay)
  const [slowest, fastest] = [order[0], order[order.length - 1]].map(
    (i) =>
      `${answer.nodes[i].name}, with ${formatSeconds(nodes[i].replay)} at ${formatPercent(nodes[i].load)} utilisation`,
  )
  return {
    findings: [
      `With the busiest of the ${nodes.length} nodes at ${formatPercent(load)} utilisation, a request takes ${formatSeconds(replay)} on average, and 99% finish within ${formatSeconds(p99)}.`,
      `The slowest node is ${slowest}; the fastest is ${fastest}.`,
      `One queue in front of all the nodes would give a mean of ${formatSeconds(sharedQueue.mean)} and a p99 of ${formatSeconds(sharedQueue.p99)}.`,
      `The heavy-traffic formula gives a mean of ${formatSeconds(heavyTraffic)}, and Kingman's ${formatSeconds(kingman)}; both are approximations.`,
    ],
    warnings: [...answer.warnings, ...answer.workload.warnings],
    charts: [loadChart(answer), nodeChart(answer)],
    tables: tablesOf(answer),
    notes: [
      "Each node is one worker that takes its own log's requests in order. The cluster's mean weights the nodes by their shares of the requests (Ghosh and Squillante 2003). The nodes are equally fast, and the router keeps its choices at every utilisation.",
      ...workloadNotes(answer.workload),
    ],
  }
}
