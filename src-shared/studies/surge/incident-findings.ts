/** The answer to a surge with time-outs, retries, a lost node or a backlog, in sentences. */
import type { Item } from '..'
import { sizeOf } from '../../server'
import { formatCount, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { headline } from '../figures'
import { unitNameOf } from '../server/wording'
import { clientsText, retriesText } from './changes'
import { reliably, type IncidentAnswer, type Remedy } from './incident'

type Surge = Item<'surge'>

/** Such as "a queue limit of 50". */
export function remedyText({ kind, value }: Remedy, { settings, result: { server } }: Surge): string {
  const amount = value ?? 0
  const onEach = server && server.nodes > 1 ? ' on each node' : ''
  switch (kind) {
    case 'queue-limit':
      return `a queue limit of ${formatCount(amount)}${server?.balancer === 'shared' ? '' : onEach}`
    case 'fewer-retries':
      return retriesText(amount)
    case 'retry-budget':
      return `a retry budget of ${formatPercent(amount)}`
    case 'more-workers': {
      const now = server ? sizeOf(server.limit) : (settings.workers ?? 1)
      const isLoop = server?.limit.kind === 'stage' && server.limit.position === 'loop'
      const unit = isLoop ? 'event loop' : server ? unitNameOf(server.limit) : 'worker'
      return `${counted(amount, unit)}${onEach} in place of ${formatCount(now)}`
    }
    case 'cancel':
      return 'cancelling abandoned work'
    case 'backoff':
      return `a back-off of ${formatSeconds(amount)} with jitter`
  }
}

/** Whether some runs recover and some do not, so that the answer is a probability. */
export const isNearTipping = ({ recoveryProbability }: IncidentAnswer): boolean =>
  recoveryProbability >= 0.02 && recoveryProbability <= 0.98

/** The remedies that make the server recover, or that lower the failure share by more than chance would. */
export const helpfulRemedies = ({ remedies, recoveryProbability, failureShare }: IncidentAnswer): Remedy[] =>
  remedies.filter(
    (remedy) =>
      remedy.recoveryProbability >= reliably &&
      (recoveryProbability < reliably || remedy.failureShare < 0.9 * failureShare),
  )

/** A simulation cannot tell a smaller share than this from none. */
export const minShare = 1e-4
/** A share of failures that an answer must not pass over. */
const notableShare = 0.01
const shareText = (share: number): string =>
  share < minShare ? `under ${formatPercent(minShare)}` : formatPercent(share)

const rate = (value: number): string => formatValue(value, 'rate')
const isOverloaded = ({ result }: Surge, { lastingThroughput }: IncidentAnswer): boolean =>
  (result.lastingRate ?? 0) >= lastingThroughput

function failureClause({ result: { times } }: Surge, { failureShare }: IncidentAnswer): string {
  const share = shareText(failureShare)
  return `${share} of the requests sent in the first ${formatSeconds(times[times.length - 1])} fail`
}

/** What becomes of the server, as a clause to follow the condition. */
function verdict(item: Surge, incident: IncidentAnswer): string {
  const { recoveryProbability, runs, period, failuresEndAfter, failureShare, lastingThroughput } = incident
  const { recovers, timeToRecover, lastingRate, surge, times } = item.result
  const horizon = formatSeconds(times[times.length - 1])
  if (isOverloaded(item, incident))
    return `the server is overloaded for good: it gets ${rate(lastingRate ?? 0)} and can finish ${rate(lastingThroughput)}`
  if (isNearTipping(incident))
    return `the server is near its tipping point: it ${surge && !period.lasts ? 'recovers' : `stays up for ${horizon}`} in ${formatPercent(Math.round(100 * recoveryProbability) / 100)} of ${counted(runs, 'run')}`
  if (!recovers)
    return `the server ${surge && !period.lasts ? 'does not recover' : 'does not stay up'}: retries keep it overloaded`
  if (period.lasts) {
    const failing = `${shareText(failureShare)} of the requests fail`
    if (failureShare - incident.calmFailureShare >= notableShare)
      return `the server is overloaded at times, though not for good: ${failing}`
    return `the server keeps up for the ${horizon} that it is followed${failureShare >= notableShare ? `, but ${failing}` : ''}`
  }
  if (timeToRecover === null)
    return `the server recovers in the end, but not by ${formatSeconds(incident.followedUntil)}`
  const after = item.settings.startBacklog && period.until === 0 ? 'the start' : 'it ends'
  return failuresEndAfter && failureShare > 0
    ? `the server recovers: requests stop failing ${formatSeconds(failuresEndAfter)} after ${after}`
    : 'the server recovers'
}

function backlogClause({ backlogDone, followedUntil }: IncidentAnswer): string {
  return backlogDone
    ? `the backlog is done after ${formatSeconds(backlogDone.time)}`
    : `the backlog is not done by ${formatSeconds(followedUntil)}`
}

function queueFinding({ result: { timeToRecover } }: Surge, { period }: IncidentAnswer): string | false {
  if (!timeToRecover) return false
  return `The queue is back to normal ${period.until > 0 ? `${formatSeconds(timeToRecover)} after it is over` : `after ${formatSeconds(timeToRecover)}`}.`
}

function stormFinding(item: Surge, incident: IncidentAnswer): string | false {
  const { recoveryProbability, amplification, lastingThroughput, lastSuccess } = incident
  const lasting = item.result.lastingRate ?? 0
  if (recoveryProbability > 0.98 || isOverloaded(item, incident)) return false
  return headline(
    `Once every attempt fails, ${rate(lasting)} become ${rate(amplification * lasting)} with their retries, and the server can finish ${rate(lastingThroughput)}, so the overload feeds itself.`,
    lastSuccess !== null &&
      recoveryProbability < 0.5 &&
      `No request succeeds${lastSuccess > 0 ? ` from about ${formatSeconds(lastSuccess)} on` : ''}.`,
  )
}

function tippingFinding(
  { settings, result: { times } }: Surge,
  { tippingPoint, everydayRate, amplification }: IncidentAnswer,
): string | false {
  if (!tippingPoint) return false
  if (amplification === 1)
    return `With no retries, it recovers from any everyday traffic under ${rate(tippingPoint.rate)}.`
  const origin =
    settings.traffic.kind === 'trace'
      ? `, the log's mean over the ${formatSeconds(times[times.length - 1])} that are followed`
      : ''
  return `It recovers from everyday traffic of up to ${rate(tippingPoint.rate)}, and the everyday traffic here is ${rate(everydayRate)}${origin}.`
}

function remedyFinding(item: Surge, incident: IncidentAnswer): string | false {
  if (incident.remedies.length === 0) return false
  const best = helpfulRemedies(incident).at(0)
  if (!best) return 'None of the remedies that were tried is enough by itself.'
  return `The best remedy tried is ${remedyText(best, item)}: the server recovers, and ${shareText(best.failureShare)} of the requests fail.`
}

function failuresFinding({ failures: { timedOut, rejected, lost } }: IncidentAnswer): string | false {
  const parts = sentences(
    timedOut >= 0.5 && `${formatCount(timedOut)} by a time-out`,
    rejected >= 0.5 && `${formatCount(rejected)} by being rejected`,
    lost >= 0.5 && `${formatCount(lost)} with the lost node`,
  )
  return parts.length > 0 && `The requests that fail in a mean run: ${listed(parts)}.`
}

/** `lead` is the condition that opens the answer, and `latency` the whole sentence on latency that it would open. */
export function incidentFindings(
  item: Surge,
  incident: IncidentAnswer,
  { lead, latency }: { lead: string; latency: string },
): string[] {
  const { undisturbed, calmFailureShare, failureShare } = incident
  const hasClients = clientsText(item.settings) !== ''
  const failing = failureClause(item, incident)
  const failingSentence = `${capitalized(failing)}.`
  const queue = queueFinding(item, incident)
  const overloaded = isOverloaded(item, incident)
  const [answer, ...rest] = item.settings.startBacklog
    ? [
        headline(
          `${lead} ${backlogClause(incident)}.`,
          hasClients || overloaded ? `Then ${verdict(item, incident)}.` : queue,
        ),
        failureShare > 0 && failingSentence,
        hasClients && queue,
      ]
    : hasClients
      ? [`${lead} ${verdict(item, incident)}.`, failingSentence, queue]
      : [overloaded ? `${lead} ${verdict(item, incident)}.` : headline(latency, queue), failingSentence]
  return sentences(
    answer,
    stormFinding(item, incident),
    undisturbed &&
      undisturbed.recoveryProbability < reliably &&
      `It needs no surge: left alone, it tips over by itself in ${formatPercent(1 - undisturbed.recoveryProbability)} of ${counted(undisturbed.runs, 'run')}.`,
    ...rest,
    failuresFinding(incident),
    calmFailureShare >= notableShare &&
      !overloaded &&
      `Even when the server is calm, ${formatPercent(calmFailureShare)} of the attempts fail.`,
    tippingFinding(item, incident),
    remedyFinding(item, incident),
  )
}
