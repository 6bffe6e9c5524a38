/** The headline and key figures of an analysis. */
import type { KeyFigure } from '../../presentation'
import { formatCount, formatNumber, formatSeconds } from '../../units'
import { counted } from '../../wording'
import { headline } from '../figures'
import { kneeRateOf } from '../server/figures'
import { waitClause } from '../server/findings'
import type { ServerAnswer } from '../server/schema'
import { boundSentence, mismatchSentence } from '../server/wording'
import { kneeSlowdownOf, utilizationToday, type Analysis } from './schema'
import { kneeRate, wholePercent, workersText } from './verdict'

/** How far the traffic can grow before the knee; false when that is not known. */
export function kneeHeadroomSentence(answer: ServerAnswer): string | false {
  const { closed, learned } = answer
  if (closed?.kneeUsers)
    return `The test ran ${counted(closed.users, 'user')}, and the knee is at about ${formatCount(Math.max(1, closed.kneeUsers))}: past it, more users add latency and no throughput.`
  const knee = kneeRateOf(answer)
  if (knee === null) return false
  const multiple = knee / learned.measured.rate
  if (multiple >= 1.05)
    return `Traffic can grow to about ${formatNumber(knee)} requests a second, ${formatNumber(multiple, 2)} times today's, before waiting doubles the mean latency.`
  return multiple > 0.95
    ? 'The server is at its knee: waiting doubles the mean latency, and more traffic will raise it steeply.'
    : `The server is past its knee of ${formatNumber(knee)} requests a second: waiting more than doubles the mean latency.`
}

export function headlineOnServer(answer: ServerAnswer): string {
  const { learned } = answer
  const { meanResponse, p99 } = learned.measured
  const mismatch = mismatchSentence(learned)
  const bound = boundSentence(learned)
  if (!bound) return headline(mismatch, `${waitClause(answer)}.`, kneeHeadroomSentence(answer))
  return headline(
    mismatch || `Requests take ${formatSeconds(meanResponse)} on average, and 99% finish within ${formatSeconds(p99)}.`,
    bound,
  )
}

export function headlineOnWorkers(analysis: Analysis): string {
  const { takeOffLoad, loads, workload, workers = 1 } = analysis
  const today = utilizationToday(analysis)
  const knee =
    takeOffLoad === null
      ? `latency stays under ${kneeSlowdownOf(analysis)} service times even at ${wholePercent(loads[loads.length - 1])} utilisation`
      : `latency climbs steeply past ${wholePercent(takeOffLoad)} utilisation`
  if (today === null)
    return `No service time is known, so today's latency and utilisation are not either. On ${workersText(workers)} with assumed service times, ${knee}.`
  const atKnee = kneeRate(analysis)
  const rate = atKnee === null ? '' : `, or ${formatNumber(atKnee)} requests a second`
  const [serve, them] = workers === 1 ? ['serves', 'it'] : ['each serve', 'them']
  return `If ${workersText(workers)} ${serve} a request in ${formatSeconds(workload.service.mean)}, ${knee}${rate}. Today's traffic would keep ${them} ${today < 1 ? `${wholePercent(today)} busy` : 'overloaded'}.`
}

export function figuresOnWorkers(analysis: Analysis): KeyFigure[] {
  const { takeOffLoad, loads, workload } = analysis
  const workers = workersText(analysis.workers)
  const today = utilizationToday(analysis)
  const utilization: KeyFigure[] =
    today === null
      ? []
      : [{ label: 'Utilisation', value: wholePercent(today), detail: `of ${workers}`, basis: 'assumed' }]
  return [
    { label: 'Throughput', value: { value: workload.rate, unit: 'rate' }, detail: 'in the window', basis: 'measured' },
    ...utilization,
    {
      label: 'The knee',
      value: takeOffLoad === null ? `over ${wholePercent(loads[loads.length - 1])}` : wholePercent(takeOffLoad),
      detail: `utilisation of ${workers}`,
      basis: 'assumed',
    },
  ]
}
