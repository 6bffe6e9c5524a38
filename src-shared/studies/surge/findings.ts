/** The answer to a surge, in sentences. */
import { mean } from 'simple-statistics'
import type { Item } from '..'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { headline } from '../figures'
import { onServerText, openingSentence } from '../played-server'
import { serverText } from '../server/wording'
import { solvedAs } from '../wording'
import { changePhrase, clientsText, troublePhrases, whatChanges } from './changes'
import { negligibleRejections } from './charts'
import { incidentFindings } from './incident-findings'
import { fullShare, type SurgeAnswer } from './schema'

type Surge = Item<'surge'>

const known = (values: (number | null)[]): number[] => values.filter((value) => value !== null)

/** The mean over the last tenth of the times, which evens out a simulation's noise. */
export function atTheEnd(values: (number | null)[]): number | null {
  const last = known(values.slice(-Math.ceil(values.length / 10)))
  return last.length > 0 ? mean(last) : null
}

/** Whether the time ends with the queue at its limit, or nearly. */
export const endsFull = ({ meanQueueLength, capacity }: SurgeAnswer): boolean =>
  meanQueueLength[meanQueueLength.length - 1] >= fullShare * (capacity ?? Infinity)

/** Such as "If traffic triples for 10 s,". Of several changes, it names those that the longest queue comes from. */
function condition({ settings, result }: Surge): string {
  const { changes } = settings
  const { server, workload } = result
  const supposed = sentences(server && workload?.server?.bound && `the server is ${serverText(server)}`)
  const troubles = troublePhrases(settings, server?.nodes ?? 1)
  const clients = clientsText(settings) && ` with ${clientsText(settings)},`
  const all = [...supposed, ...troubles, ...changes.map(changePhrase)]
  if (all.length === 0) return `Under the baseline traffic,${clients}`
  if (changes.length <= 1) return `If ${listed(all)},${clients}`
  const phrases = (result.causes ?? []).map(
    (k) =>
      `${changePhrase(changes[k])}${changes[k].duration === null ? '' : ` from ${formatSeconds(changes[k].from)}`}`,
  )
  if (phrases.length === 0 || result.incident)
    return `If ${listed([...supposed, ...troubles, `the traffic goes through these ${changes.length} changes`])},${clients}`
  const worst = `the ${changes.length} changes, the worst is when ${listed(phrases)}: then`
  return supposed.length > 0 ? `If ${supposed[0]}, then of ${worst}` : `Of ${worst}`
}

/** The mean latency before the surge; null if it starts at once. */
export function latencyBefore({ latency, surge, times }: SurgeAnswer): number | null {
  const before = known(latency?.mean.filter((_, i) => surge && times[i] < surge.from) ?? [])
  return before.length > 0 ? mean(before) : null
}

function againstBefore(result: SurgeAnswer): string {
  const before = latencyBefore(result)
  return before === null ? '' : `, against ${formatSeconds(before)} before`
}

function trajectoryFindings(item: Surge): string[] {
  const { peak, latency, ending, times, withoutSurge, meanQueueLength, lastingRate, incident } = item.result
  const throughput = incident?.lastingThroughput ?? item.result.throughput
  const lead = condition(item)
  const horizon = formatSeconds(times[times.length - 1])
  const lastLatency = latency && known(latency.mean).at(-1)
  const soFar = `By ${horizon} it holds ${formatNumber(meanQueueLength[times.length - 1])} requests on average${lastLatency && ending === 'rising' ? `, and latency is ${formatSeconds(lastLatency)}` : ''}`
  if (ending === 'unbounded') {
    const excess = (lastingRate ?? throughput) - throughput
    return [
      `${lead} the server is overloaded for good: the queue and the latency grow without end${excess > 0 ? `, by ${formatNumber(excess)} requests and ${formatSeconds(excess / throughput)} every second` : ''}.`,
      `There is no peak. ${soFar}.`,
    ]
  }
  if (peak.time === null || peak.meanQueueLength === null)
    return [
      `${lead} the queue is still growing at ${horizon}, so its peak is not known; follow it for longer (--horizon).`,
      `${soFar}.`,
    ]
  if (endsFull(item.result))
    return [
      `${lead} the queue fills to its limit: by ${horizon} the server holds ${formatNumber(meanQueueLength[times.length - 1])} requests of at most ${formatValue(item.result.capacity, 'count')}${lastLatency ? `, and latency is ${formatSeconds(lastLatency)}` : ''}.`,
    ]
  const baseline = withoutSurge?.[times.indexOf(peak.time)]
  const without = baseline === undefined ? '' : `, against ${formatNumber(baseline)} without the surge`
  if (ending === 'level') {
    const level = latency && atTheEnd(latency.mean)
    return [
      `${lead} ${level ? `latency settles at ${formatSeconds(level)} on average${againstBefore(item.result)}, and ` : ''}the queue settles at ${formatNumber(atTheEnd(meanQueueLength) ?? 0)} requests.`,
    ]
  }
  const queue = `queue peaks at ${formatNumber(peak.meanQueueLength)} requests on average, at ${formatSeconds(peak.time)}${without}; its 95th percentile reaches ${formatValue(peak.p95, 'count')}.`
  if (!peak.meanResponse) return [`${lead} the ${queue}`]
  return [
    `${lead} latency peaks at ${formatSeconds(peak.meanResponse)} on average${peak.p99Response ? ` (p99 ${formatSeconds(peak.p99Response)})` : ''}.`,
    `The ${queue}`,
  ]
}

