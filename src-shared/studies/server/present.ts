import type { Chart } from '../../charts/chart'
import type { EndpointNames } from '../../endpoint-names'
import type { LearnedServer } from '../../learned-server'
import type { Presentation } from '../../presentation'
import { sizeOf } from '../../server'
import { formatSeconds } from '../../units'
import { counted, sentences } from '../../wording'
import { serverFigures } from './figures'
import { serverFindings } from './findings'
import { latencyChart } from './latency-chart'
import type { ServerAnswer } from './schema'
import { checksTable, endpointTable, serverTable, supposedTable } from './tables'
import { usersCharts } from './users-charts'
import { serverWarnings, unitNameOf } from './wording'

function evidenceChart({ evidence, server: { limit, nodes } }: LearnedServer): Chart {
  const size = sizeOf(limit)
  const isShown = size <= 1.5 * evidence[evidence.length - 1].inFlight
  return {
    title: 'Latency against requests in flight',
    caption:
      limit.kind === 'unknown'
        ? 'A limit would show as a bend upwards that the model, in which nothing waits, does not follow.'
        : 'Latency climbs once requests must wait. The model is the learned server, given the logged arrivals and freshly drawn work.',
    x: { label: `Requests in flight${nodes > 1 ? ' on its node' : ''} when one arrives`, unit: 'count', min: 0 },
    y: { label: 'Mean latency', unit: 'seconds', min: 0 },
    series: [
      { name: 'Measured', points: evidence.map((at) => [at.inFlight, at.measured]), style: 'points', colour: 'ink' },
      { name: 'Modelled', points: evidence.map((at) => [at.inFlight, at.modelled]), colour: 0 },
    ],
    marks: isShown ? [{ axis: 'x', value: size, label: counted(size, unitNameOf(limit)) }] : [],
  }
}

function notesOf({ log, learned: { measured, slowPeriods, notClosed } }: ServerAnswer): string[] {
  const from = `Learned from ${counted(measured.requests, 'request')}`
  const node = log?.node === null || !log ? '' : `, node ${log.node + 1}`
  return sentences(
    log
      ? `${from} of ${log.name}${node}, from ${formatSeconds(log.window.start)} to ${formatSeconds(log.window.end)} after its first request.`
      : `${from} of a log that was not shared.`,
    slowPeriods.length > 0 &&
      `In ${counted(slowPeriods.length, 'period')}, requests were slower than the number in flight explains; that is not taken for waiting.`,
    notClosed?.kind === 'paced' && `This load test counts as open traffic. ${notClosed.reason}`,
    'Only the first limit that requests meet shows in a log. Another may lie beyond it.',
  )
}

export function presentServer(answer: ServerAnswer, names?: EndpointNames): Presentation {
  const { learned, curve, byUsers, closed, supposed, log } = answer
  return {
    findings: serverFindings(answer, names),
    figures: serverFigures(answer),
    warnings: [...serverWarnings(learned), ...(log?.warnings ?? [])],
    charts: [
      ...(curve ? [latencyChart(curve)] : []),
      ...(byUsers && closed ? usersCharts(byUsers, closed) : []),
      ...(learned.evidence.length > 1 ? [evidenceChart(learned)] : []),
    ],
    tables: [
      ...(supposed.length > 0 ? [supposedTable(answer)] : []),
      serverTable(answer),
      ...(learned.holdout || !learned.bound ? [checksTable(learned)] : []),
      ...(learned.endpoints.length > 1 ? [endpointTable(learned, names)] : []),
    ],
    notes: notesOf(answer),
  }
}
