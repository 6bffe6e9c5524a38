import { mean } from 'simple-statistics'
import type { Item } from '..'
import type { Presentation } from '../../presentation'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, counted } from '../../wording'
import { solvedAs } from '../wording'
import { negligibleRejections, surgeCharts } from './charts'
import { recovered, type Change, type SurgeAnswer, type SurgeSettings } from './schema'
import { surgeTables } from './tables'

const verbs: Record<number, string> = { 0: 'stops', 0.5: 'halves', 2: 'doubles', 3: 'triples' }

function whatChanges(change: Change): string {
  switch (change.kind) {
    case 'times':
      return `traffic ${verbs[change.factor] ?? `is multiplied by ${formatNumber(change.factor)}`}`
    case 'rate':
      return `traffic runs at ${formatValue(change.rate, 'rate')}`
    case 'copy':
      return 'a second source like the first is on'
    case 'on-off':
      return `a source with bursts of ${formatValue(change.peakRate, 'rate')} is on`
    case 'model':
      return "a fitted model's traffic is added"
  }
}

const changePhrase = (change: Change): string =>
  `${whatChanges(change)} ${change.duration === null ? `from ${formatSeconds(change.from)} on` : `for ${formatSeconds(change.duration)}`}`

export const surgeName = ({ changes, workers, traffic }: SurgeSettings): string =>
  `Surge: ${changes.length > 0 ? changePhrase(changes[0]) : traffic.kind === 'trace' ? 'the logged traffic' : 'the baseline traffic'}, ${counted(workers, 'worker')}`

function rejectionFinding({ backlog }: SurgeSettings, { refused, arrived, peak }: SurgeAnswer): string {
  if (backlog === null) return 'There is no queue limit, so no request is rejected.'
  if (refused < 0.5)
    return `${refused < negligibleRejections ? 'No request is' : 'Less than one request is'} expected to be rejected.`
  return `About ${formatCount(refused)} of ${formatCount(arrived)} requests are rejected (${formatPercent(refused / arrived)}); at the worst moment, ${formatPercent(peak.lossProbability)} of those that arrive.`
}

function recoveryFindings({ changes }: SurgeSettings, { surge, timeToRecover, reasons }: SurgeAnswer): string[] {
  if (!surge) return []
  if (timeToRecover === null || surge.until === null) return [reasons.timeToRecover]
  if (timeToRecover === 0)
    return ['When the surge ends the queue is at its baseline level, so there is nothing to recover from.']
  const { until } = surge
  const help = changes.find(({ from }) => from >= until && from < until + timeToRecover)
  return [
    `The queue is back to normal ${formatSeconds(timeToRecover)} after the surge ends${help ? `, but only once ${whatChanges(help)}` : ''}.`,
  ]
}

function findingsOf({ settings, result }: Item<'surge'>): string[] {
  const { peak, throughput, offered, withoutSurge, times } = result
  const highest = Math.max(...offered.map(({ rate }) => rate))
  const baseline = withoutSurge?.[times.indexOf(peak.time)]
  const wait = (peak.meanQueueLength - settings.workers) / throughput
  return [
    `${settings.changes.length > 0 ? `If ${changePhrase(settings.changes[0])}, the` : 'The'} queue peaks at ${formatNumber(peak.meanQueueLength)} requests on average, at ${formatSeconds(peak.time)}${baseline === undefined ? '' : `, against ${formatNumber(baseline)} without the surge`}; its 95th percentile reaches ${formatCount(peak.p95)}.`,
    rejectionFinding(settings, result),
    ...recoveryFindings(settings, result),
    `Traffic reaches ${formatValue(highest, 'rate')}, which is ${formatPercent(highest / throughput)} of the max throughput of ${counted(settings.workers, 'worker')}, ${formatValue(throughput, 'rate')}.${wait > result.service.mean ? ` A request that gets in at the peak waits about ${formatSeconds(wait)}.` : ''}`,
    solvedAs(result),
  ]
}

function replayWarnings({ replay, meanQueueLength, refused, arrived }: SurgeAnswer): string[] {
  if (!replay) return []
  const [real, modelled] = [mean(replay.meanQueueLength), mean(meanQueueLength)]
  const queueDiffers = Math.abs(real - modelled) > Math.max(0.5, 0.3 * real)
  const rejectionsDiffer = Math.abs(replay.refused - refused) > Math.max(1e-3 * arrived, 0.3 * replay.refused)
  if (!queueDiffers && !rejectionsDiffer) return []
  return [
    `The rate profile misses what happens within its steps: the logged arrivals themselves give a mean queue of ${formatNumber(real)} against ${formatNumber(modelled)}${rejectionsDiffer ? `, and ${counted(replay.refused, 'rejected request')} against ${formatCount(refused)}` : ''}. Choose a shorter window, or a fitted model as the traffic.`,
  ]
}

export function presentSurge(item: Item<'surge'>): Presentation {
  const { settings, result } = item
  const { changes, traffic } = settings
  const notes = [
    ...changes.map(
      (change) =>
        `${capitalized(changePhrase(change))}${change.duration === null ? '' : `, starting at ${formatSeconds(change.from)}`}.`,
    ),
    settings.start === 'settled' && traffic.kind !== 'trace'
      ? 'The queue starts in its long-run state under the baseline traffic.'
      : 'The queue starts empty.',
    'Rejected requests do not try again. A keep-alive return takes no new place, so it is never rejected.',
  ]
  if (traffic.kind === 'trace')
    notes.push(
      'The traffic follows the rate of the log in steps; within a step its interarrival times are independent, and as variable as in the log.',
    )
  if (result.replay)
    notes.push(
      'The check plays the logged arrivals as they came, with service times drawn from the same distribution as in the answer.',
    )
  if (traffic.kind === 'model')
    notes.push('Multiplied traffic is the same model running faster: its bursts are denser and shorter.')
  if (traffic.kind === 'example' && !traffic.rescaled)
    notes.push(
      "As printed, the paper's source sends over 20 times what its server can finish, so the queue fills in seconds and stays full; the rescaled example shows a surge.",
    )
  if (result.surge)
    notes.push(
      `The queue has recovered when its mean is within ${formatPercent(recovered.share)} (or ${recovered.requests} requests) of what it would have been without the surge.`,
    )
  return {
    findings: findingsOf(item),
    warnings: [...replayWarnings(result), ...result.warnings, ...(result.workload?.warnings ?? [])],
    charts: surgeCharts(item),
    tables: surgeTables(item),
    notes: [...notes, ...(result.workload?.notes ?? [])],
  }
}