function rejectionFinding({ settings: { backlog }, result }: Surge): string {
  const { refused, arrived, peak, ending, lastingRate, throughput, times } = result
  if (backlog === null) return 'There is no queue limit, so no request is rejected.'
  const overload = lastingRate && lastingRate > throughput ? 1 - throughput / lastingRate : 0
  const settled = ending === 'level' ? (atTheEnd(result.lossProbability) ?? 0) : 0
  if (overload > 0 || settled > 1e-6)
    return `${overload > 0 ? 'The queue fills and stays full: in' : 'In'} the long run ${settled >= 0.99 * overload ? '' : 'at least '}${formatPercent(Math.max(overload, settled))} of the requests are rejected.`
  const within =
    ending === 'rising' || endsFull(result) ? ` in the first ${formatSeconds(times[times.length - 1])}` : ''
  if (refused < 0.5)
    return `${refused < negligibleRejections ? 'No request is' : 'Less than one request is'} expected to be rejected${within}${within && '; later ones may be'}.`
  return `About ${formatCount(refused)} of ${formatCount(arrived)} requests are rejected${within} (${formatPercent(refused / arrived)}); at the worst moment, ${formatPercent(peak.lossProbability)} of those that arrive.`
}

function recoveryFinding({ settings: { changes }, result }: Surge): string | false {
  const { surge, timeToRecover, reasons, ending } = result
  if (!surge || ending === 'unbounded' || ending === 'rising' || ending === 'level') return false
  if (timeToRecover === null || surge.until === null) return reasons.timeToRecover
  if (timeToRecover === 0)
    return 'When the surge ends the queue is at its baseline level, so there is nothing to recover from.'
  const { until } = surge
  const help = changes.find(({ from }) => from >= until && from < until + timeToRecover)
  return `The queue is back to normal ${formatSeconds(timeToRecover)} after the surge ends${help ? `, but only once ${whatChanges(help)}` : ''}.`
}

function serverFindings({ settings, result }: Surge): string[] {
  const { throughput, offered, server, workload, service } = result
  const learned = server && workload?.server
  const onServer = learned && onServerText(server, learned)
  const highest = Math.max(...offered.map(({ rate }) => rate))
  const reached = `traffic reaches ${formatValue(highest, 'rate')} at its busiest, which is ${formatPercent(highest / throughput)} of the max throughput`
  const isGuessed = workload && !workload.service.scaleKnown && !workload.service.stated
  return sentences(
    learned
      ? `${onServer}, ${reached}, ${formatValue(throughput, 'rate')}.`
      : `${capitalized(reached)} of ${counted((settings.workers ?? 1) * (server?.nodes ?? 1), 'worker')}, ${formatValue(throughput, 'rate')}.`,
    isGuessed &&
      settings.serviceScv === undefined &&
      `The variability of the service times, an SCV of ${formatNumber(service.scv)}, is a guess; give it if you know it (--service-scv).`,
    solvedAs(result),
  )
}

export function surgeFindings(item: Surge): string[] {
  const { incident, server, workload, timeToRecover } = item.result
  const opening = server && workload && openingSentence(workload)
  const [first, ...trajectory] = trajectoryFindings(item)
  if (incident) {
    const [answer, ...reasons] = incidentFindings(item, incident, { lead: condition(item), latency: first })
    return [headline(opening, answer), ...reasons, ...serverFindings(item)]
  }
  const recovery = recoveryFinding(item)
  return sentences(
    headline(opening, first, timeToRecover !== 0 && recovery),
    ...trajectory,
    rejectionFinding(item),
    timeToRecover === 0 && recovery,
    ...serverFindings(item),
  )
}
