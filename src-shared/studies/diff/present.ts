import { pointsOf, type Chart } from '../../charts/chart'
import type { EndpointNames } from '../../endpoint-names'
import type { Basis, KeyFigure, Presentation } from '../../presentation'
import { quantileName, targetText } from '../../target'
import { formatCount, formatNumber, formatPercent, formatValue, type Unit } from '../../units'
import { capitalized, sentences } from '../../wording'
import { hasCycle } from '../baseline'
import { serverText } from '../server/wording'
import { isClear, minChange, ratioOf } from './changes'
import { diffFindings, errorsChanged, multipleText } from './findings'
import { changeLabels } from './gates'
import { percentileLevels, sideNames, type DiffAnswer, type DiffSide } from './schema'
import { changeTable, endpointTables } from './tables'

/** With fewer requests than this on a side, its p99 rests on fewer than ten of them. */
const fewRequests = 1000

/** Without a known limit, the work is the measured latency, less any logged wait. */
const basisOfWork = ({ waitingFrom, serverGiven }: DiffAnswer): Basis =>
  waitingFrom === 'none' || waitingFrom === 'log' ? 'measured' : serverGiven ? 'assumed' : 'learned'

function changeFigure(answer: DiffAnswer, key: 'rate' | 'meanResponse' | 'p99' | 'meanWork', unit: Unit): KeyFigure[] {
  const change = ratioOf(answer, key)
  if (!change) return []
  const [from, to] = sideNames.map((side) => formatValue(answer[side][key], unit))
  const isNoise = !change.interval || (change.interval[0] <= 1 && change.interval[1] >= 1)
  return [
    {
      label: capitalized(changeLabels[key]),
      value: { value: change.ratio - 1, unit: 'signed-percent' },
      detail: `${from} to ${to}${isNoise ? ', within noise' : ''}`,
      basis: key === 'meanWork' ? basisOfWork(answer) : 'measured',
    },
  ]
}

function headroomFigure(answer: DiffAnswer): KeyFigure[] {
  const { before, after, target } = answer
  const basis = basisOfWork(answer)
  if (target && before.targetHeadroom && after.targetHeadroom) {
    const detail = `${multipleText(before.targetHeadroom)} before; for ${targetText(target)}`
    return [{ label: 'Headroom', value: multipleText(after.targetHeadroom), detail, basis }]
  }
  if (!before.utilization || !after.utilization || after.users) return []
  const atPeak = hasCycle(before) || hasCycle(after)
  const [from, to] = [before, after].map(({ utilization, rate, peakHourRate = rate }) => {
    const busiest = (utilization ?? 1) * (atPeak ? peakHourRate / rate : 1)
    return `${formatNumber(1 / busiest)}×`
  })
  const detail = `${from} before; until ${atPeak ? 'the peak hour' : 'it'} saturates`
  return [{ label: 'Headroom', value: to, detail, basis }]
}

function errorFigure({ before, after }: DiffAnswer): KeyFigure[] {
  if (before.errorShare === null || after.errorShare === null) return []
  const detail = `${formatPercent(before.errorShare)} before`
  return [{ label: 'Errors', value: { value: after.errorShare, unit: 'percent' }, detail, basis: 'measured' }]
}

/** The effect, its cause, and what is left. */
function figuresOf(answer: DiffAnswer): KeyFigure[] {
  const showsMean = !isClear(ratioOf(answer, 'p99')) && isClear(ratioOf(answer, 'meanResponse'))
  const [rate, work] = [changeFigure(answer, 'rate', 'rate'), changeFigure(answer, 'meanWork', 'seconds')]
  const [cause, other] = answer.cause === 'traffic' || work.length === 0 ? [rate, work] : [work, rate]
  const rest = [...headroomFigure(answer), ...other]
  return [
    ...changeFigure(answer, showsMean ? 'meanResponse' : 'p99', 'seconds'),
    ...cause,
    ...(errorsChanged(answer) ? [...errorFigure(answer), ...rest] : [...rest, ...errorFigure(answer)]),
  ].slice(0, 3)
}

function chartsOf(answer: DiffAnswer): Chart[] {
  const sides = sideNames.map((side) => answer[side])
  const seriesOf = (
    valuesOf: (side: DiffSide) => number[],
    xOf: (k: number, count: number) => number,
  ): Chart['series'] =>
    sides.map((side, i) => ({
      name: capitalized(sideNames[i]),
      points: valuesOf(side).map((value, k, { length }) => [xOf(k, length), value]),
      colour: i === 0 ? 'muted' : 'ink',
    }))
  const parts: Chart = {
    title: 'Where the mean latency goes',
    caption: 'Slower code or a heavier mix adds work. More traffic adds only waiting. Failed requests are left out.',
    x: { label: '', unit: 'number', categories: sideNames.map(capitalized) },
    y: { label: 'Mean latency', unit: 'seconds', min: 0 },
    series: [
      {
        name: 'Own work',
        style: 'stacked',
        points: pointsOf(
          [0, 1],
          sides.map(({ meanWork }) => meanWork),
        ),
      },
      {
        name: 'Waiting',
        style: 'stacked',
        points: pointsOf(
          [0, 1],
          sides.map(({ meanWait }) => meanWait),
        ),
      },
    ],
  }
  const percentiles: Chart = {
    title: 'Latency by percentile',
    x: { label: 'Percentile', unit: 'number', categories: percentileLevels.map(quantileName) },
    y: { label: 'Latency', unit: 'seconds', min: 0 },
    series: seriesOf(
      ({ percentiles }) => percentiles,
      (k) => k,
    ).map((series) => ({ ...series, style: 'markers' })),
  }
  const throughput: Chart = {
    title: 'Throughput',
    x: { label: 'Share of the window', unit: 'percent', min: 0, max: 1 },
    y: { label: 'Requests a second', unit: 'rate', min: 0 },
    series: seriesOf(
      ({ rates }) => rates,
      (k, count) => (k + 0.5) / count,
    ),
  }
  return [
    ...(answer.waitingFrom !== 'none' && answer.change.meanWork !== null ? [parts] : []),
    ...(answer.change.meanResponse !== null ? [percentiles] : []),
    throughput,
  ]
}

function warningsOf(answer: DiffAnswer): string[] {
  const { matching, change, reasons, before, after, endpoints } = answer
  const fewest = Math.min(before.requests, after.requests)
  const matched = sideNames.map((side) =>
    endpoints.reduce((total, each) => total + (each.before && each.after ? (each[side]?.share ?? 0) : 0), 0),
  )
  return sentences(
    matching === 'unnamed' &&
      'Endpoints are matched by their names, which these saved traces no longer have, so a change of mix cannot be told from a change of work. Import the logs again, and keep the names (--endpoint-names).',
    endpoints.length > 0 &&
      Math.min(...matched) < 0.5 &&
      'Most requests of one side are to endpoints that the other lacks; check that both logs are of the same service.',
    change.meanWork === null &&
      `${change.meanResponse === null ? 'Latency and work are' : 'Work is'} not compared. ${reasons.meanWork}`,
    errorsChanged(answer) &&
      change.meanResponse !== null &&
      'The latency includes failed requests, whose share changed. The work leaves them out.',
    fewest < fewRequests &&
      `One side has only ${formatCount(fewest)} requests, so the intervals are rough${change.p99 === null ? '' : ', above all that of the p99'}.`,
    ...answer.warnings,
  )
}

function waitingNote({ waitingFrom, change, ...sides }: DiffAnswer): string | false {
  if (change.meanWork === null) return false
  const lead = "Work is a request's own time: its latency without waiting."
  if (waitingFrom === 'none')
    return `${lead} Neither log shows a limit that requests waited for, so it is all of the latency.`
  if (waitingFrom === 'log') return `${lead} The waits are those in the log.`
  if (waitingFrom === 'each') return `${lead} The waiting is that of each side's own learned server.`
  const { server } = sides[waitingFrom]
  return `${lead} On both sides the waiting is that of ${server ? serverText(server) : 'one server'}, learned from the log ${waitingFrom}, so the other side's max throughput can differ a little from what its log alone gives.`
}

export function presentDiff(answer: DiffAnswer, names?: EndpointNames): Presentation {
  return {
    findings: diffFindings(answer, names),
    figures: figuresOf(answer),
    warnings: warningsOf(answer),
    charts: chartsOf(answer),
    tables: [changeTable(answer), ...endpointTables(answer, names)],
    mainTables: 1,
    notes: sentences(
      waitingNote(answer),
      answer.matching === 'template' &&
        'Endpoints are matched by route template. Their numbers are those of the log after.',
      answer.matching === 'absent' &&
        answer.change.meanWork !== null &&
        'Without URLs in both logs, a change of mix cannot be told from a change of work.',
      'Intervals come from resampling long batches of successive requests, so they allow for bursts and slow periods. They cannot allow for what stayed fixed within each log, such as the host or the day.',
      `A cause is named for a change of at least ${formatPercent(minChange)} whose whole interval is beyond half of that.`,
    ),
  }
}
